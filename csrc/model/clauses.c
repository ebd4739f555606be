#include "model/clauses.h"

/* Clause numbers are int32_t, and the entailment tests add a variable for each clause. */
enum { MOST_CLAUSES = INT32_MAX / 2 };

bool clause_normalise(lit *literals, size_t *size, uint8_t *marks) {
  bool tautology = false;
  size_t kept = 0;
  for (size_t i = 0; i < *size; i++) {
    uint8_t *mark = &marks[lit_var(literals[i])];
    const uint8_t sign = 1 + (literals[i] & 1);
    tautology |= *mark && *mark != sign;
    if (*mark) continue;
    *mark = sign;
    literals[kept++] = literals[i];
  }
  for (size_t i = 0; i < kept; i++) marks[lit_var(literals[i])] = 0;
  *size = kept;
  return !tautology;
}

clause_list clause_list_new(pool *p, const formula *f) {
  clause_list list = {
      .memory = p, .variables = f->variables, .marks = NEW(p, uint8_t, f->variables)};
  RESERVE(p, list.starts, (size_t)f->clauses + 1);
  RESERVE(p, list.literals, (size_t)f->clause_starts[f->clauses] + 1);
  PUSH(p, list.starts, 0);
  for (int64_t c = 0; c < f->clauses; c++)
    clause_list_add(&list, f->clause_literals + f->clause_starts[c],
                    (size_t)(f->clause_starts[c + 1] - f->clause_starts[c]));
  return list;
}

void clause_list_add(clause_list *list, const int32_t *literals, size_t size) {
  pool *p = list->memory;
  assert(!list->occurrences);
  spend(p->ctx, 10 + 20 * size);
  if (list->count == MOST_CLAUSES) context_stop(p->ctx, WME_MEMORY_LIMIT);
  RESERVE(p, list->literals, size);
  lit *clause = list->literals.at + list->literals.size;
  for (size_t i = 0; i < size; i++) clause[i] = lit_of(literals[i]);
  if (!clause_normalise(clause, &size, list->marks)) return;
  PUSH(p, list->starts, list->literals.size + size);
  list->literals.size += size;
  list->count++;
}

void clause_list_index(clause_list *list) {
  pool *p = list->memory;
  const size_t literals = 2 * (size_t)list->variables;
  size_t *starts = NEW(p, size_t, literals + 1);
  int32_t *occurrences = RAW(p, int32_t, list->literals.size);
  for (size_t i = 0; i < list->literals.size; i++) starts[list->literals.at[i]]++;
  for (size_t l = 0; l < literals; l++) starts[l + 1] += starts[l];
  for (int32_t c = list->count; c--;) {
    const span clause = clause_list_at(list, c);
    for (size_t i = 0; i < clause.size; i++) occurrences[--starts[clause.at[i]]] = c;
    spend(p->ctx, 10);
  }
  list->occurrence_starts = starts;
  list->occurrences = occurrences;
}
