/* Bounds on the total weight of a causal problem that has too many findings to sum.
 *
 * The lower bound adds up the heaviest assignments that a short search finds. The upper bound
 * splits the assignments into parts, always the part with the greatest linear bound, and adds up
 * those bounds. A part in which the main causes are present has few findings left to explain, so
 * its bound is close. */
#ifndef WME_NOISY_SUM_BOUNDS_H
#define WME_NOISY_SUM_BOUNDS_H

#include "noisy/causal_problem.h"

/* Each of these takes about this much work, and returns a cost. */
cost total_from_above(pool *p, const causal_problem *cp, double work);
cost total_from_below(pool *p, const causal_problem *cp, double work);

#endif
