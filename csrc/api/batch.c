/* One query under many sets of assumptions. Whatever a strategy or a sum can keep from one case to
 * the next is kept; a case's answer is the same as if it had been asked alone. */
#include "api/cases.h"
#include "api/delivery.h"
#include "strategies/registry.h"
#include "strategies/total.h"

/* A case's models are drawn in growing lots up to this size, so that a large k reserves little. */
enum { LARGEST_LOT = 1024 };

typedef struct batch {
  wme_batch public;
  context ctx;
  pool memory;
  const formula *formula;
  const wme_query *query;
  const wme_cases *cases;
  wme_answer *answers;

  task task;
  layout layout;
  case_reader reader;
  ints rows;
  VECTOR(double) log10_weights;
  total_solver total_solver;
  delivery delivery;
  wme_answer *answer; /* of the case at hand */
} batch;

static void find_total(void *argument) {
  batch *b = argument;
  const int32_t lane = sum_case(&b->reader, b->answer - b->answers);
  /* A case that leaves the range of one circuit would leave that of a second as well. */
  b->total_solver.compiled |= b->reader.circuit != NULL;
  b->answer->log10_total =
      lane >= 0 ? circuit_log10_total(b->reader.circuit, lane)
                : total_solver_run(&b->total_solver, &b->task, b->cases->totals == WME_TOTALS_ALL);
}

static void begin_search(batch *b, double log10_threshold, double log10_mass) {
  task_set_threshold(&b->task, log10_threshold);
  b->task.log10_mass = log10_mass;
  delivery_begin(&b->delivery);
}

static void collect(void *argument) {
  batch *b = argument;
  const size_t columns = b->layout.columns;
  for (size_t room = 1; !b->delivery.ended; room += room < LARGEST_LOT ? room : 0) {
    RESERVE(&b->memory, b->rows, room * columns + 1);
    RESERVE(&b->memory, b->log10_weights, room);
    const size_t count = delivery_draw(&b->delivery, room, b->rows.at + b->rows.size,
                                       b->log10_weights.at + b->log10_weights.size);
    b->rows.size += count * columns;
    b->log10_weights.size += count;
  }
}

static void search(batch *b, double log10_threshold, double log10_mass) {
  const wme_report *report = &b->ctx.report;
  begin_search(b, log10_threshold, log10_mass);
  const bool kept_all = context_run(&b->ctx, collect, b) == WME_OK;
  b->answer->status = report->status;
  b->answer->models = report->models;
  b->answer->proved = report->proved;
  b->answer->log10_bound = report->log10_bound;
  if (!kept_all && report->proved == report->models)
    b->answer->log10_bound = least(report->log10_bound, b->delivery.stream.log10_given);
  if (report->status != WME_OK) stream_discard(&b->delivery.stream);
}

/* After a threshold has left nothing: whether there is any model at all. */
static bool has_a_model(batch *b) {
  const int64_t k = b->task.k;
  b->task.k = 1;
  stream_discard(&b->delivery.stream);
  begin_search(b, -INFINITY, INFINITY);
  const bool any = delivery_draw(&b->delivery, 1, NULL, NULL) || b->ctx.report.status != WME_OK;
  stream_discard(&b->delivery.stream);
  b->task.k = k;
  return any;
}

static void answer_case(batch *b) {
  const wme_cases *cases = b->cases;
  wme_answer *a = b->answer;
  *a = (wme_answer){.satisfiable = true, .log10_total = NAN, .log10_bound = INFINITY};
  if (b->ctx.report.status == WME_INTERRUPTED) {
    a->status = WME_INTERRUPTED;
    return;
  }
  double log10_threshold = b->query->log10_threshold, log10_mass = b->query->log10_mass;
  const bool by_share =
      cases->log10_share_threshold > -INFINITY || cases->log10_share_mass < INFINITY;
  if (by_share) {
    a->status = context_run(&b->ctx, find_total, b);
    a->satisfiable = a->log10_total != -INFINITY;
    if (a->status != WME_OK || !a->satisfiable) return;
    log10_threshold = greatest(log10_threshold, a->log10_total + cases->log10_share_threshold);
    log10_mass = least(log10_mass, a->log10_total + cases->log10_share_mass);
  }
  search(b, log10_threshold, log10_mass);
  if (a->status != WME_OK || by_share) return;

  const bool unlimited = log10_threshold == -INFINITY && b->task.k;
  if (cases->totals != WME_TOTALS_NONE && (a->models || !unlimited)) {
    const wme_status status = context_run(&b->ctx, find_total, b);
    if (cases->totals == WME_TOTALS_ALL) a->status = status;
  }
  if (!a->models)
    a->satisfiable =
        !unlimited && (isnan(a->log10_total) ? has_a_model(b) : a->log10_total > -INFINITY);
  if (!a->satisfiable) a->log10_total = -INFINITY;
}

static void answer_all(void *argument) {
  batch *b = argument;
  const wme_cases *cases = b->cases;
  pool *p = &b->memory;
  b->task = task_from_query(p, b->formula, b->query);
  b->task.ordered = true;
  b->layout = layout_new(p, &b->task, b->query->rows);
  b->total_solver.memory = pool_new(p);
  b->delivery =
      (delivery){.stream = {p, &b->task, .strategy = strategy_for(&b->task, b->query->strategy)},
                 .layout = &b->layout};
  if (isnan(cases->log10_share_threshold) || isnan(cases->log10_share_mass))
    context_stop(&b->ctx, WME_INVALID);
  b->reader = case_reader_new(p, &b->task, cases);
  b->reader.asked = b->task.sum_hidden ? b->task.shown : NULL;

  for (int64_t i = 0; i < cases->count; i++) {
    b->answer = &b->answers[i];
    take_case(&b->reader, i);
    context_restart_clock(&b->ctx);
    answer_case(b);
  }
  b->public =
      (wme_batch){b->layout.columns, b->log10_weights.size, b->rows.at, b->log10_weights.at};
}

wme_status wme_batch_run(const wme_formula *f, const wme_query *query, const wme_cases *cases,
                         wme_answer *answers, wme_batch **result) {
  batch *b = malloc(sizeof *b);
  *result = NULL;
  if (!b) return WME_MEMORY_LIMIT;
  *b = (batch){.formula = f, .query = query, .cases = cases, .answers = answers};
  context_init(&b->ctx, &query->limits);
  pool_init(&b->memory, &b->ctx);
  const wme_status status = context_run(&b->ctx, answer_all, b);
  if (status == WME_OK)
    *result = &b->public;
  else
    wme_batch_free(&b->public);
  return status;
}

void wme_batch_free(wme_batch *public) {
  if (!public) return;
  pool_clear(&((batch *)public)->memory);
  free(public);
}
