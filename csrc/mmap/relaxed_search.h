/* Ranks the assignments of the shown variables when the hidden ones cannot all be eliminated first.
 *
 * Eliminating some shown variables too early gives a bound (Park and Darwiche 2003), which is exact
 * once those are fixed. Best-first search fixes them in that order, and the order is made stricter
 * as the search grows. */
#ifndef WME_MMAP_RELAXED_SEARCH_H
#define WME_MMAP_RELAXED_SEARCH_H

#include "factor/problem.h"
#include "model/strategy.h"

typedef struct relaxed_search relaxed_search;

/* `shown` is by variable. The problem must not change while this is in use. */
relaxed_search *relaxed_search_new(pool *p, const task *t, const problem *pr, const bool *shown,
                                   const bool *hidden);

/* These are as in andor/escalation.h. */
step relaxed_search_next(relaxed_search *s, const int32_t **assignment, cost *c);
const int32_t *relaxed_search_salvage(relaxed_search *s, cost *c);
cost relaxed_search_bound(const relaxed_search *s);

#endif
