/* Converts between weights and their fixed-point costs.
 *
 * Each weight is rounded on its own, so the same factors cost the same wherever they stand. The
 * unit divides a bit, which keeps products of halves tied. Where all log10 weights are whole, as in
 * MaxSAT, it divides a factor of ten instead, which keeps them exact. */
#include "model/formula.h"

static const double LOG2_10 = 3.321928094887362347870;

/* Units in a bit, or in a factor of ten, at most. Logarithms in doubles resolve little more. */
static const double FINEST_UNITS = 0x1p40;
/* A running product within these limits is a normal double, and has lost no precision. */
static const double LEAST_SAFE_PRODUCT = 1e-300, GREATEST_SAFE_PRODUCT = 1e300;

/* A state's weight is its literal's, times those of the other literals' negations. */
static const double *weigh_states(formula *f) {
  double *weights = RAW(&f->memory, double, f->domain_starts[f->domains]);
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

typedef struct range {
  double low, high; /* of the values above `zero`; `high` is `zero` when there are none */
} range;

static range range_above(const double *values, size_t count, double zero) {
  range r = {INFINITY, zero};
  for (size_t i = 0; i < count; i++) {
    r.high = greatest(r.high, values[i]);
    r.low = least(r.low, values[i] > zero ? values[i] : INFINITY);
  }
  return r;
}

static range domain_range(const formula *f, int32_t d) {
  return range_above(f->state_log10_weights + f->domain_starts[d], (size_t)domain_size(f, d),
                     -INFINITY);
}

static void choose_unit(formula *f, const range *table_ranges) {
  double log10_span = 0;
  bool decimal = !f->tables;
  for (int32_t d = 0; d < f->domains; d++) {
    const range r = domain_range(f, d);
    if (r.high > -INFINITY) log10_span += r.high - r.low;
  }
  for (int32_t s = 0; decimal && s < f->domain_starts[f->domains]; s++)
    decimal = f->state_log10_weights[s] == floor(f->state_log10_weights[s]);
  for (int32_t t = 0; t < f->tables; t++)
    if (table_ranges[t].high > 0)
      log10_span += log10(table_ranges[t].high) - log10(table_ranges[t].low);

  /* A sum over all models lies below the best of them by up to their number. */
  log10_span += f->variables / LOG2_10;
  const double span = decimal ? log10_span : log10_span * LOG2_10;
  double units = FINEST_UNITS;
  while (span * units >= COST_RANGE) units /= 2;
  f->per_log10 = decimal ? units : units * LOG2_10;
  f->per_bit = decimal ? units / LOG2_10 : units;
}

/* These two return the rounded logarithm of the best weight, which becomes cost 0. */
static double set_state_costs(const formula *f, int32_t d, cost *costs) {
  const range r = domain_range(f, d);
  const double best = r.high > -INFINITY ? rint(r.high * f->per_log10) : 0;
  for (int32_t s = f->domain_starts[d]; s < f->domain_starts[d + 1]; s++)
    costs[s] = best - rint(f->state_log10_weights[s] * f->per_log10);
  return best;
}

static double set_table_costs(const formula *f, table *t, range r, cost *costs) {
  const double best = r.high > 0 ? whole(log2(r.high) * f->per_bit) : 0;
  for (size_t i = 0; i < t->cells; i++) {
    const double w = t->weights[i];
    costs[i] = w == 0 ? FORBIDDEN : w == r.high ? 0 : best - whole(log2(w) * f->per_bit);
    t->has_zero |= w == 0;
  }
  t->costs = costs;
  return best;
}

void formula_set_costs(formula *f, table *tables) {
  f->state_log10_weights = weigh_states(f);
  range *ranges = RAW(&f->memory, range, f->tables);
  size_t cells = 0;
  for (int32_t t = 0; t < f->tables; t++) {
    ranges[t] = range_above(tables[t].weights, tables[t].cells, 0);
    cells += tables[t].cells;
  }
  choose_unit(f, ranges);

  double offset = 0;
  cost *state_costs = RAW(&f->memory, cost, f->domain_starts[f->domains]);
  for (int32_t d = 0; d < f->domains; d++) offset += set_state_costs(f, d, state_costs);
  f->state_costs = state_costs;
  cost *cell_costs = RAW(&f->memory, cost, cells);
  for (int32_t t = 0; t < f->tables; cell_costs += tables[t++].cells)
    offset += set_table_costs(f, &tables[t], ranges[t], cell_costs);
  f->log10_offset = offset / f->per_log10;
  f->constrained = f->clauses;
  for (int32_t t = 0; t < f->tables; t++) f->constrained |= tables[t].has_zero;
  pool_release(&f->memory, ranges);
}

cost formula_cutoff(const formula *f, double log10_weight) {
  const double rounding = (double)f->domains + (double)f->tables + 1;
  return floor((f->log10_offset - log10_weight) * f->per_log10 + rounding);
}

static size_t cell_of(const formula *f, const table *t, const int32_t *states) {
  size_t cell = 0;
  for (int32_t j = 0; j < t->arity; j++)
    cell = cell * (size_t)domain_size(f, t->scope[j]) + (size_t)states[t->scope[j]];
  return cell;
}

cost model_cost(const formula *f, const int32_t *states) {
  cost sum = 0;
  for (int32_t d = 0; d < f->domains; d++) sum += f->state_costs[f->domain_starts[d] + states[d]];
  for (int32_t t = 0; t < f->tables; t++)
    sum += f->table[t].costs[cell_of(f, &f->table[t], states)];
  return sum;
}

double model_log10_weight(const formula *f, const int32_t *states) {
  double parts[4] = {0}; /* four chains of additions overlap; one would not */
  int32_t d = 0;
  for (; d + 4 <= f->domains; d += 4)
    for (int32_t i = 0; i < 4; i++)
      parts[i] += f->state_log10_weights[f->domain_starts[d + i] + states[d + i]];
  for (; d < f->domains; d++) parts[0] += f->state_log10_weights[f->domain_starts[d] + states[d]];
  double sum = (parts[0] + parts[1]) + (parts[2] + parts[3]), product = 1;
  if (!f->tables) return sum;
  /* Multiplying spares a logarithm per table; the product is emptied before it can overflow. */
  for (int32_t t = 0; t < f->tables; t++) {
    const double w = f->table[t].weights[cell_of(f, &f->table[t], states)];
    const double next = product * w;
    const bool safe = next > LEAST_SAFE_PRODUCT && next < GREATEST_SAFE_PRODUCT;
    if (!safe) sum += log10(product) + log10(w);
    product = safe ? next : 1;
  }
  return sum + log10(product);
}
