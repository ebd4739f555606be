/* The total weight of the models that have each state, by exact elimination. */
#ifndef WME_STRATEGIES_MARGINALS_H
#define WME_STRATEGIES_MARGINALS_H

#include "model/task.h"

/* Fills a log10 weight for each state of the spec's domains. The task must have no projection. */
void find_marginals(pool *p, const task *t, double *log10_totals);

#endif
