/* The strategies that a query can name. */
#ifndef WME_STRATEGIES_REGISTRY_H
#define WME_STRATEGIES_REGISTRY_H

#include "model/strategy.h"

extern const strategy AUTO, BEST_FIRST, NCB, CB, DECOMPOSE;
/* A query cannot name this one. It is the only one that can sum over hidden variables. */
extern const strategy MARGINAL_MAP;

/* NULL past the last. */
const strategy *strategy_at(size_t index);

/* The named strategy, or for a task that sums the one that can. Stops with WME_INVALID if the name
 * is unknown. */
const strategy *strategy_for(const task *t, const char *name);

#endif
