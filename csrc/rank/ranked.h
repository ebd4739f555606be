/* Assignments in order of cost, from exact buckets (Lawler 1972).
 *
 * An assignment is an earlier one with one state changed and every bucket below it given its best
 * state again. The buckets tell that change's cost exactly, so each assignment takes one pass.
 * Only an assignment's few cheapest changes wait in the queue; one entry stands for the rest. */
#ifndef WME_RANKED_H
#define WME_RANKED_H

#include "factor/problem.h"
#include "search/task.h"

typedef struct ranked ranked;

/* The first `hidden` buckets only ever take their best states. `given` lists the variables that
 * have no bucket and more than one state. */
ranked *ranked_new(pool *p, const task *t, const problem *pr, size_t hidden, const int32_t *given,
                   int32_t given_count);
void ranked_clear(ranked *r);

/* Adds all assignments with these states of the given variables, the best of which costs `c`. The
 * states must stay where they are. */
void ranked_seed(ranked *r, const int32_t *states, cost c);

/* A lower bound on what is left, exact unless a stop has torn the ranking. */
cost ranked_least(const ranked *r);

/* The next assignment, valid until the next call, or NULL. */
const int32_t *ranked_next(ranked *r, cost *c);

#endif
