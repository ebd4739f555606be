/* Finds good explanations without proving anything. It starts from the most probable full
 * assignment, projected onto the targets, and improves on that by large neighbourhood search (Shaw
 * 1998): targets that lie close together are freed, the others keep their best states, and that
 * subproblem is solved exactly. */
#ifndef WME_MMAP_LOCAL_SEARCH_H
#define WME_MMAP_LOCAL_SEARCH_H

#include "mmap/incumbents.h"
#include "mmap/subproblem.h"

typedef struct local_search local_search;

local_search *local_search_new(pool *p, const subproblem *whole, incumbents *best);

/* Takes one step, and offers what it finds. */
void local_search_step(local_search *s);

/* How many times in a row it has tried around all targets without finding anything wanted. */
int32_t local_search_idle_sweeps(const local_search *s);

#endif
