/* Choosing decisions: one heap of variables by activity for each tier, and saved phases. */
#include "sat/internal.h"

/* Each conflict makes all earlier ones count this much less (VSIDS; Moskewicz et al. 2001). */
static const double DECAY = 0.975;
/* Activities grow without end, so they are all scaled down well before they overflow. */
static const double GREATEST_BUMP = 1e100;

void sat_enqueue(solver *s, int32_t v) {
  indexed_heap_update(&s->heaps[s->tier[v]], s->heap_place,
                      (heap_entry){-s->activity[v], 0, (size_t)v});
}

void sat_bump(solver *s, int32_t v) {
  s->activity[v] += s->bump;
  if (s->heap_place[v] != NOT_IN_HEAP) sat_enqueue(s, v);
}

void sat_decay(solver *s) {
  if ((s->bump /= DECAY) < GREATEST_BUMP) return;
  for (int32_t v = 0; v < s->variables; v++) s->activity[v] /= GREATEST_BUMP;
  s->bump /= GREATEST_BUMP;
  for (heap *h = s->heaps; h < s->heaps + TIERS; h++)
    for (size_t i = 0; i < h->size; i++) h->at[i].key /= GREATEST_BUMP;
}

lit sat_phase(solver *s, int32_t v) {
  if (s->in_block[v] && s->weighted) return sat_cheapest_state(s, s->formula->domain_of[v]);
  return lit_true(v) | s->phase[v];
}

/* The most active open variable of a tier, or -1. */
static inline int32_t top(solver *s, int tier) {
  for (heap *h = &s->heaps[tier]; h->size; indexed_heap_pop(h, s->heap_place))
    if (!s->values[lit_true((int32_t)h->at[0].item)]) return (int32_t)h->at[0].item;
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
