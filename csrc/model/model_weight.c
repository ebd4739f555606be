/* The cost and the true weight of one model. */
#include "base/compensated.h"
#include "model/formula.h"

/* A running product within these limits is a normal double, and has lost no precision. */
static const double LEAST_SAFE_PRODUCT = 1e-300, GREATEST_SAFE_PRODUCT = 1e300;
/* Logarithms are added plainly in blocks of this many, which is quick and loses next to nothing. */
enum { BLOCK = 64, CHAINS = 4 };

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

/* Several chains of additions overlap in the processor, where one would not. */
static double block_log10_weight(const formula *f, const int32_t *states, int32_t d, int32_t end) {
  double parts[CHAINS] = {0};
  for (; d + CHAINS <= end; d += CHAINS)
    for (int32_t i = 0; i < CHAINS; i++)
      parts[i] += f->state_log10_weights[f->domain_starts[d + i] + states[d + i]];
  for (; d < end; d++) parts[0] += f->state_log10_weights[f->domain_starts[d] + states[d]];
  return (parts[0] + parts[1]) + (parts[2] + parts[3]);
}

double model_log10_weight(const formula *f, const int32_t *states) {
  compensated sum = {0};
  for (int32_t d = 0; f->weighted_states && d < f->domains; d += BLOCK)
    compensated_add(
        &sum, block_log10_weight(f, states, d, d + BLOCK < f->domains ? d + BLOCK : f->domains));
  /* Multiplying spares a logarithm per table; the product is emptied before it can overflow. */
  double product = 1;
  for (int32_t t = 0; t < f->tables; t++) {
    const double w = f->table[t].weights[cell_of(f, &f->table[t], states)];
    const double next = product * w;
    const bool safe = next > LEAST_SAFE_PRODUCT && next < GREATEST_SAFE_PRODUCT;
    if (!safe) compensated_add(&sum, log10(product) + log10(w));
    product = safe ? next : 1;
  }
  if (f->tables) compensated_add(&sum, log10(product));
  return compensated_value(sum);
}
