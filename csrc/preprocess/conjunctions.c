#include "preprocess/conjunctions.h"

#include "model/clauses.h"

conjunctions *conjunctions_new(pool *p, const task *t) {
  const formula *f = t->formula;
  clause_list clauses = clause_list_new(p, f);
  for (size_t i = 0; i < t->assumption_count; i++) clause_list_add(&clauses, t->assumptions + i, 1);
  /* Negating each literal turns a clause into the conjunction that it forbids. */
  int32_t *literals = RAW(p, int32_t, clauses.literals.size);
  for (size_t j = 0; j < clauses.literals.size; j++) {
    clauses.literals.at[j] = lit_not(clauses.literals.at[j]);
    literals[j] = lit_signed(clauses.literals.at[j]);
  }
  clause_list_index(&clauses);
  pool_release(p, clauses.literals.at);

  conjunctions *c = RAW(p, conjunctions, 1);
  *c = (conjunctions){
      .task = t,
      .count = (size_t)clauses.count,
      .starts = clauses.starts.at,
      .literals = literals,
      .first = clauses.occurrence_starts,
      .occurrences = clauses.occurrences,
      .roles = NEW(p, role, clauses.count),
      .grouped = NEW(p, bool, f->variables + 1),
      .definition = NEW(p, size_t, 2 * f->variables),
  };
  return c;
}
