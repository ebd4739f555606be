#include "strategies/top_k.h"

#include "strategies/collector.h"

/* Rounds grow so fast that repeating the earlier ones adds little. A modest k takes just one. */
enum { FIRST_ROUND = 16, ROUND_GROWTH = 8, LARGEST_SINGLE_ROUND = 1 << 16 };

typedef struct top_k {
  const task *task;
  const model_source *source;
  pool *memory, *round_memory;
  task round;
  void *search; /* NULL between rounds */
  collector best;
  int64_t delivered;
  bool collecting, last_round;
} top_k;

void *top_k_open(pool *p, const task *t, const model_source *source) {
  top_k *r = NEW(p, top_k, 1);
  *r = (top_k){.task = t, .source = source, .memory = p, .round = *t};
  collector_init(&r->best, p, t);
  if (!t->ordered) r->search = source->open(p, t);
  return r;
}

static void begin_round(top_k *r) {
  const int64_t wanted = r->task->k - r->delivered;
  const int64_t size = FIRST_ROUND + ROUND_GROWTH * r->delivered;
  r->round.k = wanted > 0 && (wanted <= LARGEST_SINGLE_ROUND || wanted < size) ? wanted : size;
  r->round.cutoff = r->task->cutoff;
  collector_reset(&r->best, (size_t)r->round.k);
  r->collecting = true;
  debug_log(r->task->ctx, "%s: looking for the next %.0f models", r->task->ctx->report.strategy,
            (double)r->round.k);
  r->round_memory = pool_new(r->memory);
  r->search = r->source->open(r->round_memory, &r->round);
}

/* Returns false if it paused. */
static bool collect(top_k *r, int32_t *states) {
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

step top_k_next(void *self, int32_t *states, cost *c) {
  top_k *r = self;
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

bool top_k_salvage(void *self, int32_t *states, cost *c) {
  return collector_take(&((top_k *)self)->best, states, c);
}

cost top_k_bound(void *self) {
  top_k *r = self;
  cost unseen = r->last_round ? FORBIDDEN : r->round.cutoff + 1;
  if (r->search)
    unseen = least(unseen, r->source->bound(r->search));
  else if (r->collecting || !r->best.capacity)
    unseen = 0;
  return greatest(r->best.last, least(unseen, collector_least(&r->best)));
}
