/* The public call for a formula's value in a semiring: satisfiability, the number of models, their
 * total weight, or their Pareto front. */
#include "api/layout.h"
#include "components/semiring_sum.h"
#include "model/unrounded.h"
#include "noisy/plain_form.h"
#include "strategies/total.h"

typedef struct job {
  wme_tally tally; /* first, so that the caller's pointer leads back here */
  context ctx;
  pool memory;
  const formula *formula;
  const wme_query *query;
  wme_semiring semiring;
  const formula *const *objectives;
  size_t objective_count;
} job;

static bool have_same_domains(const formula *a, const formula *b) {
  if (a->domains != b->domains) return false;
  for (int32_t d = 0; d < a->domains; d++)
    if (domain_size(a, d) != domain_size(b, d)) return false;
  for (int32_t state = 0; state < a->domain_starts[a->domains]; state++)
    if (a->state_literals[state] != b->state_literals[state]) return false;
  return true;
}

static void find_front(job *j, pool *scratch, task t) {
  const formula *f = t.formula;
  const size_t count = j->objective_count;
  for (size_t i = 0; i < count; i++)
    if (!have_same_domains(f, j->objectives[i])) context_stop(&j->ctx, WME_INVALID);
  const layout shape = layout_new(scratch, &t, j->query->rows);
  t.shown = NULL;
  /* The search only adds and compares these costs, so they need no rounding. */
  const task *unrounded = unrounded_task(scratch, &t, NULL);
  semiring *ring = pareto_new(scratch, unrounded->formula, j->objectives, count);
  value *front = semiring_sum(scratch, unrounded, ring);
  const size_t points = pareto_finish(ring, front, LOG10_TOLERANCE * unrounded->scale.per_log10);
  int32_t *rows = RAW(&j->memory, int32_t, points *shape.columns);
  double *log10_weights = RAW(&j->memory, double, points * (1 + count));
  int32_t *states = RAW(scratch, int32_t, f->domains);
  for (size_t point = 0; point < points; point++) {
    pareto_states(ring, view_of(front), point, states);
    layout_write(&shape, f, states, rows + point * shape.columns);
    for (size_t i = 0; i <= count; i++)
      log10_weights[point * (1 + count) + i] =
          model_log10_weight(i ? j->objectives[i - 1] : f, states);
  }
  j->tally = (wme_tally){
      .points = points, .columns = shape.columns, .rows = rows, .log10_weights = log10_weights};
}

/* Whether a model exists does not depend on how helpers are weighed, but maxima do. */
static task without_noisy_tables(pool *p, task t, wme_semiring ring) {
  t.sum_hidden = false;
  const reduction *r = reduce_noisy(p, &t, NULL);
  if (ring == WME_BOOLEAN || ring == WME_COUNTING) {
    t = *plain_task(p, r);
    t.sum_hidden = false;
  } else {
    task_use_formula(&t, expanded_or_stop(p, r));
  }
  return t;
}

static void run(void *argument) {
  job *j = argument;
  pool *scratch = pool_new(&j->memory);
  task t = task_from_query(scratch, j->formula, j->query);
  j->ctx.report.strategy = "decompose";
  const bool is_total = j->semiring == WME_SUM_PRODUCT && !t.shown;
  if (t.formula->noisy && !is_total) t = without_noisy_tables(scratch, t, j->semiring);
  if (j->semiring == WME_PARETO) {
    find_front(j, scratch, t);
  } else if (is_total) {
    j->tally.log10_sum = total_solver_run(&(total_solver){.memory = scratch}, &t, true);
  } else if (j->semiring == WME_SUM_PRODUCT) {
    total_by_components(scratch, unrounded_task(scratch, &t, NULL), NEVER, &j->tally.log10_sum);
  } else {
    if (j->semiring == WME_BOOLEAN) t.shown = NEW(scratch, bool, t.formula->domains);
    const value *count = semiring_sum(scratch, &t, counting_new(scratch, t.formula));
    j->tally.digits = counting_digits(&j->memory, view_of(count), &j->tally.digit_count);
  }
  pool_free(scratch);
}

wme_status wme_count(const wme_formula *f, const wme_query *query, wme_semiring ring,
                     const wme_formula *const *objectives, size_t objective_count,
                     wme_report *report, wme_tally **tally) {
  job *j = malloc(sizeof *j);
  *tally = NULL;
  *report = (wme_report){.status = WME_MEMORY_LIMIT, .strategy = "", .bound = ""};
  if (!j) return WME_MEMORY_LIMIT;
  *j = (job){.formula = f,
             .query = query,
             .semiring = ring,
             .objectives = objectives,
             .objective_count = objective_count};
  context_init(&j->ctx, &query->limits);
  pool_init(&j->memory, &j->ctx);
  const wme_status status = context_run(&j->ctx, run, j);
  *report = j->ctx.report;
  report->seconds = context_seconds(&j->ctx);
  if (status == WME_OK)
    *tally = &j->tally;
  else
    wme_tally_free(&j->tally);
  return status;
}

void wme_tally_free(wme_tally *tally) {
  if (!tally) return;
  pool_clear(&((job *)tally)->memory);
  free(tally);
}
