#include "strategies/ranking.h"

#include "strategies/collector.h"

enum { FIRST_ROUND = 16, ROUND_GROWTH = 8, LARGEST_SINGLE_ROUND = 1 << 16 };

typedef struct ranking {
  const task *task;
  const finder *source;
  pool *memory, *round_memory;
  task round;
  void *search; /* NULL between rounds */
  collector best;
  int64_t delivered;
  bool collecting, last_round;
} ranking;

void *ranking_open(pool *p, const task *t, const finder *source) {
  ranking *r = NEW(p, ranking, 1);
  *r = (ranking){.task = t, .source = source, .memory = p, .round = *t};
  collector_init(&r->best, p, t);
  if (!t->ordered) r->search = source->open(p, t);
  return r;
}

static void begin_round(ranking *r) {
  const int64_t wanted = r->task->k - r->delivered;
  const int64_t size = FIRST_ROUND + ROUND_GROWTH * r->delivered;
  r->round.k = wanted > 0 && (wanted <= LARGEST_SINGLE_ROUND || wanted < size) ? wanted : size;
  r->round.cutoff = r->task->cutoff;
  collector_reset(&r->best, (size_t)r->round.k);
  r->collecting = true;
  r->round_memory = pool_new(r->memory);
  r->search = r->source->open(r->round_memory, &r->round);
}

/* Returns false if it paused. */
static bool collect(ranking *r, int32_t *states) {
  /* Nothing that is left can beat the last model delivered. */
  while (r->round.cutoff >= r->best.last) {
    cost c;
    const step s = r->source->next(r->search, states, &c);
    if (s == STEP_DONE) break;
    if (s == STEP_MODEL) {
      collector_offer(&r->best, states, c);
      report_model(r->task, c);
      r->round.cutoff = least(r->round.cutoff, collector_cutoff(&r->best));
    }
    if (s == STEP_PAUSED || should_pause(r->task->ctx)) return false;
  }
  r->last_round = r->best.heap.size < r->best.capacity;
  r->collecting = false;
  r->search = NULL;
  pool_free(r->round_memory);
  return true;
}

step ranking_next(void *self, int32_t *states, cost *c) {
  ranking *r = self;
  if (!r->task->ordered) return r->source->next(r->search, states, c);
  while (r->collecting || !r->best.heap.size) {
    if (r->last_round) return STEP_DONE;
    if (!r->collecting) begin_round(r);
    if (!collect(r, states)) return STEP_PAUSED;
  }
  collector_remember_best(&r->best);
  collector_take(&r->best, states, c);
  r->delivered++;
  report_bound(r->task, *c);
  return STEP_MODEL;
}

bool ranking_salvage(void *self, int32_t *states, cost *c) {
  return collector_take(&((ranking *)self)->best, states, c);
}

cost ranking_bound(void *self) {
  ranking *r = self;
  cost unseen = r->last_round ? FORBIDDEN : r->round.cutoff + 1;
  if (r->search)
    unseen = least(unseen, r->source->bound(r->search));
  else if (r->collecting || !r->best.capacity)
    unseen = 0;
  return greatest(r->best.last, least(unseen, collector_least(&r->best)));
}
