/* Beam search for a first good assignment. It takes the nodes in order and keeps the cheapest few
 * partial assignments. Those that agree on every node that later ones depend on have the same
 * completions, so only the cheapest of them is kept. */
#include <string.h>

#include "andor/pseudo_tree.h"
#include "base/hash_table.h"
#include "base/heap.h"

/* The beam may take this share of the free memory. */
static const double MEMORY_SHARE = 0.25;
/* Beside its two rows of states, each place in the beam needs about this much for its extensions.
 */
static const double BYTES_PER_PLACE = 1000;

/* The work of extending one partial assignment, and of copying one of its states. */
static const double EXTENSION_WORK = 400, COPYING_WORK = 0.25;

typedef struct beam {
  size_t count;
  int32_t *states;
  cost *costs;
} beam;

static beam beam_new(pool *p, size_t width, size_t nodes) {
  return (beam){0, NEW(p, int32_t, width *nodes), NEW(p, cost, width)};
}

/* A fingerprint of the states that the nodes after `node` depend on; a clash only loses a guess. */
static uint64_t future_of(const ints *open, const int32_t *states) {
  uint64_t hash = 1;
  for (size_t i = 0; i < open->size; i++)
    hash = hash * GOLDEN_RATIO_64 + (uint64_t)states[open->at[i]];
  return scramble(hash);
}

/* For each node, the last one that shares a factor with it. */
static int32_t *last_uses(pool *p, const problem *pr) {
  int32_t *last = NEW(p, int32_t, pr->variables);
  for (size_t i = 0; i < pr->factors.size; i++) {
    const factor *f = pr->factors.at[i];
    int32_t deepest = 0;
    for (int32_t j = 0; j < f->arity; j++)
      if (f->scope[j] > deepest) deepest = f->scope[j];
    for (int32_t j = 0; j < f->arity; j++)
      if (deepest > last[f->scope[j]]) last[f->scope[j]] = deepest;
  }
  return last;
}

cost beam_search(pool *parent, const pseudo_tree *tree, double work, int32_t *states) {
  pool *p = pool_new(parent);
  const size_t nodes = (size_t)tree->nodes;
  const double step_work = EXTENSION_WORK + COPYING_WORK * (double)nodes;
  const double room = MEMORY_SHARE * (double)bytes_left(p->ctx) /
                      (2 * sizeof(int32_t) * (double)nodes + BYTES_PER_PLACE);
  const size_t width = 1 + (size_t)scaled(p->ctx, least(work / step_work / (double)nodes, room), 1);
  hash_table seen = hash_set_new(p, width);
  const int32_t *last_use = last_uses(p, tree->problem);
  beam now = beam_new(p, width, nodes), next = beam_new(p, width, nodes);
  cost *buffer = problem_state_buffer(p, tree->problem);
  heap extensions = {0};
  ints open = {0};

  now.count = tree->floor < FORBIDDEN;
  for (int32_t n = 1; n < tree->nodes && now.count; n++) {
    extensions.size = next.count = 0;
    for (size_t i = 0; i < now.count; i++) {
      pseudo_tree_costs(tree, n, now.states + i * nodes, buffer);
      for (int32_t s = 0; s < tree->problem->sizes[n]; s++)
        if (buffer[s] < FORBIDDEN)
          heap_push(p, &extensions,
                    (heap_entry){now.costs[i] + buffer[s], (int64_t)i << 32 | s, i});
      spend(p->ctx, (uint64_t)step_work);
    }
    PUSH(p, open, n);
    for (size_t i = open.size; i--;)
      if (last_use[open.at[i]] <= n) open.at[i] = open.at[--open.size];
    hash_table_clear(&seen);
    while (extensions.size && next.count < width) {
      const heap_entry best = heap_pop(&extensions);
      int32_t *from = now.states + best.item * nodes;
      from[n] = (int32_t)(best.tie & INT32_MAX);
      const uint64_t future = future_of(&open, from);
      if (hash_set_contains(&seen, future)) continue;
      hash_table_insert(&seen, future, 0);
      memcpy(next.states + next.count * nodes, from, ((size_t)n + 1) * sizeof *from);
      next.costs[next.count++] = best.key;
    }
    const beam spent = now;
    now = next;
    next = spent;
  }
  memcpy(states, now.states, nodes * sizeof *states);
  const cost found = now.count ? tree->floor + now.costs[0] : FORBIDDEN;
  pool_free(p);
  return found;
}
