/* Lower bounds on a component's cost. Each slice is charged to the first of its domains, which
 * gives every state an estimate. The second bound adds to that for each set of cheapest states
 * that unit propagation shows cannot hold together (Li, Manya and Planes 2005). */
#include "components/decomposer.h"

/* The second bound is used while it prunes often enough, and now and then to see if it would. */
enum { FREE_TRIES = 16, TRIES_PER_SUCCESS = 6, SKIPS_PER_TRY = 64 };

/* A domain's cheapest state, and what any other costs more, less what is already charged. */
typedef struct preference {
  cost gap;
  lit literal;
} preference;

void bound_add_slice(decomposer *d, const slice *s, int32_t domain) {
  const formula *f = d->formula;
  const cost *minima = s->minima;
  for (int32_t j = 0; j < s->arity; minima += domain_size(f, s->scope[j++]))
    for (int32_t state = 0; s->scope[j] == domain && state < domain_size(f, domain); state++)
      d->estimates[f->domain_starts[domain] + state] += minima[state];
}

cost bound_by_domains(decomposer *d, const component *c) {
  const formula *f = d->formula;
  const int32_t *domains = domains_of(d, c), *starts = f->domain_starts;
  for (uint32_t i = 0; i < c->domains; i++)
    for (int32_t state = starts[domains[i]]; state < starts[domains[i] + 1]; state++)
      d->estimates[state] = is_live(d, state) ? f->state_costs[state] : FORBIDDEN;
  for (uint32_t i = 0; i < c->slices; i++) {
    const slice *s = slice_of(d, c, i);
    int32_t host = s->scope[0];
    for (int32_t j = 1; j < s->arity; j++)
      if (d->rank[s->scope[j]] < d->rank[host]) host = s->scope[j];
    bound_add_slice(d, s, host);
  }
  cost sum = 0;
  for (uint32_t i = 0; i < c->domains; i++) {
    cost low = FORBIDDEN;
    for (int32_t state = starts[domains[i]]; state < starts[domains[i] + 1]; state++)
      low = least(low, d->estimates[state]);
    sum += low;
  }
  spend(d->ctx, 10 * (uint64_t)c->domains + 15 * (uint64_t)c->slices);
  return sum;
}

static int wider_first(const void *left, const void *right) {
  const preference *a = left, *b = right;
  if (a->gap != b->gap) return a->gap > b->gap ? -1 : 1;
  return a->literal < b->literal ? -1 : 1;
}

/* Returns the sum of the gaps. */
static cost list_preferences(decomposer *d, const component *c) {
  const int32_t *domains = domains_of(d, c), *starts = d->formula->domain_starts;
  const cost *estimates = d->estimates;
  cost sum = 0;
  d->preferences.size = 0;
  for (uint32_t i = 0; i < c->domains; i++) {
    int32_t best = starts[domains[i]];
    cost second = FORBIDDEN;
    for (int32_t state = best + 1; state < starts[domains[i] + 1]; state++) {
      second = least(second, greatest(estimates[state], estimates[best]));
      if (estimates[state] < estimates[best]) best = state;
    }
    if (second == FORBIDDEN || second == estimates[best]) continue;
    PUSH(d->memory, d->preferences, (preference){second - estimates[best], d->state_lits[best]});
    sum += second - estimates[best];
  }
  return sum;
}

/* Charges the least gap among the preferences behind the conflict, and undoes those that it uses
 * up. `next` is the preference that failed, and becomes the one to go on from. */
static cost charge_conflict(decomposer *d, int32_t base, size_t *next) {
  solver *s = d->solver;
  preference *preferences = d->preferences.at;
  ints *core = &d->core;
  core->size = 0;
  if (s->values[preferences[*next].literal] < 0) PUSH(d->memory, *core, (int32_t)*next);
  sat_blame_decisions(s);
  for (size_t i = 0; i < s->learned.size; i++) {
    const int32_t level = s->assigned[lit_var(s->learned.at[i])].level;
    if (level > base) PUSH(d->memory, *core, d->decided.at[level - base - 1]);
  }
  assert(core->size);
  cost amount = FORBIDDEN;
  for (size_t i = 0; i < core->size; i++) amount = least(amount, preferences[core->at[i]].gap);
  for (size_t i = 0; i < core->size; i++)
    if ((preferences[core->at[i]].gap -= amount) == 0 && (size_t)core->at[i] < *next)
      *next = (size_t)core->at[i];
  while (d->decided.size && (size_t)d->decided.at[d->decided.size - 1] >= *next) d->decided.size--;
  sat_backtrack(s, base + (int32_t)d->decided.size);
  return amount;
}

cost bound_by_propagation(decomposer *d, const component *c, cost budget) {
  const bool earned = d->bound_tries < FREE_TRIES + TRIES_PER_SUCCESS * d->bound_successes;
  if (!c->constrained || (!earned && ++d->bound_skips % SKIPS_PER_TRY)) return 0;
  cost bound = bound_by_domains(d, c);
  if (bound + list_preferences(d, c) <= budget || !d->preferences.size) return bound;
  qsort(d->preferences.at, d->preferences.size, sizeof(preference), wider_first);
  spend(d->ctx, 50 * d->preferences.size);

  solver *s = d->solver;
  const int32_t base = s->level;
  d->decided.size = 0;
  for (size_t next = 0; next < d->preferences.size && bound <= budget;) {
    const preference p = d->preferences.at[next];
    if (p.gap > 0 && !s->values[p.literal]) PUSH(d->memory, d->decided, (int32_t)next);
    if (p.gap == 0 || sat_assume(s, p.literal))
      next++;
    else
      bound += charge_conflict(d, base, &next);
  }
  sat_backtrack(s, base);
  d->bound_tries += earned || bound > budget;
  d->bound_successes += bound > budget;
  return bound;
}
