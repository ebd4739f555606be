/* Elimination that keeps its messages, so that a second pass from the roots back down gives the
 * marginals of many variables at once (Lauritzen and Spiegelhalter 1988; Shenoy and Shafer 1990).
 *
 * Some variables may be maximised while the others are summed. Every message then sums before it
 * maximises, and the results are upper bounds on the weights of marginal MAP (Park and Darwiche
 * 2003). */
#ifndef WME_ELIMINATE_BUCKET_TREE_H
#define WME_ELIMINATE_BUCKET_TREE_H

#include "factor/problem.h"

typedef struct bucket_tree bucket_tree;

/* Takes over a problem with unrounded costs. `maximised` is by variable, and may be NULL. */
bucket_tree *bucket_tree_new(problem *pr, const bool *maximised);

/* A tree that sums a copy of the problem in plain weights, which is several times faster. Its
 * marginals are right only up to a constant for each variable, and nothing is right once
 * `OUT_OF_RANGE` has been raised. */
bucket_tree *bucket_tree_of_weights(pool *p, const problem *pr);

/* Once all variables are eliminated, this is the cost of the total. */
cost bucket_tree_total(const bucket_tree *tree);

/* Each of these combines the factors that hold `v` into one message, attaches that to the problem,
 * and returns it. The first eliminates `v`, and the second leaves it in the message for later. */
const factor *bucket_tree_eliminate(bucket_tree *tree, int32_t v);
const factor *bucket_tree_postpone(bucket_tree *tree, int32_t v);

/* Then this writes the cost of the total given each state of the `wanted` variables, or of all if
 * that is NULL, laid out like the unary costs. The total must not be forbidden. `totals` is
 * optional. It gets, for each wanted variable, the total as its bucket sees it, which with
 * maximised variables differs from bucket to bucket. */
void bucket_tree_marginals(bucket_tree *tree, const bool *wanted, cost *marginals, cost *totals);

#endif
