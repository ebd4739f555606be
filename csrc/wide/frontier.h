/* Assignments of a core in order of cost.
 *
 * As in ranked.h, each is an earlier one with one state changed and the subtree below solved
 * anew; but here a change's cost is only bounded until search refines it. A change is refined
 * against a horizon that rises in steps, each sized to about double the work, so that search
 * never runs under a loose bound and the proved bound keeps rising. */
#ifndef WME_FRONTIER_H
#define WME_FRONTIER_H

#include "search/task.h"
#include "wide/core.h"

typedef struct frontier frontier;

/* `known` is a lower bound on every assignment. */
frontier *frontier_new(pool *p, const task *t, const core *c, cost known);

/* Frees what depends on the core's bound, which may then be replaced. */
void frontier_forget(frontier *f);

/* Before the first assignment: one that is known, so that search need only beat it. */
void frontier_suggest(frontier *f, const int32_t *states, cost c);

/* Searches until the next assignment is known or cannot cost less than `limit`. Returns false if
 * the work clock reaches `until` first. */
bool frontier_settle(frontier *f, cost limit, uint64_t until);

/* The cheapest assignment found and not yet taken, if it costs less than `limit`, or NULL. Its
 * states stay where they are. Once `frontier_settle` has returned true, it is the next one. */
const int32_t *frontier_take(frontier *f, cost limit, cost *c);

/* A lower bound on the assignments not yet taken. */
cost frontier_least(const frontier *f);

#endif
