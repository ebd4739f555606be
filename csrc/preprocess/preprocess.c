#include "preprocess/preprocess.h"

#include "preprocess/prune.h"
#include "preprocess/simplify.h"

preprocessed *preprocess(pool *p, const task *t, operation op) {
  assert(op == MINIMISE || t->scale.unrounded);
  preprocessed *result = NEW(p, preprocessed, 1);
  result->translation = translate(p, t);
  problem *whole = result->translation->problem;
  whole->operation = op;
  result->problem = prune(p, whole, whole->unary, &result->origin);
  result->unpruned = NEW(p, int32_t, result->problem->variables + 1);
  simplify(result->problem, result->translation->hidden);
  debug_log(p->ctx, "preprocessing: %d of %d variables remain", problem_remaining(result->problem),
            result->problem->variables);
  return result;
}

void preprocessed_decode(const preprocessed *result, const int32_t *assignment, int32_t *states) {
  const problem *pr = result->problem;
  for (int32_t v = 0; v < pr->variables; v++)
    result->unpruned[v] = result->origin[pr->starts[v] + assignment[v]];
  translation_decode(result->translation, result->unpruned, states);
}
