/* Chooses how to find the total weight of a task's models: by a compiled plan if the formula is
 * small, by elimination if an order fits, and otherwise by search with components. */
#ifndef WME_STRATEGIES_TOTAL_H
#define WME_STRATEGIES_TOTAL_H

#include "eliminate/plan.h"

/* Keeps what one formula's totals have in common. All zero, but for `memory`, to begin with. */
typedef struct total_solver {
  pool *memory, *scratch;
  plan *plan;
  bool planned;
} total_solver;

/* As `wme_total`, but as a cost, and stopping with WME_TOO_HARD. Ignores a projection. */
cost total_solver_run(total_solver *s, const task *t, bool insist);

#endif
