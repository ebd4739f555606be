/* From a task to the smallest problem that cheap steps can reach, and back to models. */
#ifndef WME_REDUCE_H
#define WME_REDUCE_H

#include "structure/lower.h"

typedef struct reduction {
  pool *memory;
  const lowering *lowering;
  problem *problem; /* if its constant is forbidden, nothing else about it means anything */
  const int32_t *origin;
  int32_t *unpruned;
} reduction;

/* Simplifies the hidden variables if the task has any, and otherwise all. With `summing` it adds
 * their weights instead of taking the best. In a problem too large to sum exactly at once, rows
 * whose sums agree within ROW_ROUNDING then count as equal, as the network's author meant them. */
reduction *reduce(pool *parent, const task *t, bool summing);
#define ROW_ROUNDING 2e-6

void reduction_decode(const reduction *r, const int32_t *assignment, int32_t *states);

#endif
