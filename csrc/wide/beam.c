/* Beam search: keeps the cheapest few partial assignments, node after node. Where a subtree ends,
 * those that differ only inside it have the same future, so only the cheapest goes on. */
#include <string.h>

#include "base/hash.h"
#include "base/queue.h"
#include "wide/core.h"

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
    hash = hash * 0x9e3779b97f4a7c15u + (uint64_t)states[open->at[i]];
  return scramble(hash) | 1;
}

static bool is_new(uint64_t *seen, size_t slots, uint64_t future) {
  size_t i = (future >> 1) & (slots - 1);
  while (seen[i] && seen[i] != future) i = (i + 1) & (slots - 1);
  const bool fresh = !seen[i];
  seen[i] = future;
  return fresh;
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

cost core_beam(pool *parent, const core *c, double work, int32_t *states) {
  pool *p = pool_new(parent);
  const size_t nodes = (size_t)c->nodes;
  const double step_work = 400 + (double)nodes / 4;
  const double room = (double)bytes_left(p->ctx) / 4 / (8 * (double)nodes + 1000);
  const size_t width = 1 + (size_t)scaled(p->ctx, least(work / step_work / (double)nodes, room), 1);
  size_t slots = 2;
  while (slots < 2 * width) slots *= 2;
  uint64_t *seen = RAW(p, uint64_t, slots);
  const int32_t *last_use = last_uses(p, c->problem);
  beam now = beam_new(p, width, nodes), next = beam_new(p, width, nodes);
  cost *buffer = problem_state_buffer(p, c->problem);
  queue extensions = {0};
  ints open = {0};

  now.count = c->floor < FORBIDDEN;
  for (int32_t n = 1; n < c->nodes && now.count; n++) {
    extensions.size = next.count = 0;
    for (size_t i = 0; i < now.count; i++) {
      core_costs(c, n, now.states + i * nodes, buffer);
      for (int32_t s = 0; s < c->problem->sizes[n]; s++)
        if (buffer[s] < FORBIDDEN)
          queue_push(p, &extensions, (queued){now.costs[i] + buffer[s], (int64_t)i << 32 | s, i});
      spend(p->ctx, (uint64_t)step_work);
    }
    PUSH(p, open, n);
    for (size_t i = open.size; i--;)
      if (last_use[open.at[i]] <= n) open.at[i] = open.at[--open.size];
    memset(seen, 0, slots * sizeof *seen);
    while (extensions.size && next.count < width) {
      const queued best = queue_pop(&extensions);
      int32_t *from = now.states + best.item * nodes;
      from[n] = (int32_t)(best.tie & INT32_MAX);
      if (!is_new(seen, slots, future_of(&open, from))) continue;
      memcpy(next.states + next.count * nodes, from, ((size_t)n + 1) * sizeof *from);
      next.costs[next.count++] = best.key;
    }
    const beam spent = now;
    now = next;
    next = spent;
  }
  memcpy(states, now.states, nodes * sizeof *states);
  const cost found = now.count ? c->floor + now.costs[0] : FORBIDDEN;
  pool_free(p);
  return found;
}
