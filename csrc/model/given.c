/* A formula under assumptions, whose costs span only the weights that those leave possible. */
#include "model/formula.h"

/* Sets to 0 the cells in which some domain has an impossible state. */
static const double *masked_weights(pool *p, const formula *f, const table *t) {
  double *weights = COPY(p, double, t->weights, t->cells);
  size_t stride = t->cells;
  for (int32_t j = 0; j < t->arity; j++) {
    const size_t size = (size_t)domain_size(f, t->scope[j]);
    const double *states = f->state_log10_weights + f->domain_starts[t->scope[j]];
    stride /= size;
    for (size_t i = 0; i < t->cells; i++)
      if (states[i / stride % size] == -INFINITY) weights[i] = 0;
    spend(p->ctx, 20 + 10 * t->cells);
  }
  return weights;
}

const formula *formula_given(pool *p, const formula *f, const int32_t *literals, size_t count) {
  formula *given = COPY(p, formula, f, 1);
  double *states = COPY(p, double, f->state_log10_weights, f->domain_starts[f->domains]);
  for (size_t i = 0; i < count; i++) {
    const int32_t d = literal_domain(f, literals[i]);
    for (int32_t s = 0; s < domain_size(f, d); s++)
      if (!literal_holds(f, literals[i], s)) states[f->domain_starts[d] + s] = -INFINITY;
  }
  given->state_log10_weights = states;
  given->weighted_states = true;
  table *tables = COPY(p, table, f->table, f->tables);
  for (table *t = tables; t < tables + f->tables; t++) {
    t->weights = masked_weights(p, given, t);
    t->range = range_of_weights(t->weights, t->cells, 0);
  }
  given->table = tables;
  given->finer = NULL;
  formula_set_costs(p, given);
  return given;
}
