#include "eliminate/reduce.h"

#include "eliminate/prune.h"
#include "eliminate/simplify.h"

static const double SMALL_SUM_CELLS = 1 << 22;
static const cost COST_ROUNDING = 4;

static reduction *attempt(pool *parent, const task *t, double per_bit, cost tolerance) {
  pool *p = pool_new(parent);
  reduction *r = NEW(p, reduction, 1);
  r->memory = p;
  r->lowering = lower(p, t);
  r->problem = prune(p, r->lowering->problem, &r->origin);
  r->unpruned = NEW(p, int32_t, r->problem->variables + 1);
  r->problem->per_bit = per_bit;
  r->problem->tolerance = tolerance;
  simplify(r->problem, r->lowering->hidden);
  return r;
}

static bool is_small(const reduction *r) {
  pool *p = pool_new(r->memory);
  orderer *o =
      orderer_new(p, problem_graph(p, r->problem), (order_rules){.give_up = SMALL_SUM_CELLS});
  const bool small = orderer_improve(o, 0)->total < INFINITY;
  pool_free(p);
  return small;
}

reduction *reduce(pool *parent, const task *t, bool summing) {
  if (!summing) return attempt(parent, t, 0, 0);
  const double per_bit = t->formula->per_bit;
  reduction *r = attempt(parent, t, per_bit, COST_ROUNDING);
  if (r->problem->constant == FORBIDDEN || is_small(r)) return r;
  pool_free(r->memory);
  return attempt(parent, t, per_bit, COST_ROUNDING + per_bit * log2(1 + ROW_ROUNDING));
}

void reduction_decode(const reduction *r, const int32_t *assignment, int32_t *states) {
  const problem *pr = r->problem;
  for (int32_t v = 0; v < pr->variables; v++)
    r->unpruned[v] = r->origin[pr->starts[v] + assignment[v]];
  lowering_decode(r->lowering, r->unpruned, states);
}
