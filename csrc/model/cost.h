/* A cost is a negated logarithm of a weight: lower is better, and weight 0 is infinity.
 *
 * Search uses fixed-point costs, which are whole numbers held in doubles. Their unit is chosen so
 * that any model costs less than COST_RANGE, which makes every sum and difference exact and ties
 * reproducible. Sums over models use unrounded costs, in bits; see model/unrounded.h. */
#ifndef WME_MODEL_COST_H
#define WME_MODEL_COST_H

#include <math.h>
#include <stdbool.h>

typedef double cost;

/* The cost of weight 0. */
#define FORBIDDEN ((cost)INFINITY)
/* Every model costs less than this, which leaves room to add a few such costs exactly. */
#define COST_RANGE 0x1p50
/* A cutoff that excludes no model. It is finite so that it can be subtracted from. */
#define NO_CUTOFF 0x1p52
/* Above every finite cost and cutoff, and so passed by a forbidden cost alone. */
#define ANY_FINITE_COST 0x1p53

#define LOG2_10 3.321928094887362347870

/* Rounding below this, in log10, cannot change a posterior's eighth digit. */
#define NEGLIGIBLE_ROUNDING 4e-9

/* How costs stand for weights. */
typedef struct cost_scale {
  double log10_offset; /* the weight of cost 0 */
  double per_log10;    /* cost units in a factor of 10 */
  double per_bit;      /* and in a factor of 2 */
  /* Rounding moves a model's weight by no more than this, in log10, and moves two models apart by
   * no more than this either. It is 0 for exact costs. */
  double log10_rounding;
  bool unrounded; /* costs are not whole numbers */
} cost_scale;

/* The scale of unrounded costs, which are -log2 of their weights. */
#define IN_BITS ((cost_scale){.per_log10 = LOG2_10, .per_bit = 1, .unrounded = true})

/* Whether rounding could change the ranks by a margin that matters. */
static inline bool rounding_matters(const cost_scale *s) {
  return s->log10_rounding > NEGLIGIBLE_ROUNDING;
}

static inline double cost_to_log10(const cost_scale *s, cost c) {
  return s->log10_offset - c / s->per_log10;
}
static inline cost log10_to_cost(const cost_scale *s, double log10_weight) {
  return (s->log10_offset - log10_weight) * s->per_log10;
}

/* The finest unit, as units in 1, at which costs that add up to `span` stay in range. Logarithms in
 * doubles resolve little more than 2^-40. */
static inline double units_for(double span) {
  double units = 0x1p40;
  while (span * units >= COST_RANGE) units /= 2;
  return units;
}

static inline cost least(cost a, cost b) { return a < b ? a : b; }
static inline cost greatest(cost a, cost b) { return a > b ? a : b; }

/* The unrounded cost of the sum of two weights. */
static inline cost cost_of_sum(cost a, cost b) {
  const cost low = least(a, b);
  return low == FORBIDDEN ? low : low - log2(1 + exp2(low - greatest(a, b)));
}

/* Rounds to the nearest whole number, for magnitudes below 2^51. */
static inline cost whole(double x) { return (x + 0x1.8p52) - 0x1.8p52; }

#endif
