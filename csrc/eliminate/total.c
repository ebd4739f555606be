#include "eliminate/total.h"

#include "decompose/count.h"
#include "eliminate/reduce.h"

/* About two seconds of summing, and a fifth of that to look for an order that fits. */
static const double AFFORDABLE_CELLS = 6e8, ORDERING_WORK = 2e8;
enum { SEARCH_WORK = 1 << 28 };

typedef struct summing {
  pool *memory;
  const task *task;
  bool insist;
  cost total; /* NaN until known */
} summing;

static void sum_by_elimination(void *argument) {
  summing *s = argument;
  problem *pr = reduce(s->memory, s->task, true)->problem;
  if (pr->constant < FORBIDDEN) {
    orderer *o = orderer_new(s->memory, problem_graph(s->memory, pr), (order_rules){0});
    if (orderer_improve(o, 0)->total > 0x1p50) return;
    const order *best = orderer_improve(o, s->insist ? 10 * ORDERING_WORK : ORDERING_WORK);
    const double most = s->insist ? 16.0 * (double)bytes_left(s->task->ctx) : AFFORDABLE_CELLS;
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
  if (decompose_total(s->memory, s->task, s->insist ? UINT64_MAX / 2 : SEARCH_WORK, &log10_total))
    s->total = (f->log10_offset - log10_total) * f->per_log10;
}

cost summer_total(summer *s, const task *projected, bool insist) {
  task t = *projected;
  t.shown = NULL;
  if (!s->planned) s->plan = plan_if_small(s->memory, &t, true);
  s->planned = true;
  if (s->plan) {
    lower_assumptions(&t, plan_problem(s->plan)->unary);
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
