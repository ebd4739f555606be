/* Solves a subproblem exactly by summing out all its hidden variables first, which is elimination
 * along a constrained order. What is left is a plain top-k problem over the targets. */
#ifndef WME_MMAP_HIDDEN_FIRST_H
#define WME_MMAP_HIDDEN_FIRST_H

#include "mmap/incumbents.h"
#include "mmap/subproblem.h"

/* An order of the hidden variables alone. Its total is infinite if it would exceed `most_cells`, or
 * if its tables would not fit in memory. */
const order *hidden_order(pool *p, const subproblem *s, double most_cells, const order *hint);

/* Offers the one explanation of a subproblem whose targets are all fixed, and returns its cost.
 * This works beyond the memory that an order would need, by conditioning. */
cost score_explanation(pool *p, const subproblem *s, incumbents *best);

typedef struct hidden_first hidden_first;

/* Does the elimination.
 */
hidden_first *hidden_first_new(pool *p, const subproblem *s, const order *o, incumbents *best);

/* Offers the subproblem's best explanations. Returns false if the work clock reaches `until` before
 * all that are wanted have been offered; call it again to go on. */
bool hidden_first_run(hidden_first *h, uint64_t until);

/* The least cost of an explanation that it has offered, whether or not that was taken. */
cost hidden_first_least_seen(const hidden_first *h);
/* A lower bound on the wanted explanations that have not been offered. */
cost hidden_first_bound(const hidden_first *h);

#endif
