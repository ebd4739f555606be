/* Detects exactly-one groups. These are clauses in which each literal falsifies all the others
 * through binary clauses, either directly or through the helper variables of a sequential (ladder)
 * encoding. Longer clauses are tried first. */
#include "base/heap.h"
#include "preprocess/conjunctions.h"

/* A helper of a ladder is in few clauses; following busier literals would search everything. */
enum { MOST_HELPER_OCCURRENCES = 6 };
/* This keeps the whole detection linear in the size of the formula. */
enum { STEPS_PER_LITERAL = 400 };

typedef struct prober {
  pool *memory;
  const conjunctions *c;
  size_t *member, *reached; /* by `literal_index`: stamps */
  size_t probes;
  ints implied;
  int64_t steps_left;
} prober;

static size_t occurrence_count(const conjunctions *c, int32_t literal) {
  return c->first[literal_index(literal) + 1] - c->first[literal_index(literal)];
}

/* Whether negating `own`, a literal of conjunction `i`, implies all its other literals. */
static bool implies_the_rest(prober *p, size_t i, int32_t own) {
  const conjunctions *c = p->c;
  size_t missing = conjunction_length(c, i) - 1;
  p->reached[literal_index(own)] = p->reached[literal_index(-own)] = ++p->probes;
  p->implied.size = 0;
  PUSH(p->memory, p->implied, -own);
  for (size_t next = 0; next < p->implied.size; next++) {
    const int32_t from = p->implied.at[next];
    for (size_t o = c->first[literal_index(from)]; o < c->first[literal_index(from) + 1]; o++) {
      spend(p->memory->ctx, 5);
      if (--p->steps_left < 0) return false;
      if (conjunction_length(c, (size_t)c->occurrences[o]) != 2) continue;
      const int32_t to = -partner(c, (size_t)c->occurrences[o], from);
      if (p->reached[literal_index(to)] == p->probes) continue;
      p->reached[literal_index(to)] = p->probes;
      if (p->member[literal_index(to)] == i + 1) {
        if (!--missing) return true;
      } else if (occurrence_count(c, to) <= MOST_HELPER_OCCURRENCES)
        PUSH(p->memory, p->implied, to);
    }
  }
  return false;
}

static bool is_group(prober *p, size_t i) {
  const conjunctions *c = p->c;
  const int32_t *literals = c->literals + c->starts[i];
  const size_t length = conjunction_length(c, i);
  for (size_t j = 0; j < length; j++) {
    if (!is_loose(c, literals[j])) return false;
    if (is_hidden(c->task, literals[j]) != is_hidden(c->task, literals[0])) return false;
    p->member[literal_index(literals[j])] = i + 1;
  }
  /* Quiet literals first, so that most clauses fail before a busy one is probed. */
  for (size_t low = 0, high = 8; low <= c->count; low = high, high *= 8)
    for (size_t j = 0; j < length; j++) {
      const size_t count = occurrence_count(c, -literals[j]);
      if (low <= count && count < high && !implies_the_rest(p, i, literals[j])) return false;
    }
  return true;
}

void find_groups(pool *memory, conjunctions *c) {
  pool *scratch = pool_new(memory);
  const size_t literals = 2 * (size_t)c->task->formula->variables;
  prober p = {
      .memory = scratch,
      .c = c,
      .member = NEW(scratch, size_t, literals),
      .reached = NEW(scratch, size_t, literals),
      .steps_left = STEPS_PER_LITERAL * (int64_t)c->starts[c->count],
  };
  heap longest = {0};
  for (size_t i = 0; i < c->count; i++)
    if (conjunction_length(c, i) > 2)
      heap_push(scratch, &longest, (heap_entry){-(double)conjunction_length(c, i), (int64_t)i, i});
  while (longest.size && p.steps_left > 0) {
    const size_t i = heap_pop(&longest).item;
    spend(memory->ctx, 100);
    if (!is_group(&p, i)) continue;
    PUSH(memory, c->groups, i);
    c->roles[i] = IMPLIED;
    for (size_t j = c->starts[i]; j < c->starts[i + 1]; j++) c->grouped[abs(c->literals[j])] = true;
  }
  pool_free(scratch);
}
