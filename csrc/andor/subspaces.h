/* Gives the assignments of a pseudo tree in order of cost, by partitioning those not yet given into
 * subspaces (Lawler 1972).
 *
 * A subspace follows an earlier assignment up to some node and differs from it there. Its best cost
 * is only bounded until branch and bound solves the subtree below that node. That search runs
 * against a threshold which rises in steps, as in iterative deepening. Each step is sized to about
 * double the work, so search never runs under a loose bound and the proved bound keeps rising. */
#ifndef WME_ANDOR_SUBSPACES_H
#define WME_ANDOR_SUBSPACES_H

#include "andor/pseudo_tree.h"
#include "model/task.h"

typedef struct subspaces subspaces;

/* `known` is a lower bound on every assignment. */
subspaces *subspaces_new(pool *p, const task *t, const pseudo_tree *tree, cost known);

/* Frees what depends on the tree's mini-buckets, which may then be replaced. */
void subspaces_forget(subspaces *set);

/* Before the first assignment: one that is known, so that search need only beat it. */
void subspaces_suggest(subspaces *set, const int32_t *states, cost c);

/* Searches until the next assignment is known or cannot cost less than `limit`. Returns false if
 * the work clock reaches `until` first. */
bool subspaces_settle(subspaces *set, cost limit, uint64_t until);

/* The cheapest assignment found and not yet taken, if it costs less than `limit`, or NULL. Its
 * states stay where they are. Once `subspaces_settle` has returned true, it is the next one. */
const int32_t *subspaces_take(subspaces *set, cost limit, cost *c);

/* A lower bound on the assignments not yet taken. */
cost subspaces_bound(const subspaces *set);

#endif
