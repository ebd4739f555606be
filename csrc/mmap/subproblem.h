/* A marginal MAP problem with some states of its targets ruled out, and simplified for that. Its
 * hidden variables are summed, and its targets are maximised.
 *
 * All subproblems of one query have the same variables, though with fewer states. An explanation is
 * a row with one state for each target, numbered as in the whole problem. */
#ifndef WME_MMAP_SUBPROBLEM_H
#define WME_MMAP_SUBPROBLEM_H

#include "factor/problem.h"

typedef struct targets {
  int32_t count;
  const int32_t *variables;
  const bool *shown, *hidden; /* by variable, and each the other's negation */
} targets;

typedef struct subproblem {
  const targets *targets;
  problem *problem;
  int32_t *origin; /* laid out like the unary costs: each state's number in the whole problem */
} subproblem;

/* Takes over a preprocessed sum. */
subproblem *subproblem_whole(pool *p, problem *pr, const bool *hidden);

/* A copy of the unary costs, in which states may then be forbidden for `subproblem_restrict`. */
cost *subproblem_unary(pool *p, const subproblem *s);
/* Propagates the zeros, and sums out the hidden variables that have become cheap. The parent must
 * outlive the result. */
subproblem *subproblem_restrict(pool *p, const subproblem *parent, const cost *unary);

/* The variables for which `marks` equals `side`, which no factor may join to the others. The side
 * that is true takes the constant. */
subproblem *subproblem_part(pool *p, const subproblem *whole, const bool *marks, bool side);

bool subproblem_has_targets(const subproblem *s);
static inline bool subproblem_is_empty(const subproblem *s) {
  return problem_constant(s->problem) == FORBIDDEN;
}

/* Writes the explanation that an assignment of the subproblem stands for. */
void subproblem_explanation(const subproblem *s, const int32_t *assignment, int32_t *row);

#endif
