/* A problem together with effects, from which the hidden variables have been summed out as far as
 * that is cheap and leaves the effects parametric.
 *
 * A hidden cause of just one effect joins its leak. A hidden child that nothing else depends on
 * makes its effect a summed one, or a positive finding if its weights rise in a single step, as
 * they do under a likelihood or an imperfect sensor. */
#ifndef WME_NOISY_CAUSAL_PROBLEM_H
#define WME_NOISY_CAUSAL_PROBLEM_H

#include "noisy/reduction.h"

typedef struct causal_problem {
  problem *problem;
  effects effects;
  ints variables; /* those that remain; each has a possible state */
  double
      hidden_bits; /* the logarithm of the number of joint states of the hidden ones among them */
  bool has_factors;
  bool has_children; /* some effect's child remains */
} causal_problem;

/* Takes over the reduction. `shown` is by domain, and NULL shows all. */
causal_problem *causal_problem_new(pool *p, reduction *r, const bool *shown);

/* Whether the causes are independent but for their effects, and nothing depends on those. */
static inline bool has_two_layers(const causal_problem *cp) {
  return !cp->has_factors && !cp->has_children;
}

/* The most levels that any effect has. */
int32_t most_levels(const causal_problem *cp);

#endif
