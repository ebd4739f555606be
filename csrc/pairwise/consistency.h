/* Soft arc consistency (Cooper et al. 2010), approached by sweeps of sequential tree-reweighted
 * message passing (Kolmogorov 2006).
 *
 * A sweep revises the variables in turn. Each collects all that its arcs can give, loses the states
 * that now exceed the limit, adds its least cost to the bound, and shares the rest among the arcs
 * that lead onwards. An assignment of the remaining states always costs the bound plus its unary
 * costs and its cells, and none of those is negative. */
#ifndef WME_PAIRWISE_CONSISTENCY_H
#define WME_PAIRWISE_CONSISTENCY_H

#include "pairwise/domains.h"

typedef struct consistency {
  const problem *problem;
  domains domains;
  cost bound;
  cost least_cut; /* lowered to the bound of whatever a limit removes; the caller may reset it */

  uint64_t time; /* counts the changes to domains */
  cost *before, *buffer;
  int32_t *places;
} consistency;

/* All factors of the problem must hold two variables. */
consistency consistency_new(pool *p, problem *pr);

/* Leaves the variable only the state at this place or, if not `taken`, all its others. */
void consistency_decide(consistency *c, int32_t v, int32_t place, bool taken);

/* Returns false once no assignment can cost `limit` or less. A variable whose costs rise by less
 * than `negligible` keeps them to itself, so that a small change stays local. */
bool consistency_sweep(consistency *c, bool forwards, cost limit, cost negligible);

#endif
