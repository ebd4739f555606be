/* Bucket elimination that is compiled once and run many times, as for the cases of a batch. Only
 * the unary costs may change between runs, and a run redoes only the buckets that those changes
 * reach. */
#ifndef WME_ELIMINATE_PLAN_H
#define WME_ELIMINATE_PLAN_H

#include "factor/problem.h"
#include "model/task.h"

typedef struct plan plan;

plan *plan_new(pool *p, const problem *pr, const order *o, operation op);

/* A plan over a whole formula, whatever the assumptions, or NULL unless it is so small that
 * simplifying for them would not pay. Its variables are the formula's domains. */
plan *plan_if_small(pool *p, const task *t, operation op);

/* False where that is sure to give NULL. */
bool plan_is_worth_trying(const task *t);

/* Its unary costs are the caller's to set, and after a run its buckets are valid. */
problem *plan_problem(const plan *pl);

/* The cost that remains when every variable is gone. */
cost plan_run(plan *pl);

#endif
