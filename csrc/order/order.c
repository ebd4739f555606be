/* Keeps the best order of many trials. Long searches share their trials between threads. */
#include "order/order.h"

#include <math.h>
#include <string.h>

#include "base/parallel.h"
#include "order/min_fill.h"

/* Looking for a better order may cost this share of eliminating along the best one so far. */
static const double ORDERING_SHARE = 0.2;
/* Trials go in series, several side by side, if each series gets at least this much work. A series
 * cannot be stopped, so it gets no more than the second amount. */
static const double LEAST_SERIES_WORK = 1 << 19, MOST_SERIES_WORK = 1 << 23;
enum { SERIES = 6, MINIATURE_SERIES_WORK = 1 };

struct orderer {
  pool *memory;
  const graph *graph;
  order_rules rules;
  min_fill *min_fill;
  order best;
  uint64_t trials, work;

  order series_best[SERIES]; /* room for them is made when they are first needed */
  uint64_t series_length;
  bool one_by_one; /* the series did not fit in memory */
};

static void copy_order(order *to, const order *from) {
  memcpy(to->vertices, from->vertices, (size_t)from->count * sizeof *to->vertices);
  memcpy(to->cells, from->cells, (size_t)from->count * sizeof *to->cells);
  *to = (order){from->count, to->vertices, to->cells, from->total, from->width};
}

orderer *orderer_new(pool *p, const graph *g, order_rules rules) {
  orderer *o = NEW(p, orderer, 1);
  *o = (orderer){p, g, rules, min_fill_new(p, g, rules), .best = order_with_room(p, g->vertices)};
  return o;
}

static void run_series(pool *p, void *argument, size_t index) {
  orderer *o = argument;
  min_fill *m = min_fill_new(p, o->graph, o->rules);
  order *best = &o->series_best[index];
  for (uint64_t i = 0; i < o->series_length; i++) {
    const order *found = min_fill_trial(m, o->trials + index * o->series_length + i, best->total);
    if (found) copy_order(best, found);
  }
}

static void try_in_series(orderer *o, uint64_t length) {
  o->series_length = length;
  for (order *best = o->series_best; best < o->series_best + SERIES; best++) {
    if (!best->cells) *best = order_with_room(o->memory, o->graph->vertices);
    best->total = o->best.total;
  }
  o->one_by_one = !run_pooled_jobs(o->memory->ctx, SERIES, run_series, o);
  for (const order *best = o->series_best; best < o->series_best + SERIES; best++)
    if (best->total < o->best.total) copy_order(&o->best, best);
  o->trials += SERIES * length;
  debug_log(o->memory->ctx, "order: %d series of %.0f trials, and the best has %.3g cells", SERIES,
            (double)length, o->best.total);
}

static void try_once(orderer *o) {
  const order *found = min_fill_trial(o->min_fill, o->trials, o->best.total);
  if (found) copy_order(&o->best, found);
  o->trials++;
}

static void try_more(orderer *o, double work_left, double trial_work) {
  const double series_work = fmin(work_left / SERIES, MOST_SERIES_WORK);
  if (!o->one_by_one && series_work >= fmax(trial_work, scaled(o->memory->ctx, LEAST_SERIES_WORK,
                                                               MINIATURE_SERIES_WORK)))
    try_in_series(o, (uint64_t)(series_work / trial_work));
  else
    try_once(o);
}

const order *orderer_improve(orderer *o, double most_work) {
  const uint64_t *clock = &o->memory->ctx->report.work;
  const uint64_t origin = *clock - o->work;
  if (!o->trials) try_once(o);
  for (;;) {
    o->work = *clock - origin;
    const double trial_work = (double)o->work / (double)o->trials;
    const double left = fmin(most_work, ORDERING_SHARE * o->best.total) - (double)o->work;
    if (left <= trial_work) return &o->best;
    try_more(o, left, trial_work);
  }
}

order *find_order(pool *p, const graph *g, order_rules rules, double most_work) {
  pool *scratch = pool_new(p);
  orderer *o = orderer_new(scratch, g, rules);
  /* Where the first trial gives up or loses count, others will do no better. */
  const bool promising = orderer_improve(o, 0)->total < INFINITY;
  const order *best = orderer_improve(o, promising ? most_work : 0);
  order *found = RAW(p, order, 1);
  *found = order_with_room(p, best->count);
  copy_order(found, best);
  pool_free(scratch);
  return found;
}
