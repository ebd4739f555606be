/* Depth-first AND/OR branch and bound over the targets.
 *
 * Each node is simplified and bounded afresh. That rules out states of all targets at once, lets
 * zeros shrink the tables, and finds independent parts as they arise. A child starts from what its
 * parent has already summed. A node whose hidden variables have become cheap to sum first is solved
 * exactly. */
#ifndef WME_MMAP_TARGET_SEARCH_H
#define WME_MMAP_TARGET_SEARCH_H

#include "mmap/bound_cache.h"
#include "mmap/incumbents.h"
#include "mmap/subproblem.h"

typedef struct target_search target_search;

/* `o` is an unconstrained order of the subproblem, or of one that contains it. */
target_search *target_search_new(pool *p, const subproblem *s, const order *o, incumbents *best,
                                 bound_cache *cache);

/* These two are as in mmap/hidden_first.h. */
bool target_search_run(target_search *s, uint64_t until);
cost target_search_bound(const target_search *s);

#endif
