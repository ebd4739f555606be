/* The assignments of a problem, with no more elimination than search turns out to need.
 *
 * Each rung has a budget of cells for one bucket. Variables are eliminated exactly while they fit;
 * the rest are the core, which is bounded by mini-buckets and searched. When search has cost as
 * much as the next rung would, that is built. Until the best assignment is proved a new rung may
 * also shift costs and change the order; afterwards it only tightens the core's bound. */
#ifndef WME_LADDER_H
#define WME_LADDER_H

#include "factor/problem.h"
#include "search/strategy.h"

typedef struct ladder ladder;

/* Takes over a simplified problem, whose first `hidden` buckets only ever take their best states.
 */
ladder *ladder_new(pool *p, const task *t, problem *pr, size_t hidden);

/* These are a strategy's, but give assignments of the problem, valid until the next call. */
step ladder_next(ladder *l, const int32_t **assignment, cost *c);
const int32_t *ladder_salvage(ladder *l, cost *c);
cost ladder_bound(const ladder *l);

/* The cells of exact elimination along the best order so far; 0 before the first. */
double ladder_cells(const ladder *l);

#endif
