#include "strategies/enumerator.h"

#include <string.h>

enumerator *enumerator_new(pool *p, const task *t, unsigned options) {
  enumerator *e = NEW(p, enumerator, 1);
  t->ctx->report.bound = "residual";
  e->task = t;
  e->solver = sat_new(p, t, SAT_WEIGHTED | options);
  e->best = RAW(p, int32_t, t->formula->domains);
  e->best_cost = FORBIDDEN;
  return e;
}

cost enumerator_bound(void *self) {
  const enumerator *e = self;
  return least(e->best_cost, sat_spent_at(e->solver, 0));
}

step enumerator_give(enumerator *e, int32_t *states, cost *c) {
  sat_states(e->solver, states);
  *c = e->solver->spent;
  e->at_model = true;
  return STEP_MODEL;
}

void extension_begin(enumerator *e) {
  e->solver->floor = e->solver->level;
  e->extending = true;
}

outcome extension_find(enumerator *e, int32_t *states, cost *c) {
  solver *s = e->solver;
  outcome found;
  while ((found = sat_search(s)) == SAT_FOUND) {
    sat_states(s, e->best);
    e->best_cost = s->spent;
    if (s->spent == sat_spent_at(s, s->floor)) break;
    sat_narrow(s, s->spent - 1);
  }
  if (found == SAT_PAUSED) return found;
  e->extending = false;
  if (e->best_cost < FORBIDDEN) sat_backtrack(s, s->floor);
  sat_widen(s);
  s->floor = 0;
  if (e->best_cost == FORBIDDEN) return SAT_EXHAUSTED;
  memcpy(states, e->best, (size_t)s->formula->domains * sizeof *states);
  *c = e->best_cost;
  e->at_model = true;
  return SAT_FOUND;
}

bool enumerator_tighten(enumerator *e) {
  e->at_model = false;
  e->best_cost = FORBIDDEN;
  if (e->task->cutoff >= e->solver->cutoff) return false;
  e->solver->cutoff = e->task->cutoff;
  return !e->task->no_residual_backtracking && sat_backtrack_residual(e->solver);
}
