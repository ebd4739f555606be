/* Sums for other parts of the engine. */
#ifndef WME_COUNT_H
#define WME_COUNT_H

#include "search/task.h"

/* The total weight of the task's models by decomposition, which can succeed where elimination is
 * too wide if the formula has many zeros. Only assumptions and the projection count of the task.
 * Gives up, with false, after about `most_work`. Frees what it takes from `p`. */
bool decompose_total(pool *p, const task *t, uint64_t most_work, double *log10_total);

#endif
