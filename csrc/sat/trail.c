/* Opening and undoing levels. */
#include "sat/internal.h"

void sat_decide(solver *s, lit l) {
  assert(s->propagated == s->trail_size && !s->queue.size);
  s->ctx->report.decisions++;
  s->frames[++s->level] = (frame){.trail_size = s->trail_size,
                                  .charges = (uint32_t)s->charges.size,
                                  .next_heavy = s->next_heavy,
                                  .spent = s->spent};
  assign(s, l, BY_DECISION, 0);
}

static void undo_blocks(solver *s, const frame *to) {
  while (s->queue.size) s->blocks.at[s->queue.at[--s->queue.size]].queued = false;
  for (size_t i = to->charges; i < s->charges.size; i++)
    if (s->charges.at[i].block >= 0)
      s->blocks.at[s->charges.at[i].block].least -= s->charges.at[i].amount;
}

void sat_backtrack(solver *s, int32_t level) {
  if (level >= s->level) return;
  const frame *to = &s->frames[level + 1];
  for (uint32_t i = to->trail_size; i < s->trail_size; i++) {
    const lit l = s->trail[i];
    const int32_t v = lit_var(l);
    s->values[l] = s->values[lit_not(l)] = 0;
    s->phase[v] = l & 1;
    if (s->heap_place[v] == NOT_IN_HEAP) sat_enqueue(s, v);
  }
  if (s->blocks.size) undo_blocks(s, to);
  s->propagated = s->trail_size = to->trail_size;
  s->charges.size = to->charges;
  s->next_heavy = to->next_heavy;
  s->spent = to->spent;
  s->level = level;
}

void sat_negate_decisions(solver *s, int32_t level, lits *out) {
  RESERVE(s->memory, *out, (size_t)level);
  for (; level; level--) out->at[out->size++] = lit_not(sat_decision(s, level));
}

void sat_states(const solver *s, int32_t *restrict states) {
  const formula *f = s->formula;
  const int8_t *values = s->values;
  if (!f->spec_domains) {
    for (size_t v = 0, count = (size_t)s->variables; v < count; v++) states[v] = values[2 * v] < 0;
    return;
  }
  for (int32_t d = 0; d < f->domains; d++)
    for (states[d] = 0; values[state_lit(f, d, states[d])] < 0;) states[d]++;
}
