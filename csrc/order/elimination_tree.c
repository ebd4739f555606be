/* The elimination tree of an order, and the buckets that each vertex is in, both found without
 * building the filled graph (Liu 1986). */
#include "order/order.h"

#include <math.h>

static const double MOST_COUNTED_CELLS = 0x1p100;

typedef struct membership {
  int32_t earliest; /* the clique's first member to be eliminated */
  size_t next;      /* the same vertex's next membership, plus one */
} membership;

typedef struct memberships {
  int32_t *position; /* by vertex */
  size_t *first;     /* by vertex: its first membership, plus one */
  membership *all;
} memberships;

static memberships list_memberships(pool *p, const graph *g, const order *o) {
  const memberships m = {RAW(p, int32_t, g->vertices), NEW(p, size_t, g->vertices),
                         RAW(p, membership, g->cliques.size)};
  for (int32_t i = 0; i < o->count; i++) m.position[o->vertices[i]] = i;
  const int32_t *cliques = g->cliques.at;
  for (size_t i = 0, end; i < g->cliques.size; i = end) {
    end = i + 1 + (size_t)cliques[i];
    int32_t earliest = -1;
    for (size_t j = i + 1; j < end; j++)
      if (earliest < 0 || m.position[cliques[j]] < m.position[earliest]) earliest = cliques[j];
    for (size_t j = i + 1; j < end; j++) {
      m.all[j] = (membership){earliest, m.first[cliques[j]]};
      m.first[cliques[j]] = j + 1;
    }
  }
  spend(p->ctx, 10 * g->cliques.size);
  return m;
}

int32_t *order_tree(pool *p, const graph *g, const order *o) {
  int32_t *parent = RAW(p, int32_t, g->vertices);
  pool *scratch = pool_new(p);
  const memberships m = list_memberships(scratch, g, o);
  int32_t *top = RAW(scratch, int32_t, g->vertices); /* an ancestor, for path compression */
  for (int32_t v = 0; v < g->vertices; v++) parent[v] = top[v] = -1;
  for (int32_t i = 0; i < o->count; i++) {
    const int32_t v = o->vertices[i];
    for (size_t at = m.first[v]; at; at = m.all[at - 1].next)
      for (int32_t u = m.all[at - 1].earliest, above; u >= 0 && u != v; u = above) {
        above = top[u];
        top[u] = v;
        if (above < 0) parent[u] = v;
      }
  }
  pool_free(scratch);
  return parent;
}

/* A vertex is in the buckets on the way from each of its cliques' first members up to its own. */
double *order_loads(pool *p, const graph *g, const order *o) {
  double *loads = NEW(p, double, g->vertices);
  pool *scratch = pool_new(p);
  const memberships m = list_memberships(scratch, g, o);
  const int32_t *parent = order_tree(scratch, g, o);
  int32_t *visitor = NEW(scratch, int32_t, g->vertices); /* a position plus one */
  for (int32_t i = 0; i < o->count; i++) {
    const int32_t v = o->vertices[i];
    loads[v] = fmin(o->cells[i], MOST_COUNTED_CELLS);
    for (size_t at = m.first[v]; at; at = m.all[at - 1].next)
      for (int32_t u = m.all[at - 1].earliest; u != v && visitor[u] != i + 1; u = parent[u]) {
        visitor[u] = i + 1;
        loads[v] += fmin(o->cells[m.position[u]], MOST_COUNTED_CELLS);
        spend(p->ctx, 5);
      }
  }
  pool_free(scratch);
  return loads;
}
