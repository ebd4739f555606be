/* One pass over a table that checks its weights and finds their extremes. */
#ifndef WME_MODEL_WEIGHT_RANGE_H
#define WME_MODEL_WEIGHT_RANGE_H

#include <stdbool.h>
#include <stddef.h>

/* The extremes of some weights, on both sides of a cut. */
typedef struct weight_range {
  double greatest;     /* NaN if a weight is negative, infinite or NaN */
  double least_above;  /* infinite if none is above the cut */
  double greatest_cut; /* of those that are not; 0 if there is none */
  bool any_cut;
} weight_range;

weight_range range_of_weights(const double *weights, size_t count, double cut);

#endif
