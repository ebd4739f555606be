#include "pairwise/domains.h"

#include <string.h>

/* The unary costs are followed by a row for each arc, and then by the states. */
static size_t cost_rows(const domains *all, int32_t v) { return 1 + all->arcs[v].size; }

static size_t array_bytes(const domains *all, int32_t v, int32_t count) {
  return (size_t)count * (cost_rows(all, v) * sizeof(cost) + sizeof(int32_t));
}

/* One block, whose arrays are not initialised and whose other fields are as in `model`. */
static domain *allocate(const domains *all, int32_t v, const domain *model, int32_t count) {
  domain *d = pool_raw(all->memory, sizeof *d + array_bytes(all, v, count), 1);
  *d = *model;
  d->count = count;
  d->level = all->levels.size;
  d->unary = (cost *)(d + 1);
  d->received = d->unary + count;
  d->states = (int32_t *)(void *)(d->unary + cost_rows(all, v) * (size_t)count);
  spend(all->memory->ctx, 40 + array_bytes(all, v, count) / 32);
  return d;
}

domains domains_new(pool *p, const problem *pr, const arcs *all_arcs) {
  domains all = {p, all_arcs, .of = NEW(p, domain *, pr->variables)};
  const domain unrevised = {.due = true, .changed_at = 1};
  for (int32_t v = 0; v < pr->variables; v++) {
    if (pr->gone[v]) continue;
    domain *d = all.of[v] = allocate(&all, v, &unrevised, pr->sizes[v]);
    memset(d->unary, 0, array_bytes(&all, v, d->count));
    for (int32_t s = 0; s < d->count; s++) {
      d->states[s] = s;
      d->unary[s] = problem_unary(pr, v)[s];
    }
  }
  return all;
}

static domain *replace(domains *all, int32_t v, domain *copy) {
  if (all->of[v]->level == copy->level)
    pool_release(all->memory, all->of[v]);
  else
    PUSH(all->memory, all->trail, (saved_domain){v, all->of[v]});
  return all->of[v] = copy;
}

domain *domains_edit(domains *all, int32_t v) {
  domain *old = all->of[v];
  if (old->level == all->levels.size) return old;
  domain *d = allocate(all, v, old, old->count);
  memcpy(d->unary, old->unary, array_bytes(all, v, d->count));
  return replace(all, v, d);
}

domain *domains_keep(domains *all, int32_t v, const int32_t *places, int32_t count) {
  const domain *old = all->of[v];
  assert(0 < count && count <= old->count);
  domain *d = allocate(all, v, old, count);
  d->favourite = 0;
  for (int32_t i = 0; i < count; i++) d->states[i] = old->states[places[i]];
  const cost *from = old->unary;
  cost *to = d->unary;
  for (size_t row = 0; row < cost_rows(all, v); row++, from += old->count)
    for (int32_t i = 0; i < count; i++) *to++ = from[places[i]];
  return replace(all, v, d);
}

void domains_begin_level(domains *all) { PUSH(all->memory, all->levels, all->trail.size); }

void domains_undo_level(domains *all) {
  assert(all->levels.size);
  const size_t first = all->levels.at[--all->levels.size];
  while (all->trail.size > first) {
    const saved_domain saved = all->trail.at[--all->trail.size];
    pool_release(all->memory, all->of[saved.variable]);
    all->of[saved.variable] = saved.domain;
  }
}
