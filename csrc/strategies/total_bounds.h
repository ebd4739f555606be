/* Bounds the total weight of a task's models where that is too dear to compute.
 *
 * Weighted mini-buckets bound it from above. From below, it is at least the exact total of the
 * models that agree with a heavy one on a cutset. Both are tightened under growing budgets, for
 * about half a second. */
#ifndef WME_STRATEGIES_TOTAL_BOUNDS_H
#define WME_STRATEGIES_TOTAL_BOUNDS_H

#include "model/task.h"

/* Keeps a valid pair of log10 weights, the lower first, in `bounds` at all times. */
void bound_total(pool *p, const task *t, double bounds[2]);

#endif
