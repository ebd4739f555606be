/* A checked query, in the terms that strategies use: costs and domains. */
#ifndef WME_MODEL_TASK_H
#define WME_MODEL_TASK_H

#include "model/formula.h"

typedef struct task {
  context *ctx;
  const formula *formula;

  size_t assumption_count;
  const int32_t *assumptions; /* may repeat or contradict one another */

  int64_t k;    /* at most this many models will be asked for; INT64_MAX for no limit */
  cost cutoff;  /* only models that cost no more are wanted; finite, and may be negative */
  bool ordered; /* when false, there is no k, and memory must not grow with the models found */

  const bool *shown; /* by domain; NULL when all are */
  bool sum_hidden;   /* a projected model weighs as much as all its extensions, not as its best */
  cost floor;        /* no model costs less: 0, unless sums make it negative */

  bool no_weight_pruning, no_relevant_priority, no_residual_backtracking;
} task;

/* Copies what it needs of `query` into `p`; stops with WME_INVALID if that is malformed. */
task task_from_query(pool *p, const formula *f, const wme_query *query);

/* Sets `cutoff` from a query's threshold. */
void task_set_threshold(task *t, double log10_threshold);

/* Weights this close, as log10, count as equal at a threshold or a mass. */
#define LOG10_TOLERANCE 1e-9

/* Tells the monitor of a model found, or of a lower bound on the models not yet delivered. */
static inline void report_model(const task *t, cost c) {
  wme_report *report = &t->ctx->report;
  report->log10_best = greatest(report->log10_best, cost_to_log10(t->formula, c));
}

static inline void report_bound(const task *t, cost c) {
  t->ctx->report.log10_bound = cost_to_log10(t->formula, c);
}

#endif
