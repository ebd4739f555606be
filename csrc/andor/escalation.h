/* Enumerates a problem's assignments by bucket elimination and AND/OR search, with mini-bucket
 * bounds of growing strength, so that no more is eliminated than search turns out to need.
 *
 * Each round has a budget of cells for one bucket, which plays the part of the i-bound. Variables
 * are eliminated exactly while they fit. The rest are bounded by mini-buckets and searched along a
 * pseudo tree. When search has cost half as much as the next round would, that round is built.
 * Until the best assignment is proved a new round may also shift costs and change the order;
 * afterwards it only tightens the bound. */
#ifndef WME_ANDOR_ESCALATION_H
#define WME_ANDOR_ESCALATION_H

#include "factor/problem.h"
#include "model/strategy.h"

typedef struct escalation escalation;

/* Takes over a simplified problem, whose first `hidden` buckets only ever take their best states.
 */
escalation *escalation_new(pool *p, const task *t, problem *pr, size_t hidden);

/* These three are as in model/strategy.h, but give assignments of the problem, valid until the next
 * call. */
step escalation_next(escalation *e, const int32_t **assignment, cost *c);
const int32_t *escalation_salvage(escalation *e, cost *c);
cost escalation_bound(const escalation *e);

/* The best assignment found before any was proved, or NULL. */
const int32_t *escalation_incumbent(const escalation *e, cost *c);

/* Whether everything was eliminated exactly, which leaves nothing to search. */
bool escalation_is_exact(const escalation *e);

/* The cells of exact elimination along the best order so far; 0 before the first. */
double escalation_cells(const escalation *e);

#endif
