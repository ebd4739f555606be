/* Every assignment within a cost, depth first and in constant memory. Over exact buckets it never
 * meets a dead end. */
#ifndef WME_SWEEP_H
#define WME_SWEEP_H

#include "factor/problem.h"

typedef struct sweep sweep;

/* Over the problem's buckets from `first` on, writing to `assignment`. */
sweep *sweep_new(pool *p, const problem *pr, size_t first, int32_t *assignment);

/* Starts on the assignments whose buckets' costs add up to at most `slack`. */
void sweep_begin(sweep *s, cost slack);
/* Moves to the next, and gives the slack that it leaves. */
bool sweep_next(sweep *s, cost *slack);

#endif
