/* Checks a spec and copies it into a formula. */
#include "model/formula.h"

#include <float.h>

#include "base/compensated.h"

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
    f->weighted_states |= w != 0;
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

/* The number of cells, which may be too large for an integer. */
static double count_cells(const formula *f, const table *t) {
  double product = 1, rows = 1;
  for (int32_t j = 0; j < t->arity; j++) product *= domain_size(f, t->scope[j]);
  for (int32_t j = 0; j + 1 < t->arity; j++) rows += domain_size(f, t->scope[j]);
  return t->levels ? rows * domain_size(f, t->scope[t->arity - 1]) : product;
}

/* Returns NULL for a table without levels. They must list each state of its last domain once. */
static const int32_t *copy_levels(pool *p, const formula *f, const wme_spec *spec, int32_t index,
                                  const table *t) {
  const int64_t *starts = spec->level_starts;
  if (!starts || starts[index] == starts[index + 1]) return NULL;
  const int64_t count = starts[index + 1] - starts[index];
  require(p, !f->clauses && t->arity && count == domain_size(f, t->scope[t->arity - 1]));
  const int32_t *levels = COPY(p, int32_t, spec->levels + starts[index], count);
  bool *listed = NEW(p, bool, count);
  for (int64_t i = 0; i < count; i++) {
    require(p, levels[i] >= 0 && levels[i] < count && !listed[levels[i]]);
    listed[levels[i]] = true;
  }
  pool_release(p, listed);
  return levels;
}

static void copy_tables(pool *p, formula *f, const wme_spec *spec) {
  require(p, starts_are_valid(spec->scope_starts, spec->tables) && spec->cell_count >= 0);
  require(p, !spec->level_starts || starts_are_valid(spec->level_starts, spec->tables));
  const int32_t *scopes = COPY(p, int32_t, spec->scopes, spec->scope_starts[spec->tables]);
  table *tables = NEW(p, table, spec->tables);
  int32_t *last_table = NEW(p, int32_t, f->domains);
  size_t used = 0;
  for (int32_t i = 0; i < spec->tables; i++) {
    table *t = &tables[i];
    const int64_t arity = spec->scope_starts[i + 1] - spec->scope_starts[i];
    require(p, arity <= f->spec_domains);
    *t = (table){.arity = (int32_t)arity, .scope = scopes + spec->scope_starts[i]};
    for (int32_t j = 0; j < t->arity; j++) {
      const int32_t d = t->scope[j];
      require(p, d >= 0 && d < f->spec_domains && last_table[d] != i + 1);
      last_table[d] = i + 1;
    }
    t->levels = copy_levels(p, f, spec, i, t);
    f->noisy |= t->levels != NULL;
    const double cells = count_cells(f, t);
    require(p, cells <= (double)((size_t)spec->cell_count - used));
    t->cells = (size_t)cells;
    t->weights = spec->cells + used;
    t->range = range_of_weights(t->weights, t->cells, 0);
    require(p, !isnan(t->range.greatest));
    used += t->cells;
  }
  require(p, used == (size_t)spec->cell_count);
  pool_release(p, last_table);
  f->tables = spec->tables;
  f->table = tables;
  f->conditional = spec->conditional;
}

/* A state's weight is its literal's, times those of the other literals' negations. */
static const double *weigh_states(pool *p, const formula *f) {
  if (!f->weighted_states) return NEW(p, double, f->domain_starts[f->domains]);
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

/* No weight of a noisy-MAX table exceeds the product of the sums of the rows that are drawn from.
 */
static double log10_table_ceiling(pool *p, const formula *f, const table *t) {
  const size_t width = t->levels ? (size_t)domain_size(f, t->scope[t->arity - 1]) : 1;
  double high = 0;
  for (const double *row = t->weights; row < t->weights + t->cells; row += width) {
    double sum = 0;
    for (size_t i = 0; i < width; i++) sum += row[i];
    high = greatest(high, sum);
  }
  require(p, high <= DBL_MAX);
  return (t->levels ? t->arity : 1) * log10(high);
}

static void leave_without_costs(pool *p, formula *f) {
  f->scale = IN_BITS;
  f->log10_floor = -INFINITY;
  compensated ceiling = {0};
  for (int32_t d = 0; d < f->domains; d++) {
    double best = -INFINITY;
    for (int32_t s = f->domain_starts[d]; s < f->domain_starts[d + 1]; s++)
      best = greatest(best, f->state_log10_weights[s]);
    compensated_add(&ceiling, best);
  }
  for (int32_t i = 0; i < f->tables; i++)
    compensated_add(&ceiling, log10_table_ceiling(p, f, &f->table[i]));
  f->log10_ceiling = compensated_value(ceiling);
}

void formula_build(pool *p, formula *f, const wme_spec *spec) {
  copy_variables(p, f, spec);
  copy_clauses(p, f, spec);
  copy_domains(p, f, spec);
  copy_tables(p, f, spec);
  f->state_log10_weights = weigh_states(p, f);
  if (f->noisy)
    leave_without_costs(p, f);
  else
    formula_set_costs(p, f);
}
