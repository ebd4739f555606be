/* A plain sum over so few cells that laying out a kernel would take longer than the arithmetic. It
 * takes out any number of variables in one pass. */
#ifndef WME_FACTOR_SMALL_SUM_H
#define WME_FACTOR_SMALL_SUM_H

#include "factor/factor.h"

/* Multiplies terms that hold weights, and sums over the variables of `scope` that `kept` lacks. The
 * scope holds all the terms' variables. Returns NULL, having done nothing, unless all that is
 * small. */
factor *small_plain_sum(pool *p, const int32_t *sizes, factor *const *terms, size_t count,
                        const int32_t *scope, int32_t arity, const factor *kept);

#endif
