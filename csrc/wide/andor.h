/* Depth-first AND/OR branch and bound (Marinescu and Dechter 2009): once a node has a state, its
 * children's subtrees are solved apart, and their values and bounds are remembered. */
#ifndef WME_ANDOR_H
#define WME_ANDOR_H

#include "wide/core.h"

typedef struct andor andor;

andor *andor_new(pool *p, const core *c);

/* Sets out to find the best states below `node`, given `states` for it and all other nodes, if
 * they cost less than `bound`. */
void andor_begin(andor *a, const int32_t *states, int32_t node, int32_t state, cost bound);

/* Returns false if the work clock reaches `until` first; call it again to go on. Otherwise gives
 * the least cost if that is below the bound, and else a lower bound on it that is not. */
bool andor_run(andor *a, uint64_t until, cost *value);

/* After a value below the bound: the whole assignment, valid until the next call. */
const int32_t *andor_solution(andor *a, cost value);

#endif
