#include "cubes/cnf.h"

typedef struct draft {
  pool *memory;
  VECTOR(size_t) starts;
  lits literals;
  bool *present; /* by literal */
} draft;

static void add_clause(draft *d, const int32_t *given, int64_t size) {
  const size_t start = d->literals.size;
  bool tautology = false;
  for (int64_t i = 0; i < size; i++) {
    const lit l = lit_of(given[i]);
    tautology |= d->present[lit_not(l)];
    if (!d->present[l]) PUSH(d->memory, d->literals, l);
    d->present[l] = true;
  }
  for (size_t i = start; i < d->literals.size; i++) d->present[d->literals.at[i]] = false;
  if (tautology)
    d->literals.size = start;
  else
    PUSH(d->memory, d->starts, d->literals.size);
  spend(d->memory->ctx, 10 + 10 * (uint64_t)size);
}

static void index_occurrences(pool *p, cnf *f) {
  const size_t literals = 2 * (size_t)f->variables, total = f->starts[f->clauses];
  size_t *starts = NEW(p, size_t, literals + 1);
  int32_t *occurrences = RAW(p, int32_t, total);
  for (size_t i = 0; i < total; i++) starts[f->literals[i]]++;
  for (size_t l = 0; l < literals; l++) starts[l + 1] += starts[l];
  for (int32_t c = f->clauses; c--;)
    for (size_t i = f->starts[c]; i < f->starts[c + 1]; i++)
      occurrences[--starts[f->literals[i]]] = c;
  f->occurrence_starts = starts;
  f->occurrences = occurrences;
}

cnf cnf_new(pool *p, const task *t) {
  const formula *f = t->formula;
  draft d = {.memory = p, .present = NEW(p, bool, 2 * (size_t)f->variables)};
  PUSH(p, d.starts, 0);
  RESERVE(p, d.literals, 1);
  for (int64_t c = 0; c < f->clauses; c++)
    add_clause(&d, f->clause_literals + f->clause_starts[c],
               f->clause_starts[c + 1] - f->clause_starts[c]);
  for (lit l = 0; l < 2 * (lit)f->variables; l++)
    if (f->log10_weights[l] == -INFINITY) add_clause(&d, &(int32_t){-lit_signed(l)}, 1);
  pool_release(p, d.present);
  /* The oracles add a variable for each clause. */
  if (d.starts.size > INT32_MAX / 2) context_stop(p->ctx, WME_MEMORY_LIMIT);

  cnf tidy = {.variables = f->variables,
              .clauses = (int32_t)d.starts.size - 1,
              .shown = t->shown,
              .starts = d.starts.at,
              .literals = d.literals.at};
  index_occurrences(p, &tidy);
  return tidy;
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
