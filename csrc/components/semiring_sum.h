/* The sum of all a task's models in a semiring, by search with components. It can succeed where
 * elimination is too wide, if the formula has many clauses or zeros. It heeds the task's
 * assumptions and projection, and ignores its k and its cutoff. */
#ifndef WME_COMPONENTS_SEMIRING_SUM_H
#define WME_COMPONENTS_SEMIRING_SUM_H

#include "model/task.h"
#include "semiring/semiring.h"

/* The value is empty if there is no model. Returns NULL if `should_pause` came true first. */
value *semiring_sum(pool *p, const task *t, semiring *ring);

/* The total weight. Gives up, with false, after about `most_work`. Frees what it takes from `p`. */
bool total_by_components(pool *p, const task *t, uint64_t most_work, double *log10_total);

#endif
