/* Chooses how to find the marginals of some domains.
 *
 * One pass up and down a bucket tree gives them all. Where that tree is too large, they are found
 * in groups: a group leaves out what is barren for it, which can make it much narrower. A domain
 * that is too wide even alone takes one sum for each of its states. */
#ifndef WME_STRATEGIES_MARGINALS_H
#define WME_STRATEGIES_MARGINALS_H

#include "model/task.h"

typedef struct marginals {
  const bool *wanted; /* by domain */
  double log10_total;
  double *shares; /* by state: its share of the total */
} marginals;

/* Fills in the total, and the shares of the wanted domains unless the total is 0. A stop leaves
 * each domain either done or as it was. The task has no projection. */
void find_marginals(pool *p, const task *t, marginals *m);

#endif
