#include "strategies/total_bounds.h"

#include "andor/rounded_search.h"
#include "eliminate/conditioning.h"
#include "eliminate/weighted.h"
#include "model/unrounded.h"
#include "noisy/plain_form.h"
#include "noisy/sum_bounds.h"
#include "preprocess/preprocess.h"

/* The budget for one bucket starts small and grows, while the next round would end within this
 * work. */
static const double FIRST_BUCKET_CELLS = 1 << 8, GROWTH = 8, MOST_WORK = 5e8;
static const double MINIATURE_BUCKET_CELLS = 4, MINIATURE_WORK = 3e5;
/* The search for a heavy model, and that for a good order, get a tenth of that work each. */
static const double SEARCH_WORK = 5e7, ORDERING_WORK = 5e7;

/* NULL if none was found in time. */
static const int32_t *heavy_assignment(pool *p, const task *t, const problem *pr) {
  task one = *t;
  one.k = 1;
  int32_t *heaviest = NULL;
  cost limit = FORBIDDEN;
  pool *scratch = pool_new(p);
  rounded_search *search = rounded_search_new(scratch, &one, pr, limit);
  const uint64_t until = p->ctx->report.work + (uint64_t)SEARCH_WORK;
  for (const int32_t *found; rounded_search_next(search, until, &found) == STEP_MODEL;
       rounded_search_refuse_last(search))
    if (problem_cost(pr, found) < limit) {
      limit = problem_cost(pr, found);
      heaviest = COPY(p, int32_t, found, pr->variables);
    }
  pool_free(scratch);
  return heaviest;
}

/* The arithmetic has rounding errors, which each bound leaves room for. */
static double loosened(cost c, double direction) {
  const double log10_weight = -c / LOG2_10;
  return isinf(c) ? log10_weight
                  : log10_weight + direction * (LOG10_TOLERANCE + log10_noise(log10_weight));
}

/* Each round starts anew with more work, so that a stop finds bounds. Returns whether the task has
 * two layers, where mini-buckets have nothing to add. */
static bool bound_by_causes(pool *p, const task *t, const bool *barren, double bounds[2]) {
  const bool *nothing = NEW(p, bool, t->formula->domains);
  const causal_problem *cp = causal_problem_new(p, reduce_noisy(p, t, barren), nothing);

  const double most = scaled(p->ctx, MOST_WORK, MINIATURE_WORK) / (has_two_layers(cp) ? 2 : 4);
  for (double work = most / (GROWTH * GROWTH); work <= most; work *= GROWTH) {
    bounds[1] = least(bounds[1], loosened(total_from_above(p, cp, work), 1));
    bounds[0] = greatest(bounds[0], loosened(total_from_below(p, cp, work), -1));
    debug_log(p->ctx, "bounds on the sum over causes: log10 from %.6f to %.6f", bounds[0],
              bounds[1]);
  }
  return has_two_layers(cp);
}

void bound_total(pool *p, const task *given, double bounds[2]) {
  context *ctx = p->ctx;
  task whole = *given;
  whole.shown = NULL;
  whole.sum_hidden = false;
  const bool *barren = barren_tables(p, &whole, NULL);
  if (whole.formula->noisy && bound_by_causes(p, &whole, barren, bounds)) return;
  const task *t = plain_sum_task(p, &whole, barren);
  const problem *pr = preprocess(p, t, SUM)->problem;
  if (problem_constant(pr) == FORBIDDEN) {
    bounds[1] = -INFINITY;
    return;
  }
  const order_rules rules = {.give_up = whole.formula->noisy ? HOPELESS_CELLS : 0,
                             .thorough = true};
  const order *o = problem_order(p, pr, rules, ORDERING_WORK);
  if (whole.formula->noisy && o->total == INFINITY) return; /* wide chains give useless bounds */
  double budget = scaled(ctx, FIRST_BUCKET_CELLS, MINIATURE_BUCKET_CELLS);
  bounds[1] = least(bounds[1], loosened(weighted_bound(p, pr, o, NULL, budget), 1));
  const int32_t *heavy = heavy_assignment(p, t, pr);
  if (heavy) bounds[0] = greatest(bounds[0], loosened(problem_cost(pr, heavy), -1));

  const double end = (double)ctx->report.work + scaled(ctx, MOST_WORK, MINIATURE_WORK);
  for (double next_round = 0; (double)ctx->report.work + next_round < end &&
                              budget < least(order_largest_bucket(o), affordable_bucket(ctx));) {
    budget *= GROWTH;
    const uint64_t begun = ctx->report.work;
    const cutset cut = choose_cutset(p, pr, o, budget, INFINITY);
    const uint64_t before = ctx->report.work;
    bounds[1] = least(bounds[1], loosened(weighted_bound(p, pr, o, NULL, budget), 1));
    if (heavy) bounds[0] = greatest(bounds[0], loosened(sum_given(p, pr, &cut, heavy), -1));
    next_round = (double)(before - begun) + GROWTH * (double)(ctx->report.work - before);
    debug_log(ctx, "bounds on the sum: width %d, budget %.3g, log10 from %.6f to %.6f", o->width,
              budget, bounds[0], bounds[1]);
  }
}
