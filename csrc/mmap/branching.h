/* Chooses the target that branch and bound fixes next. */
#ifndef WME_MMAP_BRANCHING_H
#define WME_MMAP_BRANCHING_H

#include "mmap/relaxation.h"

/* The target whose states promise the smallest subtrees. Gives NO_VARIABLE if the state bounds rule
 * out so much that the node had better be bounded again first. */
int32_t choose_by_bounds(const subproblem *s, const relaxation *r, cost limit);

/* Without state bounds: the target that is in the most cells along the order. */
int32_t choose_by_load(pool *p, const subproblem *s, const order *o);

#endif
