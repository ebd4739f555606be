/* Weighted model enumeration with non-chronological backtracking (Spallitta and Vardi 2026). A
 * clause blocks each model found, so the search is free to backjump and restart. */
#include "strategies/enumerator.h"
#include "strategies/registry.h"

static bool is_shown(const enumerator *e, lit l) {
  return e->task->shown[e->task->formula->domain_of[lit_var(l)]];
}

/* From a full trail to one with the same projection, whose decisions are all on shown variables.
 * Nothing can conflict on the way, since the model extends every step. */
static void isolate_projection(enumerator *e) {
  solver *s = e->solver;
  const formula *f = s->formula;
  sat_states(s, e->best);
  int32_t level = 0;
  while (level < s->level && is_shown(e, sat_decision(s, level + 1))) level++;
  sat_backtrack(s, level);
  for (int32_t d = 0; d < f->domains; d++) {
    const lit l = lit_of(f->state_literals[f->domain_starts[d] + e->best[d]]);
    if (!e->task->shown[d] || s->values[l]) continue;
    sat_decide(s, l);
    sat_propagate(s);
  }
}

static step next(void *self, int32_t *states, cost *c) {
  enumerator *e = self;
  solver *s = e->solver;
  if (e->at_model && !enumerator_tighten(e)) sat_block(s);
  if (!e->extending) {
    const outcome found = sat_search(s);
    if (found != SAT_FOUND) return found == SAT_PAUSED ? STEP_PAUSED : STEP_DONE;
    if (!e->task->shown) return enumerator_give(e, states, c);
    isolate_projection(e);
    extension_begin(e);
  }
  return extension_find(e, states, c) == SAT_FOUND ? STEP_MODEL : STEP_PAUSED;
}

static void *open_source(pool *p, const task *t) { return enumerator_new(p, t, 0); }

static void *open(pool *p, const task *t) {
  static const model_source source = {open_source, next, .bound = enumerator_bound};
  return top_k_open(p, t, &source);
}

const strategy NCB = {.name = "ncb",
                      .open = open,
                      .next = top_k_next,
                      .salvage = top_k_salvage,
                      .bound = top_k_bound,
                      .incumbent = top_k_incumbent};
