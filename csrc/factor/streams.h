/* How a kernel and its streams of cells are laid out in memory. Only the kernel's own files need
 * this. */
#ifndef WME_FACTOR_STREAMS_H
#define WME_FACTOR_STREAMS_H

#include "factor/factor.h"

/* How a factor is read, or the result written, as the blocks go by. */
typedef struct stream {
  cost *costs;
  int32_t pivot;    /* the stride of the variable taken out */
  int32_t *strides; /* by outer variable */
  int32_t *offsets; /* by cell of a block; NULL if contiguous or constant */
} stream;

/* What one thread writes to. */
typedef struct workspace {
  cost *rows;
  int32_t *bases, *counters;
} workspace;

typedef struct kernel kernel;
typedef void block_runner(const kernel *k, const workspace *w, size_t first, size_t end);

struct kernel {
  pool *memory;
  block_runner *run;
  const cost *unary;
  operation operation;
  double temperature;
  int32_t states, length, outer;
  size_t blocks;
  int32_t *outer_sizes;
  size_t constants, count; /* the constant streams come first; the result's is at `count` */
  stream *streams;
  bool accumulates; /* blocks share cells of the result, which starts out forbidden */
  bool tiled;       /* see factor/tiles.h */
  workspace workspace;
};

/* Where a term has its cells for this state, in the block that `bases` stands at. */
static inline const cost *stream_at(const kernel *k, const int32_t *bases, size_t term,
                                    int32_t state) {
  return k->streams[term].costs + bases[term] + state * k->streams[term].pivot;
}

/* The cost that all cells of a state's row have in common: its unary cost and the constant terms.
 */
static inline cost row_constant(const kernel *k, const int32_t *bases, int32_t state) {
  cost constant = k->unary ? k->unary[state] : 0;
  for (size_t t = 0; t < k->constants; t++) constant += *stream_at(k, bases, t, state);
  return constant;
}

static inline bool needs_exponentials(const kernel *k) {
  return k->operation == SUM || k->operation == POWER_SUM;
}

static inline size_t workspace_rows(const kernel *k) {
  return (size_t)k->length * (needs_exponentials(k) ? (size_t)k->states + 1 : 1);
}

#endif
