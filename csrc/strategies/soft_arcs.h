/* Search that keeps soft arc consistency, as a member of a portfolio. A query cannot name it, since
 * it suits only some tasks. */
#ifndef WME_STRATEGIES_SOFT_ARCS_H
#define WME_STRATEGIES_SOFT_ARCS_H

#include "model/strategy.h"

extern const strategy SOFT_ARCS;

/* It needs a task for whole models in order, with a modest k or a threshold, and no clauses, no
 * table of over two domains, and memory to spare. */
bool soft_arcs_suit(const task *t);

#endif
