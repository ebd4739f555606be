#include "pairwise/consistency.h"

#include <string.h>

#include "pairwise/projection.h"

typedef struct sweep {
  bool forwards;
  cost limit, negligible;
} sweep;

consistency consistency_new(pool *p, problem *pr) {
  consistency c = {pr,
                   .bound = problem_constant(pr),
                   .least_cut = FORBIDDEN,
                   .time = 1,
                   .before = problem_state_buffer(p, pr),
                   .buffer = problem_state_buffer(p, pr),
                   .places = RAW(p, int32_t, pr->starts[pr->variables])};
  c.domains = domains_new(p, pr, list_arcs(p, pr, &c.bound));
  return c;
}

/* Leaves the variable the states at the first `count` of `places`. */
static domain *shrink(consistency *c, int32_t v, int32_t count) {
  domain *d = domains_keep(&c->domains, v, c->places, count);
  d->changed_at = ++c->time;
  return d;
}

void consistency_decide(consistency *c, int32_t v, int32_t place, bool taken) {
  int32_t count = 0;
  for (int32_t i = 0; i < c->domains.of[v]->count; i++)
    if ((i == place) == taken) c->places[count++] = i;
  shrink(c, v, count)->due = true;
}

/* A variable with one state collects nothing from a neighbour with several, since that neighbour
 * takes all the costs between them. */
static bool has_more_to_give(const domain *own, const domain *neighbour) {
  return neighbour->changed_at > own->revised_at && (own->count > 1 || neighbour->count == 1);
}

static bool needs_revising(const consistency *c, int32_t v) {
  const domain *d = c->domains.of[v];
  const arcs *own = &c->domains.arcs[v];
  if (!d) return false;
  if (d->due) return true;
  spend(c->domains.memory->ctx, 2 + own->size);
  for (size_t i = 0; i < own->size; i++)
    if (has_more_to_give(d, c->domains.of[own->at[i].neighbour])) return true;
  return false;
}

/* Returns the most that a state has gained. */
static cost collect(consistency *c, int32_t v, domain *d) {
  const arcs *own = &c->domains.arcs[v];
  memcpy(c->before, d->unary, (size_t)d->count * sizeof(cost));
  uint64_t work = 50 + 4 * (own->size + (uint64_t)d->count);
  for (size_t i = 0; i < own->size; i++) {
    const domain *neighbour = c->domains.of[own->at[i].neighbour];
    if (has_more_to_give(d, neighbour))
      work += project_arc(d, c->problem->sizes[v], &own->at[i], i, neighbour, c->buffer);
  }
  d->revised_at = c->time;
  spend(c->domains.memory->ctx, work);
  cost gain = 0;
  for (int32_t i = 0; i < d->count; i++)
    if (d->unary[i] < FORBIDDEN) gain = greatest(gain, d->unary[i] - c->before[i]);
  return gain;
}

/* Lists the places of the states that stay within the limit, and returns how many there are. */
static int32_t list_survivors(consistency *c, const domain *d, cost limit) {
  int32_t count = 0;
  for (int32_t i = 0; i < d->count; i++)
    if (c->bound + d->unary[i] <= limit)
      c->places[count++] = i;
    else
      c->least_cut = least(c->least_cut, c->bound + d->unary[i]);
  return count;
}

static void raise_bound(consistency *c, domain *d) {
  d->favourite = cheapest_state(d->unary, d->count);
  const cost low = d->unary[d->favourite];
  assert(low >= 0);
  for (int32_t i = 0; i < d->count; i++) d->unary[i] -= low;
  c->bound += low;
}

static bool is_ahead(const sweep *s, int32_t v, int32_t u) { return (u > v) == s->forwards; }

/* Where more open neighbours lie behind than ahead, part of the costs stays for the way back. */
static void pass_on(consistency *c, const sweep *s, int32_t v, domain *d) {
  const arcs *own = &c->domains.arcs[v];
  double ahead = 0, behind = 0;
  for (const arc *a = own->at; a < own->at + own->size; a++) {
    ahead += is_open(&c->domains, a->neighbour) && is_ahead(s, v, a->neighbour);
    behind += is_open(&c->domains, a->neighbour) && !is_ahead(s, v, a->neighbour);
  }
  if (!ahead) return;
  const double parts = greatest(ahead, behind);
  for (int32_t i = 0; i < d->count; i++) c->buffer[i] = (cost)(int64_t)(d->unary[i] / parts);
  uint64_t work = 0;
  for (size_t i = 0; i < own->size; i++)
    if (is_open(&c->domains, own->at[i].neighbour) && is_ahead(s, v, own->at[i].neighbour))
      work += extend_to_arc(d, i, c->buffer);
  d->changed_at = ++c->time;
  spend(c->domains.memory->ctx, work);
}

static bool revise(consistency *c, const sweep *s, int32_t v) {
  domain *d = domains_edit(&c->domains, v);
  const cost gain = collect(c, v, d);
  const int32_t count = list_survivors(c, d, s->limit);
  if (!count) return false;
  const bool changed = count < d->count || gain >= s->negligible;
  if (count < d->count) d = shrink(c, v, count);
  raise_bound(c, d);
  if (count > 1 && (changed || d->due)) pass_on(c, s, v, d);
  d->due = count > 1 && changed; /* The neighbours behind get their share in the next sweep. */
  return true;
}

bool consistency_sweep(consistency *c, bool forwards, cost limit, cost negligible) {
  assert(limit <= COST_RANGE);
  if (c->bound > limit) {
    c->least_cut = least(c->least_cut, c->bound);
    return false;
  }
  const sweep s = {forwards, limit, negligible};
  const int32_t count = c->problem->variables;
  for (int32_t i = 0; i < count; i++) {
    const int32_t v = forwards ? i : count - 1 - i;
    if (needs_revising(c, v) && !revise(c, &s, v)) return false;
  }
  spend(c->domains.memory->ctx, (uint64_t)count);
  return true;
}
