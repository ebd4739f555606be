/* Bounds a subproblem, and each state of its targets, by elimination along a relaxed order (Park
 * and Darwiche 2003).
 *
 * Maximising over a target before the hidden variables around it are summed lets it choose anew for
 * each of their states, which can only raise the weight. A nearly unconstrained order keeps the
 * tables small. Each target is then carried on in its message for as long as a budget allows, which
 * tightens the bound. */
#ifndef WME_MMAP_RELAXATION_H
#define WME_MMAP_RELAXATION_H

#include "mmap/subproblem.h"

typedef struct relaxation {
  cost bound;    /* on every explanation's cost, from below */
  bool *relaxed; /* by variable: a target that was maximised too early */
  /* These two are NULL if the bound reached the limit. */
  cost *state_bounds; /* laid out like the unary costs */
  cost *local_bounds; /* by target: the bound that its bucket sees when it is left free */
} relaxation;

/* An order that sums as many hidden variables early as it can without costing much more than `o`,
 * which is unconstrained. Those that come before all targets around them are summed out for good.
 */
const order *sum_what_is_cheap(pool *p, subproblem *s, const order *o);

/* The order may have variables that are gone. */
relaxation relax(pool *p, const subproblem *s, const order *o, cost limit);

/* The work of eliminating what remains of an order, in cells. */
double remaining_cells(const problem *pr, const order *o);

#endif
