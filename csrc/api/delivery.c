#include "api/delivery.h"

/* Keeps a stop prompt however many models are waiting. */
enum { MOST_SALVAGED_STATES = 1 << 22 };

layout layout_new(pool *p, const task *t, wme_rows rows) {
  const formula *f = t->formula;
  const bool literals = rows == WME_ROWS_LITERALS;
  const int32_t candidates = literals ? f->variables : f->spec_domains;
  int32_t *domains = RAW(p, int32_t, candidates), *variables = RAW(p, int32_t, candidates);
  size_t columns = 0;
  for (int32_t i = 0; i < candidates; i++) {
    domains[columns] = literals ? f->domain_of[i] : i;
    variables[columns] = i + 1;
    columns += !t->shown || t->shown[domains[columns]];
  }
  return (layout){columns, domains, literals ? variables : NULL,
                  .plain = literals && !t->shown && !f->spec_domains};
}

void layout_write(const layout *shape, const formula *f, const int32_t *states,
                  int32_t *restrict row) {
  const layout l = *shape;
  if (l.plain)
    for (int32_t i = 0; i < (int32_t)l.columns; i++) row[i] = states[i] ? -i - 1 : i + 1;
  else if (l.variables)
    for (size_t i = 0; i < l.columns; i++) {
      const int32_t v = l.variables[i];
      row[i] = literal_holds(f, v, states[l.domains[i]]) ? v : -v;
    }
  else
    for (size_t i = 0; i < l.columns; i++) row[i] = states[l.domains[i]];
}

void delivery_begin(delivery *d) {
  wme_report *report = &d->task->ctx->report;
  report->status = WME_OK;
  report->strategy = d->strategy->name;
  report->models = report->proved = 0;
  report->log10_best = -INFINITY;
  report_bound(d->task, d->task->floor);
  if (!d->self) d->states = NULL;
  d->task->ctx->pause_at = NEVER;
  d->log10_last = INFINITY;
  d->mass = 0;
  d->salvaged = 0;
  d->ended = d->task->k == 0;
}

typedef struct draw {
  delivery *d;
  size_t capacity, count;
  int32_t *rows;
  double *log10_weights;
} draw;

static void deliver(draw *w, cost c, bool proved) {
  delivery *d = w->d;
  const task *t = d->task;
  wme_report *report = &t->ctx->report;
  double log10_weight =
      t->sum_hidden ? cost_to_log10(t->formula, c) : model_log10_weight(t->formula, d->states);
  if (log10_weight < d->log10_threshold - LOG10_TOLERANCE) return;
  /* Tied models can differ in the last digits; the order must not seem to. */
  if (t->ordered) d->log10_last = log10_weight = least(log10_weight, d->log10_last);

  if (w->rows)
    layout_write(d->layout, t->formula, d->states, w->rows + w->count * d->layout->columns);
  if (w->log10_weights) w->log10_weights[w->count] = log10_weight;
  w->count++;
  report->proved += proved && report->proved == report->models;
  report->log10_best = greatest(report->log10_best, log10_weight);
  if (d->log10_mass < INFINITY) d->mass += pow(10, log10_weight - d->log10_mass);
  d->ended = ++report->models == t->k || d->mass >= 1 - LOG10_TOLERANCE;
}

static void draw_proved(void *argument) {
  draw *w = argument;
  delivery *d = w->d;
  const formula *f = d->task->formula;
  if (!d->states) d->states = NEW(d->memory, int32_t, f->domains);
  if (!d->self) d->self = d->strategy->open(d->memory, d->task);
  while (w->count < w->capacity && !d->ended) {
    spend(d->task->ctx, 10 + (uint64_t)f->domains + 4 * (uint64_t)f->tables);
    cost c;
    const step s = d->strategy->next(d->self, d->states, &c);
    if (s == STEP_MODEL) deliver(w, c, true);
    if (s == STEP_DONE) d->ended = true;
  }
}

static void draw_salvaged(void *argument) {
  draw *w = argument;
  delivery *d = w->d;
  const int64_t most = 1 + MOST_SALVAGED_STATES / (1 + d->task->formula->domains);
  while (w->count < w->capacity && !d->ended) {
    const cost bound = d->strategy->bound(d->self);
    cost c;
    if (d->salvaged++ < most && d->strategy->salvage(d->self, d->states, &c))
      deliver(w, c, c <= bound || !d->task->ordered);
    else
      d->ended = true;
  }
}

static void finish_stopped(draw *w) {
  delivery *d = w->d;
  context *ctx = d->task->ctx;
  if (!d->self || !d->states) d->ended = true;
  if (d->ended) return;
  const wme_status reason = ctx->report.status;
  ctx->next_poll = NEVER;
  const cost before = d->strategy->bound(d->self);
  const bool intact = context_run(ctx, draw_salvaged, w) == WME_OK;
  d->ended |= !intact;
  ctx->next_poll = 0;
  ctx->report.status = reason;
  /* Models that the threshold let a strategy drop are undelivered too. */
  report_bound(d->task, least(intact ? d->strategy->bound(d->self) : before, d->task->cutoff));
  ctx->report.log10_bound += LOG10_TOLERANCE;
}

size_t delivery_draw(delivery *d, size_t capacity, int32_t *rows, double *log10_weights) {
  context *ctx = d->task->ctx;
  draw w = {d, capacity, 0, rows, log10_weights};
  if (!d->ended && ctx->report.status == WME_OK)
    ctx->report.status = context_run(ctx, draw_proved, &w);
  if (ctx->report.status != WME_OK) finish_stopped(&w);
  return w.count;
}
