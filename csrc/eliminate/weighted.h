/* Weighted mini-bucket elimination (Liu and Ihler 2011), which bounds a sum that is too wide to
 * compute.
 *
 * A bucket that exceeds a budget is split into parts. By Hoelder's inequality, the sum of their
 * product is at most the product of their power sums, if the temperatures of those add up to 1. The
 * parts are first made to agree on the variables that they share, which tightens that. */
#ifndef WME_ELIMINATE_WEIGHTED_H
#define WME_ELIMINATE_WEIGHTED_H

#include "factor/problem.h"

/* A lower bound on the cost of summing out the variables of an order, or of maximising over those
 * that are marked in `maximised`, which may be NULL. Costs are unrounded. The budget for a bucket
 * shrinks if memory does not allow it. */
cost weighted_bound(pool *p, const problem *pr, const order *o, const bool *maximised,
                    double most_cells);

#endif
