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
  top_k *top = NEW(p, top_k, 1);
  *top = (top_k){.task = t, .source = source, .memory = p, .round = *t};
  collector_init(&top->best, p, t);
  if (!t->ordered) top->search = source->open(p, t);
  return top;
}

int64_t top_k_round_size(const task *t, int64_t delivered) {
  const int64_t wanted = t->k - delivered, size = FIRST_ROUND + ROUND_GROWTH * delivered;
  return wanted > 0 && (wanted <= LARGEST_SINGLE_ROUND || wanted < size) ? wanted : size;
}

static void begin_round(top_k *top) {
  top->round.k = top_k_round_size(top->task, top->delivered);
  if (top->source->long_rounds && !top->delivered && top->task->k > LARGEST_SINGLE_ROUND)
    top->round.k = LARGEST_SINGLE_ROUND;
  top->round.cutoff = top->task->cutoff;
  collector_reset(&top->best, (size_t)top->round.k);
  top->collecting = true;
  debug_log(top->task->ctx, "%s: looking for the next %.0f models", top->task->ctx->report.strategy,
            (double)top->round.k);
  top->round_memory = pool_new(top->memory);
  top->search = top->source->open(top->round_memory, &top->round);
}

/* Returns false if it paused. */
static bool collect(top_k *top, int32_t *states) {
  top->round.cutoff = least(top->round.cutoff, top->task->cutoff);
  /* Nothing that is left can beat the last model delivered. */
  while (top->round.cutoff >= top->best.last) {
    cost c;
    const step s = top->source->next(top->search, states, &c);
    if (s == STEP_DONE) break;
    if (s == STEP_MODEL) {
      collector_offer(&top->best, states, c);
      report_model(top->task, c);
      top->round.cutoff = least(top->round.cutoff, collector_cutoff(&top->best));
    }
    if (s == STEP_PAUSED || should_pause(top->task->ctx)) return false;
  }
  top->last_round = top->best.heap.size < top->best.capacity;
  top->collecting = false;
  top->search = NULL;
  pool_free(top->round_memory);
  return true;
}

step top_k_next(void *self, int32_t *states, cost *c) {
  top_k *top = self;
  if (!top->task->ordered) return top->source->next(top->search, states, c);
  while (top->collecting || !top->best.heap.size) {
    if (top->last_round) return STEP_DONE;
    if (!top->collecting) begin_round(top);
    if (!collect(top, states)) return STEP_PAUSED;
  }
  collector_remember_best(&top->best);
  collector_take(&top->best, states, c);
  top->delivered++;
  report_bound(top->task, *c);
  return STEP_MODEL;
}

bool top_k_salvage(void *self, int32_t *states, cost *c) {
  return collector_take(&((top_k *)self)->best, states, c);
}

cost top_k_bound(void *self) {
  top_k *top = self;
  cost unseen = top->last_round ? FORBIDDEN : top->round.cutoff + 1;
  if (top->search)
    unseen = least(unseen, top->source->bound(top->search));
  else if (top->collecting || !top->best.capacity)
    unseen = 0;
  return greatest(top->best.last, least(unseen, collector_least(&top->best)));
}

cost top_k_incumbent(void *self, cost below, int32_t *states) {
  return collector_only_model(&((top_k *)self)->best, below, states);
}
