#include "structure/conjunctions.h"

/* Leaves out repeated literals, and a clause that holds both signs of a variable. */
static void add_negated(conjunctions *c, const int32_t *clause, size_t length, bool *seen) {
  const size_t start = c->starts[c->count];
  size_t end = start;
  bool tautology = false;
  for (size_t i = 0; i < length; i++) {
    tautology |= seen[literal_index(-clause[i])];
    if (!seen[literal_index(clause[i])]) c->literals[end++] = -clause[i];
    seen[literal_index(clause[i])] = true;
  }
  for (size_t i = 0; i < length; i++) seen[literal_index(clause[i])] = false;
  if (!tautology) c->starts[++c->count] = end;
  spend(c->task->ctx, 10 + 20 * length);
}

static void index_occurrences(pool *p, conjunctions *c, size_t literals) {
  const size_t total = c->starts[c->count];
  c->first = NEW(p, size_t, literals + 1);
  c->occurrences = RAW(p, size_t, total);
  for (size_t j = 0; j < total; j++) c->first[literal_index(c->literals[j])]++;
  for (size_t l = 0; l < literals; l++) c->first[l + 1] += c->first[l];
  for (size_t i = c->count; i--;) {
    for (size_t j = c->starts[i]; j < c->starts[i + 1]; j++)
      c->occurrences[--c->first[literal_index(c->literals[j])]] = i;
    spend(p->ctx, 10);
  }
}

conjunctions *conjunctions_new(pool *p, const task *t) {
  const formula *f = t->formula;
  const size_t most = (size_t)f->clauses + t->assumption_count, literals = 2 * (size_t)f->variables;
  conjunctions *c = RAW(p, conjunctions, 1);
  *c = (conjunctions){
      .task = t,
      .starts = NEW(p, size_t, most + 1),
      .literals = RAW(p, int32_t, (size_t)f->clause_starts[f->clauses] + t->assumption_count),
      .roles = NEW(p, role, most),
      .grouped = NEW(p, bool, f->variables + 1),
      .definition = NEW(p, size_t, literals),
  };
  bool *seen = NEW(p, bool, literals);
  for (int64_t i = 0; i < f->clauses; i++)
    add_negated(c, f->clause_literals + f->clause_starts[i],
                (size_t)(f->clause_starts[i + 1] - f->clause_starts[i]), seen);
  for (size_t i = 0; i < t->assumption_count; i++) add_negated(c, t->assumptions + i, 1, seen);
  index_occurrences(p, c, literals);
  return c;
}
