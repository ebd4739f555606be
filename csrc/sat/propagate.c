/* Unit propagation with two watched literals. Cheap reasoning runs first: clauses and domains,
 * then weights, then one table at a time. */
#include "sat/internal.h"

static void set_conflict(solver *s, const lit *literals, size_t size) {
  for (size_t i = 0; i < size; i++) PUSH(s->memory, s->conflict, literals[i]);
}

/* A short clause is searched from its start, which favours the literals that it was given first. */
enum { SHORT_CLAUSE = 64 };

/* An unwatched literal that is not false, or NULL. In a long clause the search goes round from
 * where the last one ended, so that falsifying its literals one by one takes linear time in all. */
static inline lit *find_watch(clause *c, const int8_t *values, uint64_t *scanned) {
  lit *const first = c->literals + 2, *const end = c->literals + c->size;
  if (c->size <= SHORT_CLAUSE) {
    for (lit *l = first; l != end; l++)
      if (values[*l] >= 0) return l;
    return NULL;
  }
  for (uint32_t left = c->size - 2; left; left--, ++*scanned) {
    if (values[c->literals[c->resume]] >= 0) return c->literals + c->resume;
    c->resume = c->resume + 1 < c->size ? c->resume + 1 : 2;
  }
  return NULL;
}

/* Visits the clauses that watch `falsified`. */
static inline bool propagate_clauses(solver *s, lit falsified, uint64_t *work) {
  watch_list *list = &s->watches[falsified];
  if (!list->size) return true;
  const int8_t *values = s->values;
  uint32_t *arena = s->arena.at;
  watch *keep = list->at;
  const watch *next = keep, *const end = next + list->size;
  uint64_t visits = 0, scanned = 0;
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
    lit *spare = find_watch(c, values, &scanned);
    if (spare) {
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
  *work += 4 * list->size + 30 * visits + scanned;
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
