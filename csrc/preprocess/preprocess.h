/* The whole of preprocessing: translates a task into a problem, prunes its states and eliminates
 * its cheap variables. It also maps an assignment of what remains back to a model. */
#ifndef WME_PREPROCESS_PREPROCESS_H
#define WME_PREPROCESS_PREPROCESS_H

#include "preprocess/translate.h"

typedef struct preprocessed {
  pool *memory;
  const translation *translation;
  problem *problem; /* if its constant is forbidden, nothing else about it means anything */
  const int32_t *origin;
  int32_t *unpruned;
} preprocessed;

/* Simplifies the hidden variables if the task has any, and otherwise all. It eliminates them
 * by `op`. In a problem too large to sum exactly at once, rows
 * whose sums agree within ROW_ROUNDING then count as equal, as the network's author meant them. */
preprocessed *preprocess(pool *parent, const task *t, operation op);
#define ROW_ROUNDING 2e-6

void preprocessed_decode(const preprocessed *r, const int32_t *assignment, int32_t *states);

#endif
