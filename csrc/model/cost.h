/* A cost is a negated logarithm of a weight, in fixed point: lower is better.
 *
 * Costs are whole numbers held in doubles. A formula picks its unit so that any model costs less
 * than 2^50, which makes every sum and difference exact and ties reproducible, while weight 0 is
 * simply infinity and vector instructions apply. */
#ifndef WME_MODEL_COST_H
#define WME_MODEL_COST_H

#include <math.h>

typedef double cost;

/* The cost of weight 0. */
#define FORBIDDEN ((cost)INFINITY)
/* Every model costs less than this, which leaves room to add a few such costs exactly. */
#define COST_RANGE 0x1p50
/* A cutoff that excludes no model. It is finite so that it can be subtracted from. */
#define NO_CUTOFF 0x1p52
/* Above every finite cost and cutoff, and so passed by a forbidden cost alone. */
#define ANY_FINITE_COST 0x1p53

static inline cost least(cost a, cost b) { return a < b ? a : b; }
static inline cost greatest(cost a, cost b) { return a > b ? a : b; }

/* Rounds to the nearest whole number, for magnitudes below 2^51. */
static inline cost whole(double x) { return (x + 0x1.8p52) - 0x1.8p52; }

#endif
