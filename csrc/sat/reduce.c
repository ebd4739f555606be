/* Dropping the learned clauses of highest glue (Audemard and Simon 2009), at any level. */
#include <string.h>

#include "sat/internal.h"

enum {
  KEPT_GLUE = 2,          /* clauses that span this few levels are nearly always useful again */
  REDUCE_INTERVAL = 400,  /* conflicts before the first reduction; later intervals grow slowly */
  LEAST_GARBAGE = 1 << 12 /* words of dead clauses below which compacting does not pay */
};

typedef struct candidate {
  uint64_t badness;
  uint32_t place;
} candidate;

static int worst_first(const void *left, const void *right) {
  const candidate *a = left, *b = right;
  if (a->badness != b->badness) return a->badness > b->badness ? -1 : 1;
  return a->place < b->place ? -1 : 1;
}

static size_t after(const solver *s, size_t place) {
  return place + CLAUSE_HEADER + clause_at(s, place)->size;
}

static void mark_useless(solver *s) {
  VECTOR(candidate) candidates = {0};
  for (size_t place = 0; place < s->arena.size; place = after(s, place)) {
    clause *c = clause_at(s, place);
    if (!c->learned || c->garbage || c->glue <= KEPT_GLUE) continue;
    const uint64_t badness = (uint64_t)(c->used ? c->glue : 2 * c->glue) << 32 | c->size;
    c->used = 0;
    PUSH(s->memory, candidates, (candidate){badness, (uint32_t)place});
  }
  if (candidates.size) qsort(candidates.at, candidates.size, sizeof(candidate), worst_first);
  for (size_t i = 0; i < candidates.size / 2; i++)
    clause_at(s, candidates.at[i].place)->garbage = true;
  pool_release(s->memory, candidates.at);
}

static void unwatch_long_clauses(solver *s) {
  for (watch_list *list = s->watches; list < s->watches + 2 * (size_t)s->variables; list++) {
    size_t size = 0;
    for (size_t i = 0; i < list->size; i++)
      if (list->at[i].clause == BINARY) list->at[size++] = list->at[i];
    list->size = size;
  }
}

/* The assignment that the clause is the reason for, if any. */
static assignment *implied_by(solver *s, size_t place) {
  for (int i = 0; i < 2; i++) {
    const lit l = clause_at(s, place)->literals[i];
    assignment *a = &s->assigned[lit_var(l)];
    if (s->values[l] > 0 && a->cause == BY_CLAUSE && a->reason == place) return a;
  }
  return NULL;
}

static void collect_garbage(solver *s) {
  unwatch_long_clauses(s);
  uint32_t size = 0;
  for (size_t place = 0, next; place < s->arena.size; place = next) {
    next = after(s, place);
    assignment *a = implied_by(s, place);
    if (a)
      a->reason = size;
    else if (clause_at(s, place)->garbage)
      continue;
    memmove(s->arena.at + size, s->arena.at + place, (next - place) * sizeof(uint32_t));
    sat_watch(s, size);
    size += (uint32_t)(next - place);
  }
  s->arena.size = size;
  s->garbage = 0;
  spend(s->ctx, 10 * ((uint64_t)size + (uint64_t)s->variables));
}

void sat_reduce_if_due(solver *s) {
  if (s->conflicts >= s->next_reduce + REDUCE_INTERVAL) {
    s->next_reduce = s->conflicts + (uint64_t)(REDUCE_INTERVAL * sqrt((double)++s->reductions));
    mark_useless(s);
    collect_garbage(s);
  } else if (s->garbage > LEAST_GARBAGE + (size_t)s->variables + s->arena.size / 2) {
    collect_garbage(s);
  }
}
