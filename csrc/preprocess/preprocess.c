#include "preprocess/preprocess.h"

#include "preprocess/prune.h"
#include "preprocess/simplify.h"

/* A sum of this size takes some milliseconds as it stands. */
static const double SMALL_SUM_CELLS = 1 << 22;
/* Sums that are equal before rounding differ by no more than this after it. */
static const cost COST_ROUNDING = 4;

static preprocessed *attempt(pool *parent, const task *t, operation op, cost tolerance) {
  pool *p = pool_new(parent);
  preprocessed *r = NEW(p, preprocessed, 1);
  r->memory = p;
  r->translation = translate(p, t);
  r->problem = prune(p, r->translation->problem, &r->origin);
  r->unpruned = NEW(p, int32_t, r->problem->variables + 1);
  r->problem->operation = op;
  r->problem->tolerance = tolerance;
  simplify(r->problem, r->translation->hidden);
  debug_log(p->ctx, "preprocessing: %d of %d variables remain", problem_remaining(r->problem),
            r->problem->variables);
  return r;
}

static bool is_small(const preprocessed *r) {
  pool *p = pool_new(r->memory);
  orderer *o =
      orderer_new(p, problem_graph(p, r->problem), (order_rules){.give_up = SMALL_SUM_CELLS});
  const bool small = orderer_improve(o, 0)->total < INFINITY;
  pool_free(p);
  return small;
}

preprocessed *preprocess(pool *parent, const task *t, operation op) {
  if (op == MINIMISE) return attempt(parent, t, op, 0);
  const double per_bit = t->formula->per_bit;
  preprocessed *r = attempt(parent, t, op, COST_ROUNDING);
  if (r->problem->constant == FORBIDDEN || is_small(r)) return r;
  pool_free(r->memory);
  return attempt(parent, t, op, COST_ROUNDING + per_bit * log2(1 + ROW_ROUNDING));
}

void preprocessed_decode(const preprocessed *r, const int32_t *assignment, int32_t *states) {
  const problem *pr = r->problem;
  for (int32_t v = 0; v < pr->variables; v++)
    r->unpruned[v] = r->origin[pr->starts[v] + assignment[v]];
  translation_decode(r->translation, r->unpruned, states);
}
