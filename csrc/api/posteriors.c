/* The public call for the marginals of many cases. */
#include "model/unrounded.h"
#include "strategies/marginals.h"

typedef struct call {
  pool memory;
  const formula *formula;
  const wme_query *query;
  const wme_cases *cases;
  wme_status *statuses;
  double *log10_totals, *shares;

  pool *case_memory;
  task task;
  marginals found;
} call;

static void answer_case(void *argument) {
  call *c = argument;
  find_marginals(c->case_memory, &c->task, &c->found);
}

static void take_assumptions(call *c, ints *assumptions, int64_t index) {
  assumptions->size = c->query->assumption_count;
  for (int64_t i = c->cases->starts[index]; i < c->cases->starts[index + 1]; i++) {
    if (!is_literal(c->formula, c->cases->assumptions[i])) context_stop(c->memory.ctx, WME_INVALID);
    PUSH(&c->memory, *assumptions, c->cases->assumptions[i]);
  }
  c->task.assumptions = assumptions->at;
  c->task.assumption_count = assumptions->size;
}

static void answer_all(void *argument) {
  call *c = argument;
  pool *p = &c->memory;
  const formula *f = c->formula;
  if (!starts_are_valid(c->cases->starts, c->cases->count)) context_stop(p->ctx, WME_INVALID);
  c->task = task_from_query(p, f, c->query);
  bool *wanted = NEW(p, bool, f->domains);
  for (int32_t d = 0; d < f->spec_domains; d++) wanted[d] = !c->task.shown || c->task.shown[d];
  c->task.shown = NULL;
  c->task.sum_hidden = false;
  if (c->cases->count > 1 && !f->noisy) c->task = *unrounded_task(p, &c->task, NULL);
  c->found = (marginals){wanted, .shares = RAW(p, double, f->domain_starts[f->domains])};
  c->case_memory = pool_new(p);
  ints assumptions = {0};
  for (size_t i = 0; i < c->query->assumption_count; i++)
    PUSH(p, assumptions, c->query->assumptions[i]);

  double *column = c->shares;
  for (int64_t i = 0; i < c->cases->count; i++) {
    take_assumptions(c, &assumptions, i);
    context_restart_clock(p->ctx);
    c->found.log10_total = NAN;
    for (int32_t s = 0; s < f->domain_starts[f->domains]; s++) c->found.shares[s] = NAN;
    const bool interrupted = i && c->statuses[i - 1] == WME_INTERRUPTED;
    c->statuses[i] = interrupted ? WME_INTERRUPTED : context_run(p->ctx, answer_case, c);
    pool_clear(c->case_memory);
    c->log10_totals[i] = c->found.log10_total;
    for (int32_t d = 0; d < f->spec_domains; d++)
      for (int32_t s = f->domain_starts[d]; wanted[d] && s < f->domain_starts[d + 1]; s++)
        *column++ = c->found.shares[s];
  }
}

wme_status wme_posteriors(const wme_formula *f, const wme_query *query, const wme_cases *cases,
                          wme_status *statuses, double *log10_totals, double *shares) {
  context ctx;
  context_init(&ctx, &query->limits);
  call c = {.formula = f, query, cases, statuses, log10_totals, .shares = shares};
  pool_init(&c.memory, &ctx);
  const wme_status status = context_run(&ctx, answer_all, &c);
  pool_clear(&c.memory);
  return status;
}
