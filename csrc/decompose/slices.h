/* What is left of a table once some of its domains are fixed. A slice spans only the domains that
 * it still depends on, and equal slices of one table have the same number, however they arose. */
#ifndef WME_SLICES_H
#define WME_SLICES_H

#include "formula/formula.h"

typedef struct slice {
  int32_t table, arity;
  bool has_zero;
  size_t cells;
  uint64_t hash;
  const int32_t *scope;
  const double *weights;
  const cost *costs;
  /* These two have an entry for each state of each domain of the scope, in that order. */
  const cost *minima;
  int32_t *restrictions; /* -1 until needed */
} slice;

typedef struct slices {
  pool *memory;
  const formula *formula;
  VECTOR(slice) all; /* slice t, below the number of tables, is the whole of table t */
  int32_t *slots;    /* numbers plus 1, by hash */
  size_t slot_count;
  ints scope;
  VECTOR(double) weights;
  VECTOR(cost) costs;
} slices;

void slices_init(slices *set, pool *p, const formula *f);

/* The slice that is left when each domain d with `states[d]` >= 0 is in that state. */
int32_t slice_restrict(slices *set, int32_t number, const int32_t *states);

#endif
