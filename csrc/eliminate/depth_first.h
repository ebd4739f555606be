/* Enumerates every assignment within a cost, in no order and in constant memory, by depth-first
 * search over the buckets. Over exact buckets it never meets a dead end. */
#ifndef WME_ELIMINATE_DEPTH_FIRST_H
#define WME_ELIMINATE_DEPTH_FIRST_H

#include "factor/problem.h"

typedef struct depth_first depth_first;

/* Over the problem's buckets from `first` on, writing to `assignment`. */
depth_first *depth_first_new(pool *p, const problem *pr, size_t first, int32_t *assignment);

/* Starts on the assignments whose buckets' costs add up to at most `slack`. */
void depth_first_begin(depth_first *s, cost slack);
/* Moves to the next, and gives the slack that it leaves. */
bool depth_first_next(depth_first *s, cost *slack);

#endif
