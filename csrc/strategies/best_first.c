/* Sends a task down one of three roads. A small formula is eliminated as it stands, by a plan that
 * later cases of a batch run again. Any other is simplified for its assumptions and climbs the
 * ladder; under a projection its hidden variables go first or, if they cannot, `targets` searches.
 */
#include "strategies/best_first.h"

#include "eliminate/plan.h"
#include "eliminate/reduce.h"
#include "eliminate/simplify.h"
#include "rank/ranked.h"
#include "wide/ladder.h"
#include "wide/targets.h"

/* Hidden variables are eliminated at once within this many cells, or for each model wanted. */
static const double CHEAP_HIDDEN_CELLS = 1 << 23, HIDDEN_CELLS_PER_MODEL = 1 << 18;

typedef struct best_first {
  pool *memory;
  const task *task;
  bool started;

  plan *plan;
  ranked *ranked;

  reduction *reduction;
  ladder *ladder;

  const order *hidden_first;
  int32_t hidden_count;
  double hidden_cells, patience; /* `patience` is the work left for `targets` to prove a model */
  pool *targets_memory;
  targets *targets;
} best_first;

static void *open(pool *p, const task *t) {
  best_first *b = RAW(p, best_first, 1);
  *b = (best_first){p, t, .plan = t->ordered ? plan_if_small(p, t, false) : NULL};
  if (b->plan) b->ranked = ranked_new(p, t, plan_problem(b->plan), 0, NULL, 0);
  return b;
}

static bool restart(void *self) {
  best_first *b = self;
  b->started = false;
  return b->plan;
}

static void start_ladder(best_first *b) {
  problem *pr = b->reduction->problem;
  size_t hidden = 0;
  if (b->hidden_first) {
    problem_follow(pr, b->hidden_first);
    for (int32_t i = 0; i < b->hidden_count; i++)
      problem_eliminate(pr, b->hidden_first->vertices[i]);
    hidden = pr->buckets.size;
    pr->per_bit = pr->tolerance = 0;
    pr->position = NULL;
    simplify(pr, NULL);
  }
  if (pr->constant < FORBIDDEN) b->ladder = ladder_new(b->memory, b->task, pr, hidden);
}

static bool hidden_fit_memory(const best_first *b) {
  return b->hidden_cells * sizeof(cost) < (double)bytes_left(b->task->ctx);
}

static void start_projection(best_first *b) {
  problem *pr = b->reduction->problem;
  const bool *hidden = b->reduction->lowering->hidden;
  bool *shown = RAW(b->memory, bool, pr->variables);
  for (int32_t v = 0; v < pr->variables; v++) shown[v] = !hidden[v];
  orderer *o = orderer_new(b->memory, problem_graph(b->memory, pr), (order_rules){.late = shown});
  const order *found = b->hidden_first = orderer_improve(o, CHEAP_HIDDEN_CELLS / 4);
  for (; b->hidden_count < found->count && hidden[found->vertices[b->hidden_count]];
       b->hidden_count++)
    b->hidden_cells += found->cells[b->hidden_count];

  const double cheap =
      CHEAP_HIDDEN_CELLS + HIDDEN_CELLS_PER_MODEL * least((double)b->task->k, 1000);
  if (b->hidden_cells <= scaled(b->task->ctx, cheap, 0) && hidden_fit_memory(b)) {
    start_ladder(b);
    return;
  }
  pr->per_bit = 0; /* the plan is told what to sum */
  b->patience = hidden_fit_memory(b) ? scaled(b->task->ctx, 2, 500) * b->hidden_cells : INFINITY;
  b->targets_memory = pool_new(b->memory);
  b->targets = targets_new(b->targets_memory, b->task, pr, shown, hidden);
}

static void start(best_first *b) {
  const task *t = b->task;
  t->ctx->report.bound = "exact";
  if (b->plan) {
    ranked_clear(b->ranked);
    lower_assumptions(t, plan_problem(b->plan)->unary);
    ranked_seed(b->ranked, NULL, plan_run(b->plan));
    return;
  }
  b->reduction = reduce(b->memory, t, t->sum_hidden);
  if (b->reduction->problem->constant == FORBIDDEN) return;
  if (t->shown)
    start_projection(b);
  else
    start_ladder(b);
}

/* Gives up on `targets` if it proves nothing in the time that eliminating would have taken. */
static step next_of_targets(best_first *b, const int32_t **assignment, cost *c) {
  context *ctx = b->task->ctx;
  const uint64_t pause_at = ctx->pause_at, before = ctx->report.work;
  if (b->patience < (double)pause_at - (double)before)
    ctx->pause_at = before + (uint64_t)b->patience;
  const step s = targets_next(b->targets, assignment, c);
  ctx->pause_at = pause_at;
  b->patience = s == STEP_PAUSED ? b->patience - (double)(ctx->report.work - before) : INFINITY;
  if (b->patience >= 1) return s;
  b->started = false;
  b->targets = NULL;
  pool_free(b->targets_memory);
  b->reduction->problem->per_bit = b->task->sum_hidden ? b->task->formula->per_bit : 0;
  start_ladder(b);
  b->started = true;
  return STEP_PAUSED;
}

static bool give(const best_first *b, const int32_t *assignment, int32_t *states) {
  if (assignment && b->reduction) reduction_decode(b->reduction, assignment, states);
  for (int32_t d = 0; assignment && b->plan && d < b->task->formula->domains; d++)
    states[d] = assignment[d];
  return assignment;
}

static step next(void *self, int32_t *states, cost *c) {
  best_first *b = self;
  if (!b->started) {
    start(b);
    b->started = true;
    if (b->ladder && problem_remaining(b->reduction->problem) > SLOW_TO_ORDER) return STEP_PAUSED;
  }
  const int32_t *assignment = b->plan ? ranked_next(b->ranked, c) : NULL;
  if (b->targets && next_of_targets(b, &assignment, c) == STEP_PAUSED) return STEP_PAUSED;
  if (b->ladder && ladder_next(b->ladder, &assignment, c) == STEP_PAUSED) return STEP_PAUSED;
  return give(b, assignment, states) ? STEP_MODEL : STEP_DONE;
}

static bool salvage(void *self, int32_t *states, cost *c) {
  const best_first *b = self;
  if (!b->started) return false;
  return give(b,
              b->plan      ? ranked_next(b->ranked, c)
              : b->targets ? targets_salvage(b->targets, c)
              : b->ladder  ? ladder_salvage(b->ladder, c)
                           : NULL,
              states);
}

static cost bound(void *self) {
  const best_first *b = self;
  if (!b->started) return b->task->floor;
  return b->plan      ? ranked_least(b->ranked)
         : b->targets ? targets_bound(b->targets)
         : b->ladder  ? ladder_bound(b->ladder)
                      : FORBIDDEN;
}

double best_first_cells(const void *self) {
  const best_first *b = self;
  return b->ladder ? ladder_cells(b->ladder) : b->hidden_cells;
}

const strategy BEST_FIRST = {"best-first", open, next, salvage, bound, restart};
