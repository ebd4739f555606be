/* Ranks the assignments of the shown variables when the hidden ones cannot all be eliminated first.
 *
 * Eliminating some shown variables too early gives a bound (Park and Darwiche 2003), which is exact
 * once those are fixed. Best-first search fixes them in that order, and the order is made stricter
 * as the search grows. */
#ifndef WME_TARGETS_H
#define WME_TARGETS_H

#include "factor/problem.h"
#include "search/strategy.h"

typedef struct targets targets;

/* `shown` is by variable. The problem must not change while this is in use. */
targets *targets_new(pool *p, const task *t, const problem *pr, const bool *shown,
                     const bool *hidden);

/* As for a ladder. */
step targets_next(targets *s, const int32_t **assignment, cost *c);
const int32_t *targets_salvage(targets *s, cost *c);
cost targets_bound(const targets *s);

#endif
