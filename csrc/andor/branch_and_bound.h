/* Depth-first AND/OR branch and bound, or AOBB (Marinescu and Dechter 2009). Once a node has a
 * state, its children's subtrees are independent. They are solved one by one, and their values and
 * bounds are cached. */
#ifndef WME_ANDOR_BRANCH_AND_BOUND_H
#define WME_ANDOR_BRANCH_AND_BOUND_H

#include "andor/pseudo_tree.h"

typedef struct aobb aobb;

aobb *aobb_new(pool *p, const pseudo_tree *tree);

/* Sets out to find the best states below `node`, given `states` for it and all other nodes, if
 * they cost less than `bound`. */
void aobb_begin(aobb *a, const int32_t *states, int32_t node, int32_t state, cost bound);

/* Returns false if the work clock reaches `until` first; call it again to go on. Otherwise gives
 * the least cost if that is below the bound, and else a lower bound on it that is not. */
bool aobb_run(aobb *a, uint64_t until, cost *value);

/* After a value below the bound: the whole assignment, valid until the next call. */
const int32_t *aobb_solution(aobb *a, cost value);

#endif
