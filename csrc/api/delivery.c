#include "api/delivery.h"

/* Keeps a stop prompt however many models are waiting. */
enum { MOST_SALVAGED_STATES = 1 << 22 };

void delivery_begin(delivery *d) {
  const task *t = d->stream.task;
  wme_report *report = &t->ctx->report;
  stream_begin(&d->stream);
  report->status = WME_OK;
  report->strategy = d->stream.strategy->name;
  report->models = report->proved = 0;
  report->log10_best = -INFINITY;
  report->log10_bound = d->stream.log10_undrawn;
  d->mass = 0;
  d->salvaged = 0;
  d->ended = t->k == 0;
}

typedef struct draw {
  delivery *d;
  size_t capacity, count;
  int32_t *rows;
  double *log10_weights;
} draw;

/* No model, which is NULL, ends the delivery. */
static void deliver(draw *w, const int32_t *states, double log10_weight, bool proved) {
  delivery *d = w->d;
  const task *t = d->stream.task;
  wme_report *report = &t->ctx->report;
  if (!states) {
    d->ended = true;
    return;
  }
  if (w->rows) layout_write(d->layout, t->formula, states, w->rows + w->count * d->layout->columns);
  if (w->log10_weights) w->log10_weights[w->count] = log10_weight;
  w->count++;
  report->proved += proved && report->proved == report->models;
  report->log10_best = greatest(report->log10_best, log10_weight);
  if (t->log10_mass < INFINITY) d->mass += pow(10, log10_weight - t->log10_mass);
  d->ended = ++report->models == t->k || d->mass >= 1 - LOG10_TOLERANCE;
}

static void draw_proved(void *argument) {
  draw *w = argument;
  while (w->count < w->capacity && !w->d->ended) {
    double log10_weight = 0;
    const int32_t *states = stream_next(&w->d->stream, w->capacity - w->count, &log10_weight);
    deliver(w, states, log10_weight, true);
  }
}

static void draw_salvaged(void *argument) {
  draw *w = argument;
  delivery *d = w->d;
  const int64_t most = 1 + MOST_SALVAGED_STATES / (1 + d->stream.task->formula->domains);
  while (w->count < w->capacity && !d->ended) {
    double log10_weight = 0;
    bool proved = false;
    const int32_t *states =
        d->salvaged++ < most ? stream_salvage(&d->stream, &log10_weight, &proved) : NULL;
    deliver(w, states, log10_weight, proved);
  }
}

static void finish_stopped(draw *w) {
  delivery *d = w->d;
  context *ctx = d->stream.task->ctx;
  if (d->ended) return;
  const wme_status reason = ctx->report.status;
  ctx->next_poll = NEVER;
  const double before = stream_bound(&d->stream);
  const bool intact = context_run(ctx, draw_salvaged, w) == WME_OK;
  d->ended |= !intact;
  ctx->next_poll = 0;
  ctx->report.status = reason;
  ctx->report.log10_bound = intact ? stream_bound(&d->stream) : before;
}

size_t delivery_draw(delivery *d, size_t capacity, int32_t *rows, double *log10_weights) {
  context *ctx = d->stream.task->ctx;
  draw w = {d, capacity, 0, rows, log10_weights};
  if (!d->ended && ctx->report.status == WME_OK)
    ctx->report.status = context_run(ctx, draw_proved, &w);
  if (ctx->report.status != WME_OK) finish_stopped(&w);
  return w.count;
}
