/* Checks a spec and copies it into a formula. */
#include "model/formula.h"

#include <float.h>

/* Literal indices, and the few per variable that the solver adds, must fit in 32 bits. */
enum { MOST_VARIABLES = 1 << 28 };
/* Beyond this a double no longer holds a logarithm to within a factor of two. */
static const double MOST_LOG10_WEIGHT = 0x1p50;

static void require(formula *f, bool holds) {
  if (!holds) context_stop(&f->ctx, WME_INVALID);
}

bool starts_are_valid(const int64_t *starts, int64_t count) {
  if (count < 0 || starts[0] != 0) return false;
  for (int64_t i = 0; i < count; i++)
    if (starts[i + 1] < starts[i]) return false;
  return true;
}

static void copy_variables(formula *f, const wme_spec *spec) {
  require(f, spec->variables >= 0 && spec->variables <= MOST_VARIABLES);
  f->variables = spec->variables;
  for (int32_t i = 0; i < 2 * f->variables; i++) {
    const double w = spec->log10_weights[i];
    require(f, w == -INFINITY || fabs(w) <= MOST_LOG10_WEIGHT);
  }
  f->log10_weights = COPY(&f->memory, double, spec->log10_weights, 2 * f->variables);
  f->irrelevant = COPY(&f->memory, bool, spec->irrelevant, f->variables);
}

static void copy_clauses(formula *f, const wme_spec *spec) {
  require(f, starts_are_valid(spec->clause_starts, spec->clauses));
  const int64_t literals = spec->clause_starts[spec->clauses];
  for (int64_t i = 0; i < literals; i++) require(f, is_literal(f, spec->clause_literals[i]));
  f->clauses = spec->clauses;
  f->clause_starts = COPY(&f->memory, int64_t, spec->clause_starts, spec->clauses + 1);
  f->clause_literals = COPY(&f->memory, int32_t, spec->clause_literals, literals);
}

static void copy_domains(formula *f, const wme_spec *spec) {
  require(f, starts_are_valid(spec->domain_starts, spec->domains));
  int32_t *starts = NEW(&f->memory, int32_t, f->variables + 1);
  int32_t *literals = RAW(&f->memory, int32_t, 2 * f->variables);
  int32_t *domain_of = RAW(&f->memory, int32_t, f->variables);
  int32_t *state_of = RAW(&f->memory, int32_t, 2 * f->variables);
  for (int32_t v = 0; v < f->variables; v++)
    domain_of[v] = state_of[2 * v] = state_of[2 * v + 1] = -1;

  int32_t d = 0, used = 0;
  for (; d < spec->domains; starts[++d] = used) {
    const int32_t *given = spec->domain_literals + spec->domain_starts[d];
    const int64_t size = spec->domain_starts[d + 1] - spec->domain_starts[d];
    require(f, size > 0);
    for (int32_t s = 0; s < size; s++) {
      require(f, is_literal(f, given[s]));
      const bool complement = size == 2 && s == 1 && given[1] == -given[0];
      require(f, complement || domain_of[abs(given[s]) - 1] < 0);
      domain_of[abs(given[s]) - 1] = d;
      state_of[literal_index(given[s])] = s;
      literals[used++] = given[s];
    }
  }
  for (int32_t v = 1; v <= f->variables; v++) {
    if (domain_of[v - 1] >= 0) continue;
    domain_of[v - 1] = d;
    state_of[literal_index(v)] = 0;
    state_of[literal_index(-v)] = 1;
    literals[used++] = v;
    literals[used++] = -v;
    starts[++d] = used;
  }
  f->domains = d;
  f->spec_domains = spec->domains;
  f->domain_starts = starts;
  f->state_literals = literals;
  f->domain_of = domain_of;
  f->state_of = state_of;
}

static table *copy_tables(formula *f, const wme_spec *spec) {
  require(f, starts_are_valid(spec->scope_starts, spec->tables) && spec->cell_count >= 0);
  const int32_t *scopes = COPY(&f->memory, int32_t, spec->scopes, spec->scope_starts[spec->tables]);
  table *tables = NEW(&f->memory, table, spec->tables);
  int32_t *last_table = NEW(&f->memory, int32_t, f->domains);
  size_t used = 0;
  for (int32_t i = 0; i < spec->tables; i++) {
    table *t = &tables[i];
    const int64_t arity = spec->scope_starts[i + 1] - spec->scope_starts[i];
    const size_t left = (size_t)spec->cell_count - used;
    require(f, left > 0 && arity <= f->spec_domains);
    *t = (table){.arity = (int32_t)arity, .scope = scopes + spec->scope_starts[i], .cells = 1};
    for (int32_t j = 0; j < t->arity; j++) {
      const int32_t d = t->scope[j];
      require(f, d >= 0 && d < f->spec_domains && last_table[d] != i + 1);
      require(f, t->cells <= left / (size_t)domain_size(f, d));
      last_table[d] = i + 1;
      t->cells *= (size_t)domain_size(f, d);
    }
    t->weights = spec->cells + used;
    used += t->cells;
  }
  require(f, used == (size_t)spec->cell_count);
  size_t bad = 0;
  for (size_t i = 0; i < used; i++) bad += !(spec->cells[i] >= 0 && spec->cells[i] <= DBL_MAX);
  require(f, !bad);
  pool_release(&f->memory, last_table);
  f->tables = spec->tables;
  f->table = tables;
  return tables;
}

void formula_build(formula *f, const wme_spec *spec) {
  copy_variables(f, spec);
  copy_clauses(f, spec);
  copy_domains(f, spec);
  formula_set_costs(f, copy_tables(f, spec));
}
