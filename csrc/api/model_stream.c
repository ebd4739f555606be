#include "api/model_stream.h"

#include <string.h>

#include "model/unrounded.h"
#include "strategies/noisy_max.h"

/* A band may hold any number of ties, so its search has a budget. With a unit this fine or finer,
 * in log10, that is a share of the other work; with a coarser one, a multiple of it and 0.1 s. */
static const double FINE_LOG10_UNIT = 1e-10, FINE_BAND_SHARE = 0.25, COARSE_BAND_SHARE = 4;
static const double COARSE_BAND_WORK = 1e8;
/* For the same reason, the models that are held back take no more bytes than this, and no more than
 * a share of those that are left. */
static const double MOST_HELD_BYTES = 1 << 22, HELD_SHARE = 0.125;

static size_t row_width(const model_stream *s) { return (size_t)s->task->formula->domains; }
static double log10_floor(const model_stream *s) { return s->window.formula->log10_floor; }
static bool needs_band(const task *t) { return rounding_matters(&t->scale); }
/* The named strategy cannot search noisy tables. */
static const strategy *searcher(const model_stream *s) {
  return s->window.formula->noisy ? &NOISY_MAX : s->strategy;
}
static bool is_coarse(const task *t) {
  return needs_band(t) && 1 / t->scale.per_log10 > FINE_LOG10_UNIT;
}

/* An unordered task has just one window, which must therefore reach down to its threshold. */
static const formula *first_version(const model_stream *s) {
  const task *t = s->task;
  const formula *f = s->whole;
  while (!t->sum_hidden && f->finer && (t->ordered || !meets_threshold(t, f->finer->log10_floor)))
    f = f->finer;
  return f;
}

static const formula *coarser_version(const model_stream *s) {
  const formula *f = s->whole;
  while (f->finer != s->window.formula) f = f->finer;
  return f;
}

static void set_window(model_stream *s, const formula *f, double log10_ceiling) {
  task *window = &s->window;
  *window = *s->task;
  window->log10_threshold = greatest(window->log10_threshold, f->log10_floor);
  task_use_formula(window, f);
  const bool band = window->ordered && !window->sum_hidden && needs_band(window);
  window->k += band && window->k < INT64_MAX;
  window->open_ended = band || (!window->sum_hidden && s->whole->finer);
  s->log10_ceiling = log10_ceiling;
  s->drawn = 0;
}

void stream_discard(model_stream *s) {
  s->search = NULL;
  if (s->search_memory) pool_clear(s->search_memory);
}

void stream_begin(model_stream *s) {
  const task *t = s->task;
  s->whole = t->formula;
  set_window(s, s->whole, INFINITY);
  const bool reusable = s->search && s->strategy->restart && !t->formula->noisy &&
                        !t->formula->finer && !is_coarse(t);
  if (!reusable || !s->strategy->restart(s->search)) {
    stream_discard(s);
    s->whole = NULL;
  }
  s->log10_undrawn = task_log10_ceiling(t);
  s->log10_latest = -INFINITY;
  s->log10_given = INFINITY;
  s->exhausted = false;
  s->given = s->accepted = 0;
  s->mass = s->work = s->band_work = 0;
  s->held.size = s->rows.size = s->free_rows.size = 0;
}

/* The task's formula, or a version for its assumptions that is easier to search. */
static const formula *formula_to_search(const model_stream *s) {
  const task *t = s->task;
  if (t->formula->noisy) {
    const formula *ordinary = noisy_as_ordinary(s->formula_memory, t, s->strategy);
    if (!ordinary) pool_clear(s->formula_memory);
    return ordinary ? ordinary : t->formula;
  }
  /* An extreme weight that they force is in every model, and need not coarsen the unit. */
  if (!t->sum_hidden && t->assumption_count && is_coarse(t))
    return formula_given(s->formula_memory, t->formula, t->assumptions, t->assumption_count);
  return t->formula;
}

static void begin_first_window(model_stream *s) {
  if (!s->formula_memory) s->formula_memory = pool_new(s->memory);
  pool_clear(s->formula_memory);
  s->whole = formula_to_search(s);
  set_window(s, first_version(s), INFINITY);
}

static void open_search(model_stream *s) {
  if (!s->latest) s->latest = NEW(s->memory, int32_t, row_width(s));
  if (!s->search_memory) s->search_memory = pool_new(s->memory);
  if (!s->whole) begin_first_window(s);
  pool *p = s->search_memory;
  task *window = &s->window;
  if (window->sum_hidden && !window->formula->noisy)
    *window = *unrounded_task(p, window, barren_tables(p, window, window->shown));
  debug_log(window->ctx, "search for models: %s, with costs rounded by up to %.3g in log10",
            searcher(s)->name, window->scale.log10_rounding);
  s->search = searcher(s)->open(p, window);
}

static void end_window(model_stream *s) {
  const double floor = log10_floor(s);
  s->exhausted = floor == -INFINITY || !meets_threshold(s->task, floor);
  s->log10_undrawn = s->exhausted ? -INFINITY : floor;
  if (s->exhausted) return;
  stream_discard(s);
  set_window(s, coarser_version(s), floor);
}

static double weigh_latest(const model_stream *s, cost c) {
  return s->window.scale.unrounded ? cost_to_log10(&s->window.scale, c)
                                   : model_log10_weight(s->whole, s->latest);
}

/* The most that a model of this cost can weigh. */
static double log10_most(const model_stream *s, cost c) {
  return cost_to_log10(&s->window.scale, c) + s->window.scale.log10_rounding;
}

/* Takes one step of the search, or pauses after about this much work. A wanted model is left in
 * `latest`. */
static void draw(model_stream *s, double most_work) {
  const task *t = s->task;
  if (!s->search) open_search(s);
  spend(t->ctx, 10 + row_width(s) + 4 * (uint64_t)t->formula->tables);
  t->ctx->pause_at = most_work < INFINITY ? t->ctx->report.work + (uint64_t)most_work : NEVER;
  cost c;
  const step taken = searcher(s)->next(s->search, s->latest, &c);
  if (taken == STEP_DONE) end_window(s);
  if (taken != STEP_MODEL) return;

  const double log10_weight = weigh_latest(s, c);
  if (t->ordered) s->log10_undrawn = least(s->log10_undrawn, log10_most(s, c));
  s->exhausted = ++s->drawn == s->window.k && !s->window.open_ended;
  if (log10_weight <= log10_floor(s) || log10_weight > s->log10_ceiling ||
      !meets_threshold(t, log10_weight))
    return;
  s->log10_latest = log10_weight;
  s->accepted++;
  if (t->log10_mass < INFINITY) s->mass += pow(10, log10_weight - t->log10_mass);
  t->ctx->report.log10_best = greatest(t->ctx->report.log10_best, log10_weight);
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
  s->given++;
  return states;
}

/* Whether the best model in hand is to be given without looking any further. */
static bool is_settled(const model_stream *s) {
  const double best = log10_best_in_hand(s);
  if (s->exhausted) return true;
  if (best == -INFINITY) return false;
  if (!s->task->ordered || best + log10_noise(best) >= s->log10_undrawn) return true;
  const double bytes =
      (double)(s->held.size * (row_width(s) * sizeof(int32_t) + sizeof(heap_entry)));
  return bytes > least(MOST_HELD_BYTES, HELD_SHARE * (double)bytes_left(s->task->ctx));
}

static bool has_all_that_is_asked(const model_stream *s, size_t asked) {
  const size_t in_hand = s->held.size + (s->log10_latest > -INFINITY);
  return in_hand >= asked ||
         (in_hand && (s->accepted >= s->task->k || s->mass >= 1 - LOG10_TOLERANCE));
}

static double band_work_left(const model_stream *s) {
  if (!needs_band(&s->window)) return 0;
  return (is_coarse(&s->window) ? COARSE_BAND_SHARE * s->work + COARSE_BAND_WORK
                                : FINE_BAND_SHARE * s->work) -
         s->band_work;
}

const int32_t *stream_next(model_stream *s, size_t asked, double *log10_weight) {
  const uint64_t *clock = &s->task->ctx->report.work;
  while (!is_settled(s)) {
    const bool in_band = has_all_that_is_asked(s, asked);
    const double most_work = in_band ? band_work_left(s) : INFINITY;
    if (most_work < 1) break;
    if (s->log10_latest > -INFINITY) hold_latest(s);
    const uint64_t before = *clock;
    draw(s, most_work);
    *(in_band ? &s->band_work : &s->work) += (double)(*clock - before);
  }
  return give(s, log10_weight);
}

/* A bound on the models that the strategy has neither given nor salvaged. */
static double log10_unseen(const model_stream *s) {
  if (!s->search || s->exhausted) return s->log10_undrawn;
  return least(s->log10_undrawn,
               greatest(log10_most(s, searcher(s)->bound(s->search)), log10_floor(s)));
}

const int32_t *stream_salvage(model_stream *s, double *log10_weight, bool *proved) {
  double unseen = log10_unseen(s);
  for (cost c; s->search && !s->exhausted && s->log10_latest == -INFINITY &&
               searcher(s)->salvage(s->search, s->latest, &c);) {
    const double found = weigh_latest(s, c);
    if (found <= s->log10_ceiling && meets_threshold(s->task, found)) s->log10_latest = found;
    unseen = log10_unseen(s);
  }
  const double best = log10_best_in_hand(s);
  const double slack = needs_band(&s->window) ? 0 : 2 * s->window.scale.log10_rounding;
  *proved = !s->task->ordered || s->exhausted || best + slack + log10_noise(best) >= unseen;
  return give(s, log10_weight);
}

double stream_bound(const model_stream *s) {
  /* The strategy may have dropped models below the threshold, and those that the k best outweigh.
   */
  const double dropped =
      greatest(s->task->log10_threshold,
               s->given < s->task->k ? -INFINITY : s->log10_given + s->window.scale.log10_rounding);
  const double bound = greatest(greatest(log10_unseen(s), log10_best_in_hand(s)), dropped);
  return isfinite(bound) ? bound + LOG10_TOLERANCE + log10_noise(bound) : bound;
}
