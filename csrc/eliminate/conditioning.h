/* Sums whose tables would not fit in memory, by cutset conditioning (Pearl 1988; Rish and Dechter
 * 2000). The variables of a cutset take each of their joint states in turn, and the rest are
 * eliminated for each. The costs are unrounded. */
#ifndef WME_ELIMINATE_CONDITIONING_H
#define WME_ELIMINATE_CONDITIONING_H

#include "factor/problem.h"

/* A sum of this many cells would take days. */
#define HOPELESS_CELLS 0x1p45

typedef struct cutset {
  ints variables;
  const order *order; /* of the others */
  double cells;       /* for all the joint states together; infinite if the search gave up */
} cutset;

/* The largest bucket that a sum has memory for. */
double affordable_bucket(const context *ctx);

/* Takes variables out of `o` until no bucket has more than `bucket_cells`, and none if that holds
 * already. Gives up once all the joint states together would take more than `most_cells`. */
cutset choose_cutset(pool *p, const problem *pr, const order *o, double bucket_cells,
                     double most_cells);

/* The cost of the total weight of the assignments that agree with `states` on the cutset. */
cost sum_given(pool *p, const problem *pr, const cutset *cut, const int32_t *states);
/* The cost of the total weight of all assignments. */
cost sum_by_conditioning(pool *p, const problem *pr, const cutset *cut);

#endif
