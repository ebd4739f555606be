/* The public calls that sum over all models, or tell what that would take. */

#include "eliminate/conditioning.h"
#include "noisy/plain_form.h"
#include "preprocess/translate.h"
#include "strategies/total.h"
#include "strategies/total_bounds.h"

/* A fifth of a second, which someone who asks for a summary will wait. */
static const double WIDTH_WORK = 2e8;

typedef struct call {
  pool memory;
  const formula *formula;
  const wme_query *query;
  bool insist;
  double log10_total, cells;
  int32_t width;
  double *results;
} call;

static wme_status run_call(call *c, void (*body)(void *)) {
  context ctx;
  context_init(&ctx, &c->query->limits);
  pool_init(&c->memory, &ctx);
  const wme_status status = context_run(&ctx, body, c);
  pool_clear(&c->memory);
  return status;
}

static void find_total(void *argument) {
  call *c = argument;
  const task t = task_from_query(&c->memory, c->formula, c->query);
  c->log10_total = total_solver_run(&(total_solver){.memory = &c->memory}, &t, c->insist);
}

wme_status wme_total(const wme_formula *f, const wme_query *query, bool insist,
                     double *log10_total) {
  call c = {.formula = f, .query = query, .insist = insist, .log10_total = NAN};
  const wme_status status = run_call(&c, find_total);
  *log10_total = c.log10_total;
  return status;
}

static void find_bounds(void *argument) {
  call *c = argument;
  const task t = task_from_query(&c->memory, c->formula, c->query);
  bound_total(&c->memory, &t, c->results);
}

wme_status wme_total_bounds(const wme_formula *f, const wme_query *query, double *log10_bounds) {
  log10_bounds[0] = -INFINITY;
  log10_bounds[1] = INFINITY;
  return run_call(&(call){.formula = f, .query = query, .results = log10_bounds}, find_bounds);
}

static void find_width(void *argument) {
  call *c = argument;
  task t = task_from_query(&c->memory, c->formula, c->query);
  /* Chains have so many helpers that finding their full width could take many seconds. */
  const order_rules rules = {.give_up = t.formula->noisy ? HOPELESS_CELLS : 0, .thorough = true};
  if (t.formula->noisy) t = *plain_sum_task(&c->memory, &t, NULL);
  const order *best =
      problem_order(&c->memory, translate(&c->memory, &t)->problem, rules, WIDTH_WORK);
  c->width = best->width;
  c->cells = best->total;
}

wme_status wme_width(const wme_formula *f, const wme_limits *limits, int32_t *width,
                     double *cells) {
  call c = {.formula = f, .query = &(wme_query){.limits = *limits}};
  const wme_status status = run_call(&c, find_width);
  *width = c.width;
  *cells = c.cells;
  return status;
}
