/* Ranks the assignments of the shown variables by their best extension, when the hidden variables
 * cannot all be eliminated first.
 *
 * Maxima commute, so elimination in any order gives the exact cost of a partial assignment. Best-
 * first search fixes the shown variables that the order takes early, and the order is made stricter
 * as the search grows. */
#ifndef WME_MMAP_MAX_PROJECTION_H
#define WME_MMAP_MAX_PROJECTION_H

#include "factor/problem.h"
#include "model/strategy.h"

typedef struct max_projection max_projection;

/* `shown` is by variable. The problem must not change while this is in use. */
max_projection *max_projection_new(pool *p, const task *t, const problem *pr, const bool *shown);

/* These are as in andor/escalation.h. */
step max_projection_next(max_projection *s, const int32_t **assignment, cost *c);
const int32_t *max_projection_salvage(max_projection *s, cost *c);
cost max_projection_bound(const max_projection *s);

#endif
