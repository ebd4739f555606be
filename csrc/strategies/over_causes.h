/* The search over causes (noisy/cause_search.h) as a strategy, for a formula with noisy-MAX tables.
 * It runs in rounds of growing size, as marginal MAP does.
 *
 * It sums the hidden variables that are cheap to sum, and treats the others as if they were shown.
 */
#ifndef WME_STRATEGIES_OVER_CAUSES_H
#define WME_STRATEGIES_OVER_CAUSES_H

#include "model/strategy.h"
#include "noisy/causal_problem.h"

extern const strategy OVER_CAUSES;

const causal_problem *over_causes_problem(const void *self);

#endif
