/* What is left of a table once some of its domains are fixed. A slice spans only the domains that
 * it still depends on, and equal slices of one table have the same number, however they arose. */
#ifndef WME_COMPONENTS_SLICES_H
#define WME_COMPONENTS_SLICES_H

#include "base/hash_table.h"
#include "model/formula.h"

typedef struct slice {
  int32_t table, arity;
  bool has_zero;
  size_t cells;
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
  VECTOR(slice) all;  /* slice t, below the number of tables, is the whole of table t */
  hash_table numbers; /* of the slices that are not whole tables */
  ints scope;
  VECTOR(double) weights;
  VECTOR(cost) costs;
} slices;

void slices_init(slices *set, pool *p, const formula *f);

/* The slice that is left when each domain d with `states[d]` >= 0 is in that state. */
int32_t slice_restrict(slices *set, int32_t number, const int32_t *states);

#endif
