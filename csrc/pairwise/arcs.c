#include "pairwise/arcs.h"

/* Adds a factor to a table that has a column for each state of `v`. */
static void add_factor(const problem *pr, const factor *f, int32_t v, cost *table) {
  const int32_t axis = factor_axis(f, v), columns = pr->sizes[v], rows = f->cells / columns;
  const int32_t row_stride = f->strides[1 - axis], column_stride = f->strides[axis];
  for (int32_t row = 0; row < rows; row++)
    for (int32_t column = 0; column < columns; column++)
      table[row * columns + column] += f->costs[row * row_stride + column * column_stride];
  spend(pr->memory->ctx, 50 + (uint64_t)f->cells);
}

/* Makes both arcs of a table that has a column for each state of `v` and a row for each of `u`.
 * Returns its least cost, which it takes out. */
static cost join(pool *p, const problem *pr, arcs *all, int32_t v, int32_t u, cost *table) {
  const int32_t rows = pr->sizes[u], columns = pr->sizes[v];
  const cost low = table[cheapest_state(table, rows * columns)];
  cost *transposed = RAW(p, cost, rows * columns);
  for (int32_t row = 0; row < rows; row++)
    for (int32_t column = 0; column < columns; column++) {
      cost *cell = &table[row * columns + column];
      if (low < FORBIDDEN) *cell -= low;
      transposed[column * rows + row] = *cell;
    }
  const int32_t place_at_v = (int32_t)all[v].size, place_at_u = (int32_t)all[u].size;
  PUSH(p, all[v], (arc){u, place_at_u, table});
  PUSH(p, all[u], (arc){v, place_at_v, transposed});
  spend(p->ctx, 100 + 2 * (uint64_t)rows * (uint64_t)columns);
  return low;
}

static int32_t partner(const factor *f, int32_t v) {
  assert(f->arity == 2);
  return f->scope[f->scope[0] == v ? 1 : 0];
}

const arcs *list_arcs(pool *p, problem *pr, cost *constant) {
  arcs *all = NEW(p, arcs, pr->variables);
  cost **tables = NEW(p, cost *, pr->variables); /* by later neighbour of the variable at hand */
  for (int32_t v = 0; v < pr->variables; v++) {
    problem_terms(pr, v, false);
    for (size_t t = 0; t < pr->terms.size; t++) {
      const factor *f = pr->terms.at[t];
      const int32_t u = partner(f, v);
      if (u < v) continue;
      if (!tables[u]) tables[u] = NEW(p, cost, f->cells);
      add_factor(pr, f, v, tables[u]);
    }
    for (size_t t = 0; t < pr->terms.size; t++) {
      const int32_t u = partner(pr->terms.at[t], v);
      if (tables[u]) *constant += join(p, pr, all, v, u, tables[u]);
      tables[u] = NULL;
    }
  }
  pool_release(p, tables);
  return all;
}
