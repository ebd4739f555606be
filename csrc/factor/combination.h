/* What an elimination works on. */
#ifndef WME_FACTOR_COMBINATION_H
#define WME_FACTOR_COMBINATION_H

#include "factor/factor.h"

/* The costs of `terms` added together, with those of `unary` (optional) by the state of `variable`.
 */
typedef struct combination {
  const int32_t *sizes;
  factor *const *terms;
  size_t count;
  int32_t variable; /* the one to eliminate, or NO_VARIABLE */
  const cost *unary;
  operation operation;
  double temperature; /* for POWER_SUM, which is SUM at 1 and tends to MINIMISE towards 0 */
} combination;

#endif
