/* Storing clauses. Units live on the trail, pairs in the watch lists, the rest in the arena. */
#include <string.h>

#include "sat/internal.h"

static void watch_pair(solver *s, const lit *pair, uint32_t place) {
  PUSH(s->memory, s->watches[pair[0]], (watch){pair[1], place});
  PUSH(s->memory, s->watches[pair[1]], (watch){pair[0], place});
}

void sat_watch(solver *s, uint32_t place) { watch_pair(s, clause_at(s, place)->literals, place); }

void sat_store(solver *s, span literals, bool learned, bool asserting) {
  if (literals.size == 1) {
    assign(s, literals.at[0], BY_UNIT, 0);
  } else if (literals.size == 2) {
    watch_pair(s, literals.at, BINARY);
    if (asserting) assign(s, literals.at[0], BY_BINARY, literals.at[1]);
  } else {
    const size_t place = s->arena.size, words = CLAUSE_HEADER + literals.size;
    if (place + words >= BINARY) context_stop(s->ctx, WME_MEMORY_LIMIT);
    RESERVE(s->memory, s->arena, words);
    s->arena.size += words;
    clause *c = clause_at(s, place);
    *c = (clause){.size = (uint32_t)literals.size,
                  .resume = 2,
                  .glue = s->glue,
                  .used = 1,
                  .learned = learned};
    memcpy(c->literals, literals.at, literals.size * sizeof(lit));
    sat_watch(s, (uint32_t)place);
    if (asserting) assign(s, literals.at[0], BY_CLAUSE, (uint32_t)place);
  }
}

void sat_add(solver *s, const lit *literals, size_t size) {
  assert(!s->level);
  spend(s->ctx, 60 + 10 * size);
  lits *kept = &s->learned;
  kept->size = 0;
  RESERVE(s->memory, *kept, size);
  for (size_t i = 0; i < size; i++) {
    if (s->values[literals[i]] > 0) return;
    if (!s->values[literals[i]]) kept->at[kept->size++] = literals[i];
  }
  if (!clause_normalise(kept->at, &kept->size, s->marks)) return;
  if (kept->size)
    sat_store(s, (span){kept->at, kept->size}, false, false);
  else
    s->inconsistent = true;
}
