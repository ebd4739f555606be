/* What is left of a formula with noisy-MAX tables under a task's assumptions.
 *
 * Barren tables are left out, and observed causes join the leak. An effect that is observed to be
 * absent is a product of unary costs, and any other observed effect becomes a positive finding. */
#ifndef WME_NOISY_REDUCTION_H
#define WME_NOISY_REDUCTION_H

#include "model/task.h"
#include "noisy/effect.h"

/* A model's cost is that in the problem, plus those in the tables and in the effects. */
typedef struct reduction {
  const task *task;
  problem *problem;             /* of the formula's domains, with unrounded costs and no factors */
  VECTOR(const table *) tables; /* the ordinary tables that have two domains or more */
  effects effects;              /* each has a cause */
} reduction;

/* Leaves out the tables marked in `barren`, which may be NULL. */
reduction *reduce_noisy(pool *p, const task *t, const bool *barren);
/* Leaves out the tables that a search for the task's models may. */
reduction *reduce_for_search(pool *p, const task *t);

/* Applies `effect_simplify` to all, and keeps those that are still needed. */
void simplify_effects(problem *pr, effects *all);

#endif
