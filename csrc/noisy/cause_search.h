/* Finds the cheapest assignments of a causal problem, over all the variables that remain in it.
 *
 * Branch and bound under the linear bound looks only for local optima, so it may drop any state
 * that is dominated by a rival. That is a strong rule, because a cause gains less the more others
 * are present. Each assignment that is among the best so far then offers all its neighbours, which
 * differ from it in one variable. This finds the rest, since from any wanted assignment a path of
 * neighbours that are no dearer leads to a local optimum. */
#ifndef WME_NOISY_CAUSE_SEARCH_H
#define WME_NOISY_CAUSE_SEARCH_H

#include "mmap/incumbents.h"
#include "noisy/causal_problem.h"

typedef struct cause_search cause_search;

/* A row of the incumbents has a state for each variable that remains in the problem. They may have
 * delivered some, and must hold none. */
cause_search *cause_search_new(pool *p, const causal_problem *cp, incumbents *best);

/* Returns false if the work clock reaches `until` before all that are wanted have been offered. */
bool cause_search_run(cause_search *s, uint64_t until);

/* A lower bound on the wanted assignments that have not been offered. */
cost cause_search_bound(const cause_search *s);

#endif
