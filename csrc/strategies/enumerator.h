/* What `ncb` and `cb` share: a solver, and the search for a projected model's best extension. */
#ifndef WME_STRATEGIES_ENUMERATOR_H
#define WME_STRATEGIES_ENUMERATOR_H

#include "sat/solver.h"
#include "strategies/top_k.h"

typedef struct enumerator {
  const task *task;
  solver *solver;
  bool extending; /* the levels up to the solver's floor fix the shown variables */
  bool at_model;  /* the trail still stands where the last model was given */
  int32_t *best;  /* the cheapest extension so far, */
  cost best_cost; /* or FORBIDDEN */
} enumerator;

enumerator *enumerator_new(pool *p, const task *t, unsigned options);
cost enumerator_bound(void *self);

/* Gives the full trail as the next model. */
step enumerator_give(enumerator *e, int32_t *states, cost *c);

/* Takes the current level as the floor, above which only hidden variables are open. */
void extension_begin(enumerator *e);
/* Searches on. SAT_FOUND gives the best extension; SAT_EXHAUSTED leaves the solver's conflict. */
outcome extension_find(enumerator *e, int32_t *states, cost *c);

/* Takes up the task's cutoff after a model. Returns whether residual-aware backtracking has left
 * that model behind; if not, the driver must. */
bool enumerator_tighten(enumerator *e);

#endif
