#include "cubes/cnf.h"

cnf cnf_new(pool *p, const task *t) {
  const formula *f = t->formula;
  clause_list clauses = clause_list_new(p, f);
  for (lit l = 0; l < 2 * (lit)f->variables; l++)
    if (f->log10_weights[l] == -INFINITY) clause_list_add(&clauses, &(int32_t){-lit_signed(l)}, 1);
  clause_list_index(&clauses);
  return (cnf){clauses, f->variables, t->shown};
}

bool cnf_holds_unseen(const cnf *f, int32_t c, const solver *s) {
  const span literals = cnf_clause(f, c);
  for (size_t i = 0; i < literals.size; i++) {
    const lit l = literals.at[i];
    const bool holds = s->values[l] ? s->values[l] > 0 : s->phase[lit_var(l)] == (l & 1);
    if (holds && !cnf_shows(f, l)) return true;
  }
  return false;
}
