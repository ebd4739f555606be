/* The exact cost of an assignment of a causal problem, and of every change of one variable. An
 * assignment has a state for each of the problem's variables, of which those that are gone are
 * ignored. */
#ifndef WME_NOISY_MOVES_H
#define WME_NOISY_MOVES_H

#include "noisy/causal_problem.h"

typedef struct moves moves;

moves *moves_new(pool *p, const causal_problem *cp);

cost assignment_cost(moves *m, const int32_t *assignment);

/* What taking each state would add to that cost, which must not be forbidden. The result is laid
 * out like the unary costs, and is valid until the next call. */
const cost *move_costs(moves *m, const int32_t *assignment);

/* Takes the best move until none is left, and returns the cost. A child that nothing depends on
 * follows its causes to its best state, since a cause is seldom worth changing without them. */
cost climb(moves *m, int32_t *assignment);

#endif
