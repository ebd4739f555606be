#include "factor/blocking.h"

#include "factor/tiles.h"

enum {
  SHORT_BLOCK = 48, /* below this, stepping from block to block costs more than the cells */
  LONG_BLOCK = 256, /* above this, the rows and offsets of a block leave the first-level cache */
  LARGE_CELLS = 1 << 12, /* the least for which spreading terms and choosing blocks pay */
  CACHED_CELLS = 1 << 15 /* a table this small stays in the processor's cache */
};

/* Rough times in nanoseconds: to set up one state's row of a block, to compare a cell, to add one
 * term to it, and to gather a cell. Only their proportions matter. */
static const double ROW_TIME = 2, CELL_TIME = 0.03, TERM_TIME = 0.025, GATHER_TIME = 0.4;

pattern pattern_of(const factor *f, const int32_t *sizes, blocking b) {
  bool constant = true, contiguous = true;
  for (int32_t i = b.arity, expected = 1; i-- > b.outer; expected *= sizes[b.scope[i]]) {
    const int32_t stride = factor_stride(f, b.scope[i]);
    constant &= !stride;
    contiguous &= stride == expected;
  }
  return constant ? CONSTANT : contiguous ? CONTIGUOUS : GATHERED;
}

blocking usual_blocking(const int32_t *sizes, const int32_t *scope, int32_t arity) {
  int32_t outer = arity;
  for (double length = 1; outer; outer--) {
    const double longer = length * sizes[scope[outer - 1]];
    if (length >= SHORT_BLOCK && longer > LONG_BLOCK) break;
    length = longer;
  }
  return (blocking){scope, arity, outer};
}

static double cells_of(const combination *input, blocking b) {
  const double states = input->variable == NO_VARIABLE ? 1 : input->sizes[input->variable];
  return states * scope_cells(input->sizes, b.scope, (size_t)b.arity);
}

double most_spread_cells(const combination *input, blocking b) {
  const double cells = cells_of(input, b);
  return cells < LARGE_CELLS ? 0 : least(cells / 2, CACHED_CELLS);
}

/* A term that is spread is gathered just once for all the outer variables that it lacks. */
static double gathered_cells(const combination *input, const factor *f, blocking b) {
  const double cells = cells_of(input, b);
  double spread = cells;
  for (int32_t i = 0; i < b.outer; i++)
    if (factor_axis(f, b.scope[i]) < 0) spread /= input->sizes[b.scope[i]];
  return spread <= most_spread_cells(input, b) ? spread : cells;
}

static double estimate_time(const combination *input, blocking b) {
  const double length = block_length(input->sizes, b), rows = cells_of(input, b) / length;
  double per_cell = CELL_TIME, gathered = 0;
  for (size_t t = 0; t < input->count; t++) {
    const pattern kind = pattern_of(input->terms[t], input->sizes, b);
    if (kind != CONSTANT) per_cell += TERM_TIME;
    if (kind == GATHERED) gathered += gathered_cells(input, input->terms[t], b);
  }
  const double whole_tiles = ceil(length / TILE_CELLS) * TILE_CELLS;
  return rows * (ROW_TIME + per_cell * whole_tiles) + GATHER_TIME * gathered;
}

blocking best_blocking(const combination *input, const int32_t *scope, int32_t arity) {
  blocking best = usual_blocking(input->sizes, scope, arity);
  if (input->operation != MINIMISE || cells_of(input, best) < LARGE_CELLS) return best;
  double least_time = estimate_time(input, best);
  for (blocking b = best; b.outer++ < arity && block_length(input->sizes, b) >= TILE_CELLS;) {
    const double time = estimate_time(input, b);
    if (time >= least_time) continue;
    best = b;
    least_time = time;
  }
  return best;
}
