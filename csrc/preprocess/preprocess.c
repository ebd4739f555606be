#include "preprocess/preprocess.h"

#include "preprocess/dominance.h"
#include "preprocess/prune.h"
#include "preprocess/simplify.h"

/* Dominated states are looked for among this many or more for each model wanted. */
static const double MANY_STATES = 8, MINIATURE_MANY_STATES = 1;
/* The search for them ends with a pass that removes less than this share of the states. */
static const double FEW_DOMINATED = 0.05;

/* A lead in cost that rounding cannot account for, wherever rounding could matter to the ranks. */
static cost rounding_margin(const cost_scale *s) {
  return rounding_matters(s) ? ceil(s->log10_rounding * s->per_log10) : 0;
}

/* Alternates dominance with pruning, which shrinks the tables for the next pass. */
static void drop_dominated(pool *p, preprocessed *result, int32_t k, cost margin) {
  const problem *whole = result->translation->problem;
  const double many = k * scaled(p->ctx, MANY_STATES, MINIATURE_MANY_STATES);
  bool *pending = RAW(p, bool, whole->variables), again = false;
  for (int32_t v = 0; v < whole->variables; v++)
    again |= pending[v] = result->problem->sizes[v] >= many;
  while (again && problem_constant(result->problem) < FORBIDDEN) {
    problem *pr = result->problem;
    const int32_t gone = forbid_dominated(pr, k, margin, pending),
                  states = pr->starts[pr->variables];
    if (!gone) return;
    debug_log(p->ctx, "preprocessing: %d of %d states are dominated", gone, states);
    again = gone >= FEW_DOMINATED * states;

    int32_t *origin;
    const problem *smaller = result->problem = prune(p, pr, pr->unary, &origin);
    for (int32_t v = 0; v < pr->variables; v++)
      for (int32_t s = smaller->starts[v]; s < smaller->starts[v + 1]; s++)
        origin[s] = result->origin[pr->starts[v] + origin[s]];
    result->origin = origin;
  }
}

preprocessed *preprocess(pool *p, const task *t, operation op) {
  assert(op == MINIMISE || t->scale.unrounded);
  preprocessed *result = NEW(p, preprocessed, 1);
  result->translation = translate(p, t);
  problem *whole = result->translation->problem;
  whole->operation = op;
  result->problem = prune(p, whole, whole->unary, &result->origin);
  if (op == MINIMISE && !t->shown && t->k_needed > 0 && t->k_needed < INT32_MAX)
    drop_dominated(p, result, (int32_t)t->k_needed, rounding_margin(&t->scale));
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
