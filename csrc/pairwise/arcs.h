/* A problem whose factors each hold two variables, laid out for passing costs between neighbours.
 * The factors of a pair are added into one table, which is kept once for each direction. */
#ifndef WME_PAIRWISE_ARCS_H
#define WME_PAIRWISE_ARCS_H

#include "factor/problem.h"

/* A table as one of its variables sees it. */
typedef struct arc {
  int32_t neighbour;
  int32_t reverse;   /* the place of the same table among the neighbour's arcs */
  const cost *costs; /* a row for each state of the neighbour; none is negative */
} arc;

typedef VECTOR(arc) arcs;

/* Returns the arcs of each variable. Adds to `constant` what it takes out of the tables. */
const arcs *list_arcs(pool *p, problem *pr, cost *constant);

#endif
