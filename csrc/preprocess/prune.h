/* Drops the states that no assignment can have (generalised arc consistency on the forbidden
 * cells), and with them the variables left with one state and the cells that they ruled out. */
#ifndef WME_PREPROCESS_PRUNE_H
#define WME_PREPROCESS_PRUNE_H

#include "factor/problem.h"

/* Prunes `whole` under these unary costs, which stand for its own. The smaller problem has the same
 * variables and operation, and may share costs with `whole`. Its state s of variable v was state
 * `(*origin)[starts[v] + s]`. If nothing is possible, its constant says so. */
problem *prune(pool *p, const problem *whole, const cost *unary, int32_t **origin);

#endif
