/* Unit propagation with two watched literals. Cheap reasoning runs first: clauses and domains,
 * then weights, then one table at a time. */
#include "sat/internal.h"

static void set_conflict(solver *s, const lit *literals, size_t size) {
  for (size_t i = 0; i < size; i++) PUSH(s->memory, s->conflict, literals[i]);
}

/* Visits the clauses that watch `falsified`. */
static inline bool propagate_clauses(solver *s, lit falsified, uint64_t *work) {
  watch_list *list = &s->watches[falsified];
  if (!list->size) return true;
  const int8_t *values = s->values;
  uint32_t *arena = s->arena.at;
  watch *keep = list->at;
  const watch *next = keep, *const end = next + list->size;
  uint64_t visits = 0;
  while (next != end) {
    const watch w = *keep++ = *next++;
    if (values[w.blocker] > 0) continue;
    if (w.clause == BINARY) {
      if (values[w.blocker] < 0) {
        set_conflict(s, (lit[]){falsified, w.blocker}, 2);
        break;
      }
      assign(s, w.blocker, BY_BINARY, falsified);
      continue;
    }
    visits++;
    clause *c = (clause *)(arena + w.clause);
    lit *literals = c->literals;
    const lit other = literals[0] ^ literals[1] ^ falsified;
    keep[-1].blocker = other;
    if (values[other] > 0) continue;
    lit *spare = literals + 2, *const last = literals + c->size;
    while (spare != last && values[*spare] < 0) spare++;
    if (spare != last) {
      const lit replacement = *spare;
      if (values[replacement] > 0) {
        keep[-1].blocker = replacement;
        continue;
      }
      literals[0] = other;
      literals[1] = replacement;
      *spare = falsified;
      PUSH(s->memory, s->watches[replacement], (watch){other, w.clause});
      keep--;
    } else if (values[other] < 0) {
      c->used = 1;
      set_conflict(s, literals, c->size);
      break;
    } else {
      assign(s, other, BY_CLAUSE, w.clause);
    }
  }
  *work += 4 * list->size + 30 * visits;
  while (next != end) *keep++ = *next++;
  list->size = (size_t)(keep - list->at);
  return !s->conflict.size;
}

static bool propagate_literals(solver *s) {
  uint64_t work = 30;
  bool consistent = true;
  while (consistent && s->propagated < s->trail_size) {
    const lit l = s->trail[s->propagated++];
    work += 50;
    consistent = propagate_clauses(s, lit_not(l), &work) &&
                 (!s->in_block[lit_var(l)] || sat_propagate_domain(s, l));
  }
  spend(s->ctx, work);
  return consistent;
}

bool sat_propagate(solver *s) {
  s->conflict.size = 0;
  if (s->inconsistent) return false;
  while (propagate_literals(s) && sat_propagate_weights(s)) {
    if (s->propagated < s->trail_size) continue;
    if (!s->queue.size) return true;
    if (!sat_revise_block(s)) break;
  }
  s->conflicts++;
  s->ctx->report.conflicts++;
  s->inconsistent = !sat_conflict_level(s);
  return false;
}
