/* A lower bound on the costs of a causal problem that is a sum over its variables.
 *
 * The cost of a positive finding is convex in the total strength of its causes. Draw a tangent to
 * it, and follow the tangent up to the point of contact and the cost itself from there on. That
 * curve is convex and lies below the cost, so causes that act together gain no more on it than
 * their separate gains add up to. With the point of contact at the leak, each cause gains all that
 * it would alone; far out, the finding costs nothing whatever the causes do. Coordinate descent
 * finds the best points between these, as in the variational bound of Jaakkola and Jordan (1999),
 * which keeps to the tangent and so is weaker.
 *
 * An effect whose level is not known yet is bounded by the most that each level can weigh. Factors
 * are bounded by noisy/factor_messages.h. States are numbered like the problem's unary costs. */
#ifndef WME_NOISY_LINEAR_BOUND_H
#define WME_NOISY_LINEAR_BOUND_H

#include "noisy/causal_problem.h"
#include "noisy/factor_messages.h"

/* A state that adds strength to a finding, beyond the least that its variable must. */
typedef struct arc {
  int32_t variable, state;
  double strength;
  cost alone; /* the finding's cost if no other arc is taken */
  cost gain;  /* what the bound takes off the state's score */
} arc;

typedef struct tangent {
  size_t effect, first, end; /* the last two index the arcs */
  double base;               /* the strength that is certain */
  cost intercept;            /* the tangent's cost at the base */
} tangent;

typedef struct linear_bound {
  const causal_problem *problem;
  bool *live;       /* by state: the caller's, to be set before `linear_bound_prepare` */
  double *contacts; /* by effect: the strength beyond the base at the point of contact */

  cost *scores; /* by state; forbidden unless it is live */
  /* A state is no better than a rival in any assignment if its `hopeful` cost is at least the
   * rival's `assured` cost. */
  cost *hopeful, *assured;
  int32_t *fixed; /* by variable: its only live state, counted from its first; or -1 */
  VECTOR(arc) arcs;
  VECTOR(tangent) tangents;
  ints open_children; /* the variables whose effects have several levels left */

  compensated constant;
  factor_messages *messages;
  level *extremes; /* room for two rows */
} linear_bound;

/* At first every state that the unary costs allow is live. */
linear_bound *linear_bound_new(pool *p, const causal_problem *cp);

/* Sets up the bound for the live states. Each variable must have one. */
void linear_bound_prepare(linear_bound *b);
/* Forgets the arcs of states whose scores have been forbidden since. */
void linear_bound_drop_arcs(linear_bound *b);

/* One pass of coordinate descent, for a choice among states that is smoothed by a temperature in
 * bits. At 1 it lowers the bound on the total weight, and towards 0 that on the best weight. The
 * bound holds only after a first pass. */
void linear_bound_improve(linear_bound *b, double temperature);

/* The bound on the cheapest assignment, or with SUM that on all together. */
cost linear_bound_value(const linear_bound *b, operation op);

/* How far a state's score lies above the best of its rivals'. */
cost linear_bound_margin(const linear_bound *b, int32_t variable, int32_t state);

#endif
