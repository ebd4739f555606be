/* Ranked enumeration under the elimination bound. */
#ifndef WME_STRATEGIES_BEST_FIRST_H
#define WME_STRATEGIES_BEST_FIRST_H

#include "model/strategy.h"

/* With more variables than this left after simplifying, the strategy pauses once before ordering
 * them. */
enum { SLOW_TO_ORDER = 1 << 13 };

/* The cells that exact elimination would take, as far as is known; 0 before that is. */
double best_first_cells(const void *self);

#endif
