/* Decodes assignments in order of cost from exact buckets, by Lawler's (1972) partitioning.
 *
 * Each assignment is an earlier one with one state changed and every bucket below it given its best
 * state again. The buckets tell that change's cost exactly, so each assignment takes one pass. Only
 * an assignment's few cheapest changes wait in the heap, and one further entry stands for the rest.
 */
#ifndef WME_ELIMINATE_K_BEST_H
#define WME_ELIMINATE_K_BEST_H

#include "factor/problem.h"
#include "model/task.h"

typedef struct k_best k_best;

/* The first `hidden` buckets only ever take their best states. `given` lists the variables that
 * have no bucket and more than one state. */
k_best *k_best_new(pool *p, const task *t, const problem *pr, size_t hidden, const int32_t *given,
                   int32_t given_count);
void k_best_clear(k_best *k);

/* Adds all assignments with these states of the given variables, the best of which costs `c`. The
 * states must stay where they are. */
void k_best_seed(k_best *k, const int32_t *states, cost c);

/* A lower bound on what is left, exact unless a stop came in the middle of a step. */
cost k_best_bound(const k_best *k);

/* The next assignment, valid until the next call, or NULL. */
const int32_t *k_best_next(k_best *k, cost *c);

#endif
