/* The total weight of a task's models, by elimination with sums or, failing that, by search. */
#ifndef WME_TOTAL_H
#define WME_TOTAL_H

#include "eliminate/plan.h"

/* Keeps what one formula's totals have in common. All zero, but for `memory`, to begin with. */
typedef struct summer {
  pool *memory, *scratch;
  plan *plan;
  bool planned;
} summer;

/* As `wme_total`, but as a cost, and stopping with WME_TOO_HARD. Ignores a projection. */
cost summer_total(summer *s, const task *t, bool insist);

#endif
