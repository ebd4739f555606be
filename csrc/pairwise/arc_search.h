/* Depth-first branch and bound that keeps soft arc consistency at every node, for problems whose
 * factors each hold two variables.
 *
 * Mini-buckets are weak where variables have many states, since few of them fit in a table. This
 * bound instead tightens with every decision, and removes states as it does. That takes a tight
 * limit, so the search runs in passes under a rising threshold, as in iterative deepening. */
#ifndef WME_PAIRWISE_ARC_SEARCH_H
#define WME_PAIRWISE_ARC_SEARCH_H

#include "factor/problem.h"
#include "model/strategy.h"

typedef struct arc_search arc_search;

/* The task's cutoff may fall between calls. */
arc_search *arc_search_new(pool *p, const task *t, problem *pr);

/* Gives each assignment of the remaining variables that is within the cutoff once, in no particular
 * order. `states` is by variable. */
step arc_search_next(arc_search *s, int32_t *states, cost *c);
/* A lower bound on the last assignment given, and on those within the cutoff to come. */
cost arc_search_bound(const arc_search *s);

#endif
