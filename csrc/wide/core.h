/* What is left of a problem when it is too wide to eliminate exactly, laid out for search.
 *
 * Its variables, the nodes, are numbered in preorder of the elimination tree, so a subtree is a
 * range; node 0 is a root of one state above the real roots. Mini-buckets rewrite an assignment's
 * cost as `floor` plus one non-negative term per node, given by the node's bucket. Search then
 * needs no separate heuristic: what it has not assigned yet costs at least 0. */
#ifndef WME_CORE_H
#define WME_CORE_H

#include "factor/problem.h"

typedef struct core {
  int32_t nodes;
  int32_t *variable, *parent, *end; /* a node's subtree ends before `end`; small ones come first */
  problem *problem;

  const problem *bounded; /* set by `core_bound` */
  cost floor;
} core;

core *core_new(pool *p, const problem *pr, const order *o);
void core_bound(pool *p, core *c, double most_cells);

static inline const bucket *core_bucket(const core *c, int32_t node) {
  return &c->bounded->buckets.at[c->nodes - 1 - node];
}

/* The costs of a node's states, leaving `states` as it was. */
static inline void core_costs(const core *c, int32_t node, int32_t *states, cost *costs) {
  const int32_t own = states[node];
  bucket_costs(core_bucket(c, node), states, costs);
  states[node] = own;
}

/* The terms of the nodes from `first` to before `end`. */
cost core_range_cost(const core *c, int32_t first, int32_t end, int32_t *states, cost *buffer);

/* Looks for a good assignment by beam search. Returns its cost, or FORBIDDEN if none was found. */
cost core_beam(pool *p, const core *c, double work, int32_t *states);

#endif
