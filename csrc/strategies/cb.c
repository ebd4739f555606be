/* Weighted model enumeration with chronological backtracking (Spallitta and Vardi 2026). The trail
 * itself records what was visited, so no model leaves a clause behind and there are no restarts. */
#include "strategies/enumerator.h"
#include "strategies/registry.h"

static step next(void *self, int32_t *states, cost *c) {
  enumerator *e = self;
  solver *s = e->solver;
  if (e->at_model && !enumerator_tighten(e)) sat_flip(s);
  while (!s->inconsistent) {
    if (e->extending) {
      const outcome found = extension_find(e, states, c);
      if (found == SAT_FOUND) return STEP_MODEL;
      if (found == SAT_EXHAUSTED) sat_resolve_chronologically(s);
    } else if (!sat_propagate(s)) {
      sat_resolve_chronologically(s);
    } else {
      const lit l = sat_pick(s);
      if (l == NO_LIT) return enumerator_give(e, states, c);
      if (s->tier[lit_var(l)] & TIER_HIDDEN)
        extension_begin(e);
      else
        sat_decide(s, l);
    }
    if (should_pause(s->ctx)) return STEP_PAUSED;
  }
  return STEP_DONE;
}

static void *open_source(pool *p, const task *t) { return enumerator_new(p, t, SAT_SHOWN_FIRST); }

static void *open(pool *p, const task *t) {
  static const model_source source = {open_source, next, .bound = enumerator_bound};
  return top_k_open(p, t, &source);
}

const strategy CB = {
    .name = "cb", .open = open, .next = top_k_next, .salvage = top_k_salvage, .bound = top_k_bound};
