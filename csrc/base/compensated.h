/* A running sum that also keeps what rounding has lost (Neumaier 1974), so that its error does not
 * grow with the number of terms. */
#ifndef WME_BASE_COMPENSATED_H
#define WME_BASE_COMPENSATED_H

#include <math.h>

typedef struct compensated {
  double sum, lost;
} compensated;

/* A term may be infinite, provided that the opposite infinity is never added. */
static inline void compensated_add(compensated *c, double term) {
  const double sum = c->sum + term;
  if (isfinite(sum))
    c->lost += fabs(c->sum) >= fabs(term) ? (c->sum - sum) + term : (term - sum) + c->sum;
  c->sum = sum;
}

static inline double compensated_value(compensated c) { return c.sum + c.lost; }

#endif
