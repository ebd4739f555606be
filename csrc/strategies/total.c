#include "strategies/total.h"

#include "components/semiring_sum.h"
#include "preprocess/preprocess.h"

/* About two seconds of summing, and a fifth of that to look for an order that fits. */
static const double AFFORDABLE_CELLS = 6e8, ORDERING_WORK = 2e8;
/* A quarter of a second for search, which either takes a formula apart quickly or not at all. */
enum { SEARCH_WORK = 1 << 28 };
/* Further trials never shrink a first order of this many cells to one that fits. */
static const double HOPELESS_CELLS = 0x1p50;
/* A sum frees its tables as it goes, so it can pass over more cells than memory holds bytes. */
static const double CELLS_PER_FREE_BYTE = 16;

typedef struct summing {
  pool *memory;
  const task *task;
  bool insist;
  cost total; /* NaN until known */
} summing;

static void sum_by_elimination(void *argument) {
  summing *s = argument;
  problem *pr = preprocess(s->memory, s->task, SUM)->problem;
  if (pr->constant < FORBIDDEN) {
    orderer *o = orderer_new(s->memory, problem_graph(s->memory, pr), (order_rules){0});
    if (orderer_improve(o, 0)->total > HOPELESS_CELLS) return;
    const order *best = orderer_improve(o, s->insist ? 10 * ORDERING_WORK : ORDERING_WORK);
    const double most =
        s->insist ? CELLS_PER_FREE_BYTE * (double)bytes_left(s->task->ctx) : AFFORDABLE_CELLS;
    debug_log(s->task->ctx, "sum by elimination: width %d, %.3g cells, budget %.3g", best->width,
              best->total, most);
    if (best->total > scaled(s->task->ctx, most, 100)) return;
    problem_follow(pr, best);
    for (int32_t i = 0; i < best->count; i++) problem_eliminate(pr, best->vertices[i]);
  }
  s->total = pr->constant;
}

/* Search sums what elimination cannot when zeros cut the problem apart as it goes. */
static void sum_by_search(void *argument) {
  summing *s = argument;
  const formula *f = s->task->formula;
  double log10_total;
  debug_log(s->task->ctx, "sum by search with components");
  if (total_by_components(s->memory, s->task, s->insist ? NEVER : SEARCH_WORK, &log10_total))
    s->total = (f->log10_offset - log10_total) * f->per_log10;
}

cost total_solver_run(total_solver *s, const task *projected, bool insist) {
  task t = *projected;
  t.shown = NULL;
  if (!s->planned) s->plan = plan_if_small(s->memory, &t, SUM);
  s->planned = true;
  if (s->plan) {
    translate_assumptions(&t, plan_problem(s->plan)->unary);
    return plan_run(s->plan);
  }
  if (!s->scratch) s->scratch = pool_new(s->memory);
  pool_clear(s->scratch);
  summing job = {s->scratch, &t, insist, NAN};
  context_try(t.ctx, 1, sum_by_elimination, &job);
  pool_clear(s->scratch);
  if (isnan(job.total) && (insist || t.formula->constrained))
    context_try(t.ctx, 1, sum_by_search, &job);
  pool_clear(s->scratch);
  if (isnan(job.total)) context_stop(t.ctx, insist ? WME_MEMORY_LIMIT : WME_TOO_HARD);
  return job.total;
}
