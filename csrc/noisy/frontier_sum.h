/* The total weight of a problem of two layers whose effects have two levels, cause by cause.
 *
 * The frontier holds, for each subset of the open effects, the chance that just those have been
 * triggered so far. This is elimination along the chains of noisy/plain_form.h, in plain
 * probabilities and so many times faster. Like Quickscore (Heckerman 1989) it is exponential only
 * in the number of findings, but it subtracts nothing and so loses no digits. */
#ifndef WME_NOISY_FRONTIER_SUM_H
#define WME_NOISY_FRONTIER_SUM_H

#include "noisy/causal_problem.h"

/* Returns the cost of the total. It is NaN if the problem is of another kind, if the sum would take
 * longer than eliminating `most_cells`, or if it does not fit in memory or in the range of doubles.
 */
cost frontier_sum(pool *p, const causal_problem *cp, double most_cells);

#endif
