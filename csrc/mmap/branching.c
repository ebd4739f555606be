#include "mmap/branching.h"

/* A node is bounded again once this share of the bits in its targets' states is ruled out. */
static const double MUCH_RULED_OUT = 0.1;
/* A subtree is taken to grow as this power of the gap between its bound and the limit. Even the
 * smallest costs this share of its parent's. */
static const double SUBTREE_GROWTH = 5, LEAST_SUBTREE = 0.05;
/* Stands for the gap, in bits, while there is no limit. */
static const double WIDEST_GAP = 32;

/* The expected size of the subtrees of a target's states, as a share of the node's own. A state's
 * gain is measured against its bucket's own bound, since buckets differ in how loose they are. */
static double expected_subtrees(const problem *pr, const relaxation *r, int32_t v, cost limit) {
  const double gap = least(limit - r->bound, WIDEST_GAP);
  double size = 0;
  for (int32_t s = pr->starts[v]; s < pr->starts[v + 1]; s++) {
    if (r->state_bounds[s] >= limit) continue;
    const double gap_left = greatest(0, 1 - (r->state_bounds[s] - r->local_bounds[v]) / gap);
    size += LEAST_SUBTREE + pow(gap_left, SUBTREE_GROWTH);
  }
  return size;
}

int32_t choose_by_bounds(const subproblem *s, const relaxation *r, cost limit) {
  const problem *pr = s->problem;
  int32_t best = NO_VARIABLE;
  double best_size = INFINITY, bits = 0, bits_left = 0;
  for (int32_t i = 0; i < s->targets->count; i++) {
    const int32_t v = s->targets->variables[i];
    if (pr->gone[v]) continue;
    int32_t alive = 0;
    for (int32_t state = pr->starts[v]; state < pr->starts[v + 1]; state++)
      alive += r->state_bounds[state] < limit;
    bits += log2(pr->sizes[v]);
    bits_left += log2(alive);
    if (alive < 2) continue;
    /* Only fixing a relaxed target can tighten the bound. */
    const double size = expected_subtrees(pr, r, v, limit);
    if (best != NO_VARIABLE &&
        (r->relaxed[v] == r->relaxed[best] ? size >= best_size : r->relaxed[best]))
      continue;
    best = v;
    best_size = size;
  }
  return bits - bits_left > MUCH_RULED_OUT * bits ? NO_VARIABLE : best;
}

int32_t choose_by_load(pool *p, const subproblem *s, const order *o) {
  pool *scratch = pool_new(p);
  const double *loads = order_loads(scratch, problem_graph(scratch, s->problem), o);
  int32_t best = NO_VARIABLE;
  for (int32_t i = 0; i < s->targets->count; i++) {
    const int32_t v = s->targets->variables[i];
    if (!s->problem->gone[v] && (best == NO_VARIABLE || loads[v] > loads[best])) best = v;
  }
  pool_free(scratch);
  assert(best != NO_VARIABLE);
  return best;
}
