#include "base/platform.h"

#include "model/cells.h"

#include <fenv.h>
#include <float.h>

#include "base/compress.h"
#include "model/elementary.h"

/* The doubles in a vector, and the cells that are converted together. */
enum { LANES = 4, RUN = 256 };
_Static_assert((int)LANES <= (int)COMPRESS_SLACK, "the padding of a run must fit in its slack");
/* `power_of_two` is exact down to this many bits below 1. */
static const double MOST_BITS = 1000;

/* Doubles from 0 up are ordered as their bits are, and only integer extremes vectorise. */
static ALWAYS_INLINE int64_t key_of(double x) { return (int64_t)bits_of(x); }
static ALWAYS_INLINE double from_key(int64_t key) { return from_bits((uint64_t)key); }
static ALWAYS_INLINE int64_t lower(int64_t a, int64_t b) { return a < b ? a : b; }
static ALWAYS_INLINE int64_t higher(int64_t a, int64_t b) { return a > b ? a : b; }

/* For any weight above 0, however small. */
static ALWAYS_INLINE reduced reduce_weight(double weight) {
  const bool subnormal = weight < DBL_MIN;
  const reduced x = reduce_for_logarithm(weight * (subnormal ? 0x1p64 : 1));
  return (reduced){x.exponent - (subnormal ? 64 : 0), x.z};
}

/* Many tables are mostly zeros, so only the weights above the cut are converted. This writes their
 * logarithms end to end, pads those with zeros to whole vectors, and returns the padded length. */
static ALWAYS_INLINE size_t packed_logarithms(const double *weights, size_t count, double cut,
                                              double *restrict values) {
  _Alignas(32) double exponents[RUN];
  const size_t kept = compress_above(weights, count, cut, values);
  const size_t padded = (kept + LANES - 1) / LANES * LANES;
  for (size_t i = 0; i < LANES; i++) values[kept + i] = 1;
  /* The processor overlaps the turns of two short loops better than those of one long one. */
  for (size_t i = 0; i < padded; i++) {
    const reduced x = reduce_weight(values[i]);
    exponents[i] = x.exponent;
    values[i] = x.z;
  }
  for (size_t i = 0; i < padded; i++)
    values[i] = logarithm_of_reduced((reduced){exponents[i], values[i]});
  return padded;
}

static ALWAYS_INLINE size_t run_length(size_t left) { return left < RUN ? left : RUN; }

static ALWAYS_INLINE double round_cells(const double *weights, size_t count, double cut,
                                        double best, double per_bit, cost *costs) {
  int64_t low = key_of(1), high = low; /* of 1 plus the errors, which makes them positive */
  _Alignas(32) double values[RUN + COMPRESS_SLACK];
  for (size_t done = 0; done < count; done += RUN) {
    const size_t length = run_length(count - done);
    const size_t padded = packed_logarithms(weights + done, length, cut, values);
    for (size_t i = 0; i < padded; i++) {
      const double exact = values[i] * per_bit, rounded = whole(exact);
      values[i] = best - rounded;
      low = lower(low, key_of(1 + (exact - rounded)));
      high = higher(high, key_of(1 + (exact - rounded)));
    }
    expand_above(weights + done, length, cut, values, FORBIDDEN, costs + done);
  }
  return from_key(high) - from_key(low);
}

static ALWAYS_INLINE void to_bits(const double *weights, size_t count, cost *costs) {
  _Alignas(32) double values[RUN + COMPRESS_SLACK];
  for (size_t done = 0; done < count; done += RUN) {
    const size_t length = run_length(count - done);
    const size_t padded = packed_logarithms(weights + done, length, 0, values);
    for (size_t i = 0; i < padded; i++) values[i] = 0 - values[i];
    expand_above(weights + done, length, 0, values, FORBIDDEN, costs + done);
  }
}

static ALWAYS_INLINE cost to_weights(const cost *restrict costs, size_t count,
                                     double *restrict weights) {
  cost lows[LANES], low = FORBIDDEN;
  size_t done = 0;
  for (size_t i = 0; i < LANES; i++) lows[i] = FORBIDDEN;
  for (; done + LANES <= count; done += LANES)
    for (size_t i = 0; i < LANES; i++) lows[i] = least(lows[i], costs[done + i]);
  for (size_t i = 0; i < LANES; i++) low = least(low, lows[i]);
  for (; done < count; done++) low = least(low, costs[done]);

  int64_t widest = 0;
  for (size_t i = 0; i < count; i++) {
    const bool possible = costs[i] < FORBIDDEN;
    const cost excess = possible ? costs[i] - low : 0;
    widest = higher(widest, key_of(excess));
    weights[i] = possible ? power_of_two(-excess) : 0;
  }
  if (from_key(widest) > MOST_BITS) feraiseexcept(FE_UNDERFLOW);
  return low;
}

double log2_of_weight(double weight) { return logarithm_of_reduced(reduce_weight(weight)); }

TARGET_AVX2 static double round_cells_avx2(const double *weights, size_t count, double cut,
                                           double best, double per_bit, cost *costs) {
  return round_cells(weights, count, cut, best, per_bit, costs);
}

double round_to_costs(const double *weights, size_t count, double cut, double best, double per_bit,
                      cost *costs) {
  return has_avx2() ? round_cells_avx2(weights, count, cut, best, per_bit, costs)
                    : round_cells(weights, count, cut, best, per_bit, costs);
}

TARGET_AVX2 static void to_bits_avx2(const double *weights, size_t count, cost *costs) {
  to_bits(weights, count, costs);
}

void weights_to_bits(const double *weights, size_t count, cost *costs) {
  if (has_avx2())
    to_bits_avx2(weights, count, costs);
  else
    to_bits(weights, count, costs);
}

TARGET_AVX2 static cost to_weights_avx2(const cost *costs, size_t count, double *weights) {
  return to_weights(costs, count, weights);
}

cost bits_to_weights(const cost *costs, size_t count, double *weights) {
  return has_avx2() ? to_weights_avx2(costs, count, weights) : to_weights(costs, count, weights);
}
