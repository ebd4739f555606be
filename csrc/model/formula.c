/* Checks a spec and copies it into a formula. */
#include "model/formula.h"

#include <float.h>

/* Literal indices, and the few per variable that the solver adds, must fit in 32 bits. */
enum { MOST_VARIABLES = 1 << 28 };
/* Beyond this a double no longer holds a logarithm to within a factor of two. */
static const double MOST_LOG10_WEIGHT = 0x1p50;

static void require(const pool *p, bool holds) {
  if (!holds) context_stop(p->ctx, WME_INVALID);
}

bool starts_are_valid(const int64_t *starts, int64_t count) {
  if (count < 0 || starts[0] != 0) return false;
  for (int64_t i = 0; i < count; i++)
    if (starts[i + 1] < starts[i]) return false;
  return true;
}

static void copy_variables(pool *p, formula *f, const wme_spec *spec) {
  require(p, spec->variables >= 0 && spec->variables <= MOST_VARIABLES);
  f->variables = spec->variables;
  for (int32_t i = 0; i < 2 * f->variables; i++) {
    const double w = spec->log10_weights[i];
    require(p, w == -INFINITY || fabs(w) <= MOST_LOG10_WEIGHT);
  }
  f->log10_weights = COPY(p, double, spec->log10_weights, 2 * f->variables);
  f->irrelevant = COPY(p, bool, spec->irrelevant, f->variables);
}

static void copy_clauses(pool *p, formula *f, const wme_spec *spec) {
  require(p, starts_are_valid(spec->clause_starts, spec->clauses));
  const int64_t literals = spec->clause_starts[spec->clauses];
  for (int64_t i = 0; i < literals; i++) require(p, is_literal(f, spec->clause_literals[i]));
  f->clauses = spec->clauses;
  f->clause_starts = COPY(p, int64_t, spec->clause_starts, spec->clauses + 1);
  f->clause_literals = COPY(p, int32_t, spec->clause_literals, literals);
}

static void copy_domains(pool *p, formula *f, const wme_spec *spec) {
  require(p, starts_are_valid(spec->domain_starts, spec->domains));
  int32_t *starts = NEW(p, int32_t, f->variables + 1);
  int32_t *literals = RAW(p, int32_t, 2 * f->variables);
  int32_t *domain_of = RAW(p, int32_t, f->variables);
  int32_t *state_of = RAW(p, int32_t, 2 * f->variables);
  for (int32_t v = 0; v < f->variables; v++)
    domain_of[v] = state_of[2 * v] = state_of[2 * v + 1] = -1;

  int32_t d = 0, used = 0;
  for (; d < spec->domains; starts[++d] = used) {
    const int32_t *given = spec->domain_literals + spec->domain_starts[d];
    const int64_t size = spec->domain_starts[d + 1] - spec->domain_starts[d];
    require(p, size > 0);
    for (int32_t s = 0; s < size; s++) {
      require(p, is_literal(f, given[s]));
      const bool complement = size == 2 && s == 1 && given[1] == -given[0];
      require(p, complement || domain_of[abs(given[s]) - 1] < 0);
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

static void copy_tables(pool *p, formula *f, const wme_spec *spec) {
  require(p, starts_are_valid(spec->scope_starts, spec->tables) && spec->cell_count >= 0);
  const int32_t *scopes = COPY(p, int32_t, spec->scopes, spec->scope_starts[spec->tables]);
  table *tables = NEW(p, table, spec->tables);
  int32_t *last_table = NEW(p, int32_t, f->domains);
  size_t used = 0;
  for (int32_t i = 0; i < spec->tables; i++) {
    table *t = &tables[i];
    const int64_t arity = spec->scope_starts[i + 1] - spec->scope_starts[i];
    const size_t left = (size_t)spec->cell_count - used;
    require(p, left > 0 && arity <= f->spec_domains);
    *t = (table){.arity = (int32_t)arity, .scope = scopes + spec->scope_starts[i], .cells = 1};
    for (int32_t j = 0; j < t->arity; j++) {
      const int32_t d = t->scope[j];
      require(p, d >= 0 && d < f->spec_domains && last_table[d] != i + 1);
      require(p, t->cells <= left / (size_t)domain_size(f, d));
      last_table[d] = i + 1;
      t->cells *= (size_t)domain_size(f, d);
    }
    t->weights = spec->cells + used;
    used += t->cells;
  }
  require(p, used == (size_t)spec->cell_count);
  size_t bad = 0;
  for (size_t i = 0; i < used; i++) bad += !(spec->cells[i] >= 0 && spec->cells[i] <= DBL_MAX);
  require(p, !bad);
  pool_release(p, last_table);
  f->tables = spec->tables;
  f->table = tables;
  f->conditional = spec->conditional;
}

/* A state's weight is its literal's, times those of the other literals' negations. */
static const double *weigh_states(pool *p, const formula *f) {
  double *weights = RAW(p, double, f->domain_starts[f->domains]);
  for (int32_t d = 0; d < f->domains; d++) {
    const int32_t first = f->domain_starts[d], size = domain_size(f, d);
    const int32_t *literals = f->state_literals + first;
    const bool one_variable = size == 2 && literals[0] == -literals[1];
    double before = 0, after = 0;
    for (int32_t s = 0; s < size; s++) {
      weights[first + s] = f->log10_weights[literal_index(literals[s])] + before;
      if (!one_variable) before += f->log10_weights[literal_index(-literals[s])];
    }
    for (int32_t s = size; !one_variable && s--;) {
      weights[first + s] += after;
      after += f->log10_weights[literal_index(-literals[s])];
    }
  }
  return weights;
}

void formula_build(pool *p, formula *f, const wme_spec *spec) {
  copy_variables(p, f, spec);
  copy_clauses(p, f, spec);
  copy_domains(p, f, spec);
  copy_tables(p, f, spec);
  f->state_log10_weights = weigh_states(p, f);
  formula_set_costs(p, f);
}
