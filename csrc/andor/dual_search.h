/* Depth-first branch and bound that shifts costs again at every node, so that its bound stays near
 * that of the linear programming relaxation. Reduced costs rule out states, and a node that has
 * become narrow is eliminated exactly. It searches under a threshold that rises from pass to pass,
 * as in iterative deepening, since without a tight one no state is ruled out.
 *
 * A node costs milliseconds, where one of AND/OR search costs nanoseconds. That pays on wide
 * covering problems such as diagnosis, whose relaxation is nearly exact while their mini-buckets
 * are weak. */
#ifndef WME_ANDOR_DUAL_SEARCH_H
#define WME_ANDOR_DUAL_SEARCH_H

#include "factor/problem.h"
#include "model/strategy.h"

typedef struct dual_search dual_search;

/* The work of `dual_search_new`, which cannot pause. */
double dual_search_setup_work(const problem *pr);

/* Works on a copy of the problem. The task's cutoff may fall between calls. */
dual_search *dual_search_new(pool *p, const task *t, const problem *pr);

/* Gives the assignments within the cutoff in no particular order, and some of them more than once.
 * Each is valid until the next call. */
step dual_search_next(dual_search *d, const int32_t **assignment, cost *c);
/* Each assignment that is cheaper than this, and within the cutoff, was given before the last. */
cost dual_search_bound(const dual_search *d);

#endif
