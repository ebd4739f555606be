/* An exact elimination that is laid out once and run many times. Only the unary costs may change
 * between runs, and a run redoes only the buckets that those changes reach. */
#ifndef WME_PLAN_H
#define WME_PLAN_H

#include "factor/problem.h"
#include "search/task.h"

typedef struct plan plan;

/* Adds up the weights of the variables marked in `summed` (all of them, if that is NULL) when
 * `per_bit` is not 0, and takes the best over the rest. */
plan *plan_new(pool *p, const problem *pr, const order *o, double per_bit, const bool *summed);

/* A plan over a whole formula, whatever the assumptions, or NULL unless it is so small that
 * simplifying for them would not pay. Its variables are the formula's domains. */
plan *plan_if_small(pool *p, const task *t, bool summing);

/* Its unary costs are the caller's to set, and after a run its buckets are valid. */
problem *plan_problem(const plan *pl);

/* The cost that remains when every variable is gone. */
cost plan_run(plan *pl);

#endif
