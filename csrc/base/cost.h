/* A cost is a negated logarithm of a weight, in fixed point: lower is better.
 *
 * Costs are whole numbers held in doubles. A formula picks its unit so that any model costs less
 * than 2^50, which makes every sum and difference exact and ties reproducible, while weight 0 is
 * simply infinity and vector instructions apply. */
#ifndef WME_COST_H
#define WME_COST_H

#include <math.h>

typedef double cost;

#define FORBIDDEN ((cost)INFINITY)

static inline cost least(cost a, cost b) { return a < b ? a : b; }
static inline cost greatest(cost a, cost b) { return a > b ? a : b; }

/* Rounds to the nearest whole number, for magnitudes below 2^51. */
static inline cost whole(double x) { return (x + 0x1.8p52) - 0x1.8p52; }

#endif
