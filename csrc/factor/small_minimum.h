/* Minimises a variable out of a few small factors directly. Most buckets of most networks are so
 * small that planning a kernel would take longer than running it. */
#ifndef WME_FACTOR_SMALL_MINIMUM_H
#define WME_FACTOR_SMALL_MINIMUM_H

#include "factor/combination.h"

/* Fills `result` as `combination_eliminate` would, or returns false if the combination is too large
 * or is not minimised. */
bool minimise_if_small(context *ctx, const combination *input, factor *result);

#endif
