/* Finds the cheapest assignments of a problem whose costs are unrounded, by searching a copy with
 * fixed-point costs. AND/OR search goes first. If it does not finish soon, it takes turns with the
 * search under dual bounds, and either one can complete the proof.
 *
 * The caller keeps the best assignments, and lowers the limit as they improve. All costs here are
 * in bits. */
#ifndef WME_ANDOR_ROUNDED_SEARCH_H
#define WME_ANDOR_ROUNDED_SEARCH_H

#include "factor/problem.h"
#include "model/strategy.h"

typedef struct rounded_search rounded_search;

/* Looks for assignments of the remaining variables that cost less than `limit`, which may be
 * FORBIDDEN. The task gives `k` as a hint. Costs beyond the limit do not count towards the span, so
 * a lower limit gives a finer unit. */
rounded_search *rounded_search_new(pool *p, const task *t, const problem *pr, cost limit);

/* Gives assignments, mostly the cheapest first, and some more than once. Each is valid until the
 * next call. It pauses when the work clock reaches `until`. */
step rounded_search_next(rounded_search *r, uint64_t until, const int32_t **assignment);

void rounded_search_limit(rounded_search *r, cost limit);
/* Passes over all assignments whose rounded cost is at least that of the last. This ends a run of
 * ties, which the limit alone cannot do, at the price of an error as large as the rounding. */
void rounded_search_refuse_last(rounded_search *r);
cost rounded_search_unit(const rounded_search *r);

/* Each assignment that is cheaper than this and than the limit was given before the last. */
cost rounded_search_bound(const rounded_search *r);

#endif
