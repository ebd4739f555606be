/* Splits a bucket into mini-buckets that each fit a budget of cells (Dechter and Rish 2003). */
#ifndef WME_ELIMINATE_PARTITION_H
#define WME_ELIMINATE_PARTITION_H

#include "factor/problem.h"

typedef struct part {
  factors terms;
  ints scope; /* with the bucket's variable */
  double cells;
} part;

typedef VECTOR(part) parts;

/* Splits the problem's `terms`. A term that exceeds the budget by itself is a part of its own. */
parts partition(pool *p, problem *pr, double most_cells);

/* The variables that all parts have, laid out as the kernel would for the first. */
ints common_variables(pool *p, problem *pr, const parts *all);

#endif
