/* The elimination tree of an order, by path compression (Liu 1986). */
#include "order/order.h"

typedef struct membership {
  int32_t earliest; /* the clique's first member to be eliminated */
  size_t next;      /* the same vertex's next membership, plus one */
} membership;

int32_t *order_tree(pool *p, const graph *g, const order *o) {
  int32_t *parent = RAW(p, int32_t, g->vertices);
  pool *scratch = pool_new(p);
  int32_t *position = RAW(scratch, int32_t, g->vertices), *top = RAW(scratch, int32_t, g->vertices);
  size_t *first = NEW(scratch, size_t, g->vertices);
  membership *memberships = RAW(scratch, membership, g->cliques.size);
  for (int32_t v = 0; v < g->vertices; v++) parent[v] = top[v] = -1;
  for (int32_t i = 0; i < o->count; i++) position[o->vertices[i]] = i;

  const int32_t *cliques = g->cliques.at;
  for (size_t i = 0, end; i < g->cliques.size; i = end) {
    end = i + 1 + (size_t)cliques[i];
    int32_t earliest = -1;
    for (size_t j = i + 1; j < end; j++)
      if (earliest < 0 || position[cliques[j]] < position[earliest]) earliest = cliques[j];
    for (size_t j = i + 1; j < end; j++) {
      memberships[j] = (membership){earliest, first[cliques[j]]};
      first[cliques[j]] = j + 1;
    }
  }
  for (int32_t i = 0; i < o->count; i++) {
    const int32_t v = o->vertices[i];
    for (size_t m = first[v]; m; m = memberships[m - 1].next)
      for (int32_t u = memberships[m - 1].earliest, above; u >= 0 && u != v; u = above) {
        above = top[u];
        top[u] = v;
        if (above < 0) parent[u] = v;
      }
  }
  spend(p->ctx, 10 * g->cliques.size);
  pool_free(scratch);
  return parent;
}
