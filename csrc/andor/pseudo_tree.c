#include "andor/pseudo_tree.h"

#include "base/heap.h"
#include "eliminate/minibucket.h"

/* Returns the node of each remaining variable. */
static int32_t *number_nodes(pool *p, pool *scratch, pseudo_tree *c, const problem *pr,
                             const order *o) {
  const int32_t *above = order_tree(scratch, problem_graph(scratch, pr), o), root = pr->variables;
  int32_t *weight = NEW(scratch, int32_t, root + 1), *node = NEW(scratch, int32_t, root + 1);
  heap heaviest = {0};
  for (int32_t i = 0; i < o->count; i++) {
    const int32_t v = o->vertices[i];
    if (pr->gone[v]) continue;
    weight[above[v] < 0 ? root : above[v]] += ++weight[v];
    heap_push(scratch, &heaviest, (heap_entry){-weight[v], i, (size_t)v});
  }
  c->nodes = weight[root] + 1;
  c->variable = NEW(p, int32_t, c->nodes);
  c->parent = NEW(p, int32_t, c->nodes);
  c->end = RAW(p, int32_t, c->nodes);
  /* A parent outweighs its children, so it has its range before they fill it from the back. */
  int32_t *room = RAW(scratch, int32_t, c->nodes);
  room[0] = c->end[0] = c->nodes;
  while (heaviest.size) {
    const int32_t v = (int32_t)heap_pop(&heaviest).item;
    const int32_t parent = node[above[v] < 0 ? root : above[v]], n = room[parent] - weight[v];
    room[n] = c->end[n] = room[parent];
    room[parent] = node[v] = n;
    assert(parent < n && c->end[n] <= c->end[parent]);
    c->variable[n] = v;
    c->parent[n] = parent;
  }
  return node;
}

pseudo_tree *pseudo_tree_new(pool *p, const problem *pr, const order *o) {
  pseudo_tree *c = NEW(p, pseudo_tree, 1);
  pool *scratch = pool_new(p);
  const int32_t *node = number_nodes(p, scratch, c, pr, o);
  int32_t *sizes = RAW(p, int32_t, c->nodes), *position = RAW(p, int32_t, c->nodes);
  for (int32_t n = 0; n < c->nodes; n++) {
    sizes[n] = n ? pr->sizes[c->variable[n]] : 1;
    position[n] = c->nodes - 1 - n;
  }
  problem *own = c->problem = problem_new(p, c->nodes, sizes, pr->per_bit);
  own->position = position;
  own->constant = pr->constant;
  for (int32_t n = 1; n < c->nodes; n++)
    for (int32_t s = 0; s < sizes[n]; s++)
      problem_unary(own, n)[s] = problem_unary(pr, c->variable[n])[s];
  for (size_t i = 0; i < pr->factors.size; i++) {
    const factor *f = pr->factors.at[i];
    if (!f) continue;
    for (int32_t j = 0; j < f->arity; j++) own->scope.at[j] = node[f->scope[j]];
    problem_attach(own, factor_view(p, sizes, own->scope.at, f->arity, f->costs));
  }
  pool_free(scratch);
  return c;
}

void pseudo_tree_bound(pool *p, pseudo_tree *c, double most_cells) {
  problem *pr = problem_copy(p, c->problem);
  pr->position = c->problem->position;
  for (int32_t n = c->nodes; n--;) eliminate_within(pr, n, most_cells);
  assert(pr->buckets.size == (size_t)c->nodes);
  c->bounded = pr;
  c->floor = pr->constant;
}

cost pseudo_tree_range_cost(const pseudo_tree *c, int32_t first, int32_t end, int32_t *states,
                            cost *buffer) {
  cost sum = 0;
  for (int32_t n = first; n < end; n++) {
    pseudo_tree_costs(c, n, states, buffer);
    sum += buffer[states[n]];
  }
  spend(c->problem->memory->ctx, 100 * (uint64_t)(end - first));
  return sum;
}
