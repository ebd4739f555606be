/* How a kernel cuts its result into blocks. A block spans the scope's last variables, which are
 * called inner, and there is one for each assignment of the outer ones.
 *
 * The cut decides the order of additions and the work that is counted, so it must never depend on
 * the instruction set or on the number of threads. */
#ifndef WME_FACTOR_BLOCKING_H
#define WME_FACTOR_BLOCKING_H

#include "factor/combination.h"

typedef struct blocking {
  const int32_t *scope;
  int32_t arity, outer;
} blocking;

/* Within a block, a term has one cell, consecutive cells, or cells that must be gathered one by one
 * through a list of offsets. */
typedef enum pattern { CONSTANT, CONTIGUOUS, GATHERED } pattern;

pattern pattern_of(const factor *f, const int32_t *sizes, blocking b);

static inline int32_t block_length(const int32_t *sizes, blocking b) {
  return (int32_t)scope_cells(sizes, b.scope + b.outer, (size_t)(b.arity - b.outer));
}

/* Blocks that are long enough for vector loops, and short enough for the first-level cache. */
blocking usual_blocking(const int32_t *sizes, const int32_t *scope, int32_t arity);

/* The same, or for a large elimination by minima whichever shorter blocks should be fastest. Those
 * leave more terms constant or contiguous. */
blocking best_blocking(const combination *input, const int32_t *scope, int32_t arity);

/* Before a large elimination, small terms are spread: they are added into tables that have all the
 * inner variables, and so are contiguous. This gives the most cells of such a table, which is 0 if
 * the elimination is not large. */
double most_spread_cells(const combination *input, blocking b);

#endif
