/* The version of a formula that sums over models run on.
 *
 * A sum would round fixed-point costs again at every step, so here a cost is simply -log2 of a
 * weight, and may be negative. Only elimination and the sum-product semiring can work with such
 * costs.
 *
 * In a Bayesian network, a table is barren if nothing is known or asked of its variable or of any
 * descendant (Shachter 1986). Its rows add to 1, so a sum can leave it out. That is decided from
 * the graph alone, because evidence that is weak but repeated can look just as flat. */
#ifndef WME_MODEL_UNROUNDED_H
#define WME_MODEL_UNROUNDED_H

#include "model/task.h"

/* Marks the tables that are barren under the task's assumptions and literal weights. The domains in
 * `asked`, which may be NULL, count as asked about. Returns NULL if no table is barren. */
const bool *barren_tables(pool *p, const task *t, const bool *asked);

/* The task on its formula with unrounded costs. The tables in `barren`, which may be NULL, are left
 * out, and their domains keep only their first state. */
task *unrounded_task(pool *p, const task *t, const bool *barren);

#endif
