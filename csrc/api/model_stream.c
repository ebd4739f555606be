#include "api/model_stream.h"

#include <string.h>

#include "model/unrounded.h"

/* Rounding below this, in log10, cannot change a posterior's eighth digit, and gets no band. */
static const double NEGLIGIBLE_ROUNDING = 4e-9;
/* A band may hold any number of ties, so its search has a budget. With a unit this fine or finer,
 * in log10, that is a share of the work done before; with a coarser one, a multiple and 0.1 s. */
static const double FINE_UNIT = 1e-10, FINE_BAND_SHARE = 0.25, COARSE_BAND_SHARE = 4;
static const double COARSE_BAND_WORK = 1e8;
/* For the same reason, the models that are held back take no more bytes than this, and no more than
 * a share of those that are left. */
static const double MOST_HELD_BYTES = 1 << 22, HELD_SHARE = 0.125;

static size_t row_width(const model_stream *s) { return (size_t)s->task->formula->domains; }
static double log10_floor(const model_stream *s) { return s->window.formula->log10_floor; }
static bool needs_band(const task *t) { return t->scale.log10_rounding > NEGLIGIBLE_ROUNDING; }

/* An unordered task has just one window, which must therefore reach down to its threshold. */
static const formula *first_version(const task *t) {
  const formula *f = t->formula;
  while (!t->sum_hidden && f->finer && (t->ordered || !meets_threshold(t, f->finer->log10_floor)))
    f = f->finer;
  return f;
}

static const formula *coarser_version(const task *t, const formula *current) {
  const formula *f = t->formula;
  while (f->finer != current) f = f->finer;
  return f;
}

static void set_window(model_stream *s, const formula *f, double log10_ceiling) {
  task *window = &s->window;
  *window = *s->task;
  window->log10_threshold = greatest(window->log10_threshold, f->log10_floor);
  task_use_formula(window, f);
  const bool band = window->ordered && !window->sum_hidden && needs_band(window);
  window->k += band && window->k < INT64_MAX;
  window->open_ended = band || (!window->sum_hidden && s->task->formula->finer);
  s->log10_ceiling = log10_ceiling;
  s->drawn = 0;
}

void stream_discard(model_stream *s) {
  s->search = NULL;
  if (s->search_memory) pool_clear(s->search_memory);
}

void stream_begin(model_stream *s) {
  const task *t = s->task;
  set_window(s, first_version(t), INFINITY);
  const bool reusable = s->search && s->strategy->restart && !t->sum_hidden && !t->formula->finer;
  if (!reusable || !s->strategy->restart(s->search)) stream_discard(s);
  s->log10_undrawn = task_log10_ceiling(t);
  s->log10_latest = -INFINITY;
  s->log10_given = INFINITY;
  s->accepted = 0;
  s->started = t->ctx->report.work;
  s->band_end = NEVER;
  s->drawn_enough = false;
  s->held.size = s->rows.size = s->free_rows.size = 0;
}

static void open_search(model_stream *s) {
  if (!s->latest) s->latest = NEW(s->memory, int32_t, row_width(s));
  if (!s->search_memory) s->search_memory = pool_new(s->memory);
  pool *p = s->search_memory;
  task *window = &s->window;
  if (window->sum_hidden)
    *window = *unrounded_task(p, window, barren_tables(p, window, window->shown));
  debug_log(window->ctx, "%s: costs are rounded by up to %.3g in log10", s->strategy->name,
            window->scale.log10_rounding);
  s->search = s->strategy->open(p, window);
}

static void end_window(model_stream *s) {
  const double floor = log10_floor(s);
  s->drawn_enough = floor == -INFINITY || !meets_threshold(s->task, floor);
  s->log10_undrawn = s->drawn_enough ? -INFINITY : floor;
  if (s->drawn_enough) return;
  stream_discard(s);
  set_window(s, coarser_version(s->task, s->window.formula), floor);
}

static double weigh_latest(const model_stream *s, cost c) {
  return s->task->sum_hidden ? cost_to_log10(&s->window.scale, c)
                             : model_log10_weight(s->task->formula, s->latest);
}

/* The most that a model of this cost can weigh. */
static double log10_most(const model_stream *s, cost c) {
  return cost_to_log10(&s->window.scale, c) + s->window.scale.log10_rounding;
}

/* Once k models are in hand, decides how much further to look. */
static void limit_band(model_stream *s) {
  const task *window = &s->window;
  const uint64_t now = window->ctx->report.work;
  const double work = (double)(now - s->started);
  const bool fine = 1 / window->scale.per_log10 <= FINE_UNIT;
  s->band_end =
      now + (uint64_t)(fine ? FINE_BAND_SHARE * work : COARSE_BAND_SHARE * work + COARSE_BAND_WORK);
  s->drawn_enough = !needs_band(window);
}

/* Takes one step of the search. A wanted model is left in `latest`. */
static void draw(model_stream *s) {
  const task *t = s->task;
  if (!s->search) open_search(s);
  spend(t->ctx, 10 + row_width(s) + 4 * (uint64_t)t->formula->tables);
  cost c;
  t->ctx->pause_at = s->band_end;
  const step taken = s->strategy->next(s->search, s->latest, &c);
  s->drawn_enough = t->ctx->report.work >= s->band_end;
  if (taken == STEP_DONE) end_window(s);
  if (taken != STEP_MODEL) return;

  const double log10_weight = weigh_latest(s, c);
  if (t->ordered) s->log10_undrawn = least(s->log10_undrawn, log10_most(s, c));
  s->drawn_enough |= ++s->drawn == s->window.k && !s->window.open_ended;
  if (log10_weight <= log10_floor(s) || log10_weight > s->log10_ceiling ||
      !meets_threshold(t, log10_weight))
    return;
  s->log10_latest = log10_weight;
  t->ctx->report.log10_best = greatest(t->ctx->report.log10_best, log10_weight);
  if (++s->accepted == t->k) limit_band(s);
}

/* A stop leaves the model in `latest`. */
static void hold_latest(model_stream *s) {
  const size_t width = row_width(s);
  RESERVE(s->memory, s->held, 1);
  if (!s->free_rows.size) {
    RESERVE(s->memory, s->rows, width + 1);
    RESERVE(s->memory, s->free_rows, s->held.size + 1);
    s->free_rows.at[s->free_rows.size++] = s->rows.size;
    s->rows.size += width;
  }
  const size_t row = s->free_rows.at[--s->free_rows.size];
  memcpy(s->rows.at + row, s->latest, width * sizeof *s->latest);
  heap_push(s->memory, &s->held, (heap_entry){-s->log10_latest, s->accepted, row});
  s->log10_latest = -INFINITY;
}

static double log10_best_held(const model_stream *s) { return -heap_least_key(&s->held); }
static double log10_best_in_hand(const model_stream *s) {
  return greatest(log10_best_held(s), s->log10_latest);
}

/* Gives the best of `latest` and the held models. Among equals, the earliest goes first. */
static const int32_t *give(model_stream *s, double *log10_weight) {
  double best = log10_best_in_hand(s);
  if (best == -INFINITY) return NULL;
  const int32_t *states = s->latest;
  if (log10_best_held(s) == best) {
    const size_t row = heap_pop(&s->held).item;
    s->free_rows.at[s->free_rows.size++] = row;
    states = s->rows.at + row;
  } else {
    s->log10_latest = -INFINITY;
  }
  /* Equal products, multiplied in another order, can differ in their last digit. */
  if (s->task->ordered && best > s->log10_given && best - s->log10_given <= log10_noise(best))
    best = s->log10_given;
  *log10_weight = s->log10_given = best;
  return states;
}

static bool may_give(const model_stream *s) {
  const double best = log10_best_in_hand(s);
  if (s->drawn_enough) return true;
  if (best == -INFINITY) return false;
  if (!s->task->ordered || best + log10_noise(best) >= s->log10_undrawn) return true;
  const double bytes =
      (double)(s->held.size * (row_width(s) * sizeof(int32_t) + sizeof(heap_entry)));
  return bytes > least(MOST_HELD_BYTES, HELD_SHARE * (double)bytes_left(s->task->ctx));
}

const int32_t *stream_next(model_stream *s, double *log10_weight) {
  while (!may_give(s)) {
    if (s->log10_latest > -INFINITY) hold_latest(s);
    draw(s);
  }
  return give(s, log10_weight);
}

/* A bound on the models that the strategy has neither given nor salvaged. */
static double log10_unseen(const model_stream *s) {
  if (!s->search || s->drawn_enough) return s->log10_undrawn;
  return least(s->log10_undrawn,
               greatest(log10_most(s, s->strategy->bound(s->search)), log10_floor(s)));
}

const int32_t *stream_salvage(model_stream *s, double *log10_weight, bool *proved) {
  double unseen = log10_unseen(s);
  for (cost c; s->search && !s->drawn_enough && s->log10_latest == -INFINITY &&
               s->strategy->salvage(s->search, s->latest, &c);) {
    const double found = weigh_latest(s, c);
    if (found <= s->log10_ceiling && meets_threshold(s->task, found)) s->log10_latest = found;
    unseen = log10_unseen(s);
  }
  const double best = log10_best_in_hand(s);
  const double slack = needs_band(&s->window) ? 0 : 2 * s->window.scale.log10_rounding;
  *proved = !s->task->ordered || s->drawn_enough || best + slack + log10_noise(best) >= unseen;
  return give(s, log10_weight);
}

double stream_bound(const model_stream *s) {
  /* Models that the threshold let the strategy drop were not given either. */
  const double bound =
      greatest(greatest(log10_unseen(s), log10_best_in_hand(s)), s->task->log10_threshold);
  return isfinite(bound) ? bound + LOG10_TOLERANCE + log10_noise(bound) : bound;
}
