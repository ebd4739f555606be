/* The total weight of the models that have each state, by one pass up the buckets and one back
 * down (Lauritzen and Spiegelhalter 1988). */
#ifndef WME_ELIMINATE_MARGINALS_H
#define WME_ELIMINATE_MARGINALS_H

#include "model/task.h"

/* Fills a cost for each state of the spec's domains. The task must have no projection. */
void find_marginals(pool *p, const task *t, cost *marginals);

#endif
