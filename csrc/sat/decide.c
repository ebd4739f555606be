/* Choosing decisions: one heap of variables by activity for each tier, and saved phases. */
#include "sat/internal.h"

static const double DECAY = 0.975;

static void sift_up(solver *s, int32_t *heap, int32_t v, int32_t place) {
  const double activity = s->activity[v];
  for (int32_t up; place && s->activity[heap[up = (place - 1) / 2]] < activity; place = up)
    s->heap_place[heap[place] = heap[up]] = place;
  s->heap_place[heap[place] = v] = place;
}

static void pop(solver *s, ints *heap) {
  const double *activity = s->activity;
  int32_t *at = heap->at;
  const int32_t size = (int32_t)--heap->size, v = at[size];
  s->heap_place[at[0]] = -1;
  if (!size) return;
  int32_t place = 0;
  for (int32_t child; (child = 2 * place + 1) < size; place = child) {
    child += activity[at[child + 1]] > activity[at[child]]; /* at worst that is `v` itself */
    if (activity[at[child]] <= activity[v]) break;
    s->heap_place[at[place] = at[child]] = place;
  }
  s->heap_place[at[place] = v] = place;
}

void sat_enqueue(solver *s, int32_t v) {
  ints *heap = &s->heaps[s->tier[v]];
  sift_up(s, heap->at, v, (int32_t)heap->size++);
}

void sat_bump(solver *s, int32_t v) {
  s->activity[v] += s->bump;
  if (s->heap_place[v] > 0) sift_up(s, s->heaps[s->tier[v]].at, v, s->heap_place[v]);
}

void sat_decay(solver *s) {
  if ((s->bump /= DECAY) < 1e100) return;
  for (int32_t v = 0; v < s->variables; v++) s->activity[v] *= 1e-100;
  s->bump *= 1e-100;
}

lit sat_phase(solver *s, int32_t v) {
  if (s->in_block[v] && s->weighted) return sat_cheapest_state(s, s->formula->domain_of[v]);
  return lit_true(v) | s->phase[v];
}

/* The most active open variable of a tier, or -1. */
static inline int32_t top(solver *s, int tier) {
  for (ints *heap = &s->heaps[tier]; heap->size; pop(s, heap))
    if (!s->values[lit_true(heap->at[0])]) return heap->at[0];
  return -1;
}

/* Weight-relevant variables come first, except after every other restart: where the clauses are
 * what is hard, their short proofs branch on the other variables. */
lit sat_pick(solver *s) {
  if (s->trail_size == (uint32_t)s->variables) return NO_LIT;
  const bool by_activity_alone = s->restarts && s->restarts % 2 == 0;
  for (int tier = 0;; tier += TIER_HIDDEN) {
    int32_t v = top(s, tier);
    if (v < 0 || by_activity_alone) {
      const int32_t rival = top(s, tier | TIER_IRRELEVANT);
      if (v < 0 || (rival >= 0 && s->activity[rival] > s->activity[v])) v = rival;
    }
    if (v >= 0) return sat_phase(s, v);
  }
}
