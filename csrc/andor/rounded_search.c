#include "andor/rounded_search.h"

#include "andor/dual_search.h"
#include "andor/escalation.h"
#include "preprocess/simplify.h"

/* The dual search joins when AND/OR search has done this share of the work of setting it up. */
static const double JOINING_SHARE = 0.25;
/* A turn takes a few milliseconds, and then grows by a share of the work done so far. */
static const double LEAST_TURN = 1 << 22, MINIATURE_TURN = 500, TURN_GROWTH = 0.25;

struct rounded_search {
  pool *memory;
  cost offset, error;  /* in bits: what cost 0 stands for, and how far rounding moves a cost */
  task fixed, falling; /* these differ in whether the cutoff follows the limit */
  problem *problem;

  escalation *escalation; /* NULL if there is nothing to search */
  dual_search *dual;
  pool *dual_memory;
  double escalation_work, dual_work; /* the second is infinite once that search has dropped out */

  const int32_t *assignment;
  cost last, incumbent; /* the costs of the last assignment given, and of the last unproved one */
  cost proved;          /* AND/OR search gave all that is cheaper before that */
  step step;
};

/* The costs of a factor, or the unary costs of a variable. */
typedef struct cells {
  const cost *from;
  cost *to;
  int32_t count;
  cost low;
} cells;

typedef VECTOR(cells) cell_lists;

/* Pairs the costs of `pr` with those of `copy`, to which it gives the same factors. */
static cell_lists pair_costs(pool *scratch, const problem *pr, problem *copy) {
  cell_lists all = {0};
  for (int32_t v = 0; v < pr->variables; v++) {
    copy->gone[v] = pr->gone[v];
    if (!pr->gone[v])
      PUSH(scratch, all,
           (cells){problem_unary(pr, v), problem_unary(copy, v), pr->sizes[v], FORBIDDEN});
  }
  for (size_t i = 0; i < pr->factors.size; i++) {
    const factor *f = pr->factors.at[i];
    if (!f) continue;
    factor *own = factor_new(copy->memory, pr->sizes, f->scope, f->arity);
    PUSH(scratch, all, (cells){f->costs, own->costs, f->cells, FORBIDDEN});
    if (f->arity) problem_attach(copy, own);
  }
  return all;
}

static cost find_offset(context *ctx, compensated offset, const cell_lists *all) {
  for (size_t i = 0; i < all->size; i++) {
    cells *c = &all->at[i];
    for (int32_t j = 0; j < c->count; j++) c->low = least(c->low, c->from[j]);
    compensated_add(&offset, c->low);
    spend(ctx, 20 + (uint64_t)c->count);
  }
  return compensated_value(offset);
}

/* Returns the units in a bit. A cost that exceeds its list's least by `slack` is forbidden. */
static double round_costs(context *ctx, const cell_lists *all, cost slack) {
  double span = 0;
  for (size_t i = 0; i < all->size; i++) {
    const cells c = all->at[i];
    cost high = 0;
    for (int32_t j = 0; j < c.count; j++)
      high = greatest(high, c.from[j] - c.low < slack ? c.from[j] - c.low : 0);
    span += high;
    spend(ctx, 20 + (uint64_t)c.count);
  }
  const double units = units_for(span);
  for (size_t i = 0; i < all->size; i++) {
    const cells c = all->at[i];
    for (int32_t j = 0; j < c.count; j++)
      c.to[j] = c.from[j] - c.low < slack ? whole((c.from[j] - c.low) * units) : FORBIDDEN;
    spend(ctx, 20 + 2 * (uint64_t)c.count);
  }
  return units;
}

void rounded_search_limit(rounded_search *r, cost limit) {
  if (r->escalation)
    r->falling.cutoff =
        least(r->falling.cutoff, ceil((limit - r->offset + r->error) * r->falling.scale.per_bit));
}

void rounded_search_refuse_last(rounded_search *r) {
  r->falling.cutoff = least(r->falling.cutoff, r->last - 1);
}

cost rounded_search_unit(const rounded_search *r) { return 1 / r->fixed.scale.per_bit; }

rounded_search *rounded_search_new(pool *p, const task *t, const problem *pr, cost limit) {
  rounded_search *r = NEW(p, rounded_search, 1);
  *r = (rounded_search){p, .fixed = *t, .problem = problem_new(p, pr->variables, pr->sizes),
                        .dual_memory = pool_new(p), .incumbent = FORBIDDEN};
  pool *scratch = pool_new(p);
  const cell_lists all = pair_costs(scratch, pr, r->problem);
  r->offset = find_offset(p->ctx, pr->constant, &all);
  if (r->offset < limit) {
    const double units = round_costs(p->ctx, &all, limit - r->offset);
    r->error = (double)all.size / 2 / units;
    r->fixed.ordered = r->fixed.open_ended = r->fixed.silent = true;
    r->fixed.scale =
        (cost_scale){-r->offset / LOG2_10, units * LOG2_10, units, r->error / LOG2_10, false};
    r->fixed.cutoff = least(ceil((limit - r->offset + r->error) * units), NO_CUTOFF);
    r->falling = r->fixed;
    simplify(r->problem, NULL);
    r->dual_work =
        scaled(p->ctx, JOINING_SHARE * dual_search_setup_work(r->problem), MINIATURE_TURN);
    /* It gets a copy, since it shifts costs while the dual search reads the original. */
    if (problem_constant(r->problem) < FORBIDDEN)
      r->escalation = escalation_new(p, &r->fixed, problem_copy(p, r->problem), 0);
  }
  pool_free(scratch);
  return r;
}

static void run_escalation(rounded_search *r) {
  r->step = escalation_next(r->escalation, &r->assignment, &r->last);
  if (r->step == STEP_DONE) return;
  r->proved = r->step == STEP_MODEL ? r->last : escalation_bound(r->escalation);
  if (r->proved > r->falling.cutoff) r->step = STEP_DONE;
  if (r->step != STEP_PAUSED) return;
  r->assignment = escalation_incumbent(r->escalation, &r->last);
  if (r->last >= r->incumbent) return;
  r->incumbent = r->last;
  r->step = STEP_MODEL;
}

static void run_dual_search(void *argument) {
  rounded_search *r = argument;
  if (!r->dual) {
    /* Setting up is not counted against its turns, or its first answer would wait as long again. */
    const uint64_t before = r->memory->ctx->report.work;
    r->dual = dual_search_new(r->dual_memory, &r->falling, r->problem);
    r->dual_work -= (double)(r->memory->ctx->report.work - before);
  }
  r->step = dual_search_next(r->dual, &r->assignment, &r->last);
}

static void take_turn(rounded_search *r, uint64_t until) {
  context *ctx = r->memory->ctx;
  const uint64_t before = ctx->report.work;
  /* Where the bound is exact, each further assignment is cheap and nothing can beat that. */
  const bool duals_turn = r->dual_work < r->escalation_work && !escalation_is_exact(r->escalation);
  const double turn = scaled(ctx, LEAST_TURN, MINIATURE_TURN) + TURN_GROWTH * r->escalation_work;
  ctx->pause_at = before + (uint64_t)least(turn, (double)(until - before));
  if (!duals_turn) {
    run_escalation(r);
  } else if (!context_try(ctx, 1, run_dual_search, r)) {
    r->dual = NULL;
    r->dual_work = INFINITY;
    r->step = STEP_PAUSED;
    pool_clear(r->dual_memory);
  }
  *(duals_turn ? &r->dual_work : &r->escalation_work) += (double)(ctx->report.work - before);
}

step rounded_search_next(rounded_search *r, uint64_t until, const int32_t **assignment) {
  context *ctx = r->memory->ctx;
  const uint64_t pause_at = ctx->pause_at;
  r->step = r->escalation ? STEP_PAUSED : STEP_DONE;
  while (r->step == STEP_PAUSED && ctx->report.work < until) take_turn(r, until);
  ctx->pause_at = pause_at;
  *assignment = r->assignment;
  return r->step;
}

cost rounded_search_bound(const rounded_search *r) {
  if (!r->escalation) return FORBIDDEN;
  const cost bound = greatest(r->proved, r->dual ? dual_search_bound(r->dual) : 0);
  return r->offset + bound / r->fixed.scale.per_bit - r->error;
}
