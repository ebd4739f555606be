/* Propagates the cutoff on a model's cost. A literal's loss is what it costs more than its
 * negation. Each loss on the trail, and each rise in a table's least cost, is a charge, and the
 * charges add up to the residual bound, `spent`. A literal whose loss exceeds what is left is
 * false, and the reason for that names only the largest charges. */
#include "sat/internal.h"

static int smaller_first(const void *left, const void *right) {
  const charge *a = left, *b = right;
  if (a->amount != b->amount) return a->amount < b->amount ? -1 : 1;
  if (a->trail_size != b->trail_size) return a->trail_size > b->trail_size ? -1 : 1;
  return a->block - b->block;
}

static inline void explain_charge(solver *s, const charge *c, lits *out) {
  if (c->block < 0)
    PUSH(s->memory, *out, lit_not(s->trail[c->trail_size - 1]));
  else
    sat_explain_block(s, c->block, c->trail_size, -1, out);
}

void sat_explain_weight(solver *s, uint32_t trail_size, cost extra, int32_t except, lits *out) {
  if (!s->level) return;
  const bool narrowed = s->narrowed_from != NOT_NARROWED, inside = trail_size >= s->narrowed_from;
  if (inside) sat_negate_decisions(s, s->floor, out);
  cost excess = extra + s->frames[1].spent - (narrowed && !inside ? s->wide_cutoff : s->cutoff);

  const charge *charges = s->charges.at;
  const size_t first = s->frames[1].charges;
  size_t end = first;
  for (; end < s->charges.size && charges[end].trail_size <= trail_size; end++)
    excess += charges[end].amount;
  if (except >= 0)
    for (size_t i = 0; i < end; i++) excess -= charges[i].block == except ? charges[i].amount : 0;
  assert(excess > 0);

  s->spare.size = 0;
  for (size_t i = first; i < end; i++) {
    if (except >= 0 && charges[i].block == except) continue;
    if (charges[i].amount < excess)
      PUSH(s->memory, s->spare, charges[i]);
    else
      explain_charge(s, &charges[i], out);
  }
  if (s->spare.size > 1) qsort(s->spare.at, s->spare.size, sizeof(charge), smaller_first);
  for (size_t i = 0; i < s->spare.size; i++)
    if ((excess -= s->spare.at[i].amount) <= 0) explain_charge(s, &s->spare.at[i], out);
  spend(s->ctx, 8 * (end - first) + 60 * s->spare.size);
}

bool sat_propagate_weights(solver *s) {
  const cost slack = s->cutoff - s->spent;
  if (slack < 0) {
    if (s->pruning)
      sat_explain_weight(s, s->trail_size, 0, -1, &s->conflict);
    else if (s->trail_size == (uint32_t)s->variables)
      sat_negate_decisions(s, s->level, &s->conflict);
    else
      return true;
    s->ctx->report.weight_conflicts++;
    return false;
  }
  size_t next = s->next_heavy;
  for (; s->pruning && next < s->heavy.size && s->trail_size < (uint32_t)s->variables; next++) {
    const lit l = s->heavy.at[next];
    if (s->values[l]) continue;
    if (s->loss[l] <= slack) break;
    assign(s, lit_not(l), BY_WEIGHT, 0);
  }
  s->next_heavy = (uint32_t)next;
  return true;
}

void sat_narrow(solver *s, cost cutoff) {
  sat_backtrack(s, s->floor);
  if (s->narrowed_from == NOT_NARROWED) {
    s->narrowed_from = s->trail_size;
    s->wide_cutoff = s->cutoff;
  }
  s->cutoff = cutoff;
}

void sat_widen(solver *s) {
  if (s->narrowed_from != NOT_NARROWED) s->cutoff = s->wide_cutoff;
  s->narrowed_from = NOT_NARROWED;
}

bool sat_backtrack_residual(solver *s) {
  int32_t level = s->level;
  while (s->pruning && level && s->frames[level].spent > s->cutoff) level--;
  if (level == s->level) return false;
  sat_backtrack(s, level);
  return true;
}
