/* The engine's own exp2 and log2. Unlike the C library's, they vectorise and give the same bits on
 * every system. Include base/platform.h first. */
#ifndef WME_MODEL_ELEMENTARY_H
#define WME_MODEL_ELEMENTARY_H

#include <stdint.h>
#include <string.h>

#include "model/cost.h"

#define LN2 0.693147180559945309417

static ALWAYS_INLINE uint64_t bits_of(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}

static ALWAYS_INLINE double from_bits(uint64_t bits) {
  double x;
  memcpy(&x, &bits, sizeof x);
  return x;
}

/* For x <= 0, to a relative 1e-15; anything below 2^-1000 gives that. */
static ALWAYS_INLINE double power_of_two(double x) {
  x = greatest(x, -1000);
  const double shifted = x + 0x1.8p52, r = (x - (shifted - 0x1.8p52)) * LN2;
  const double r2 = r * r, r4 = r2 * r2;
  const double low = 1 + r + r2 * (1. / 2 + r * (1. / 6));
  const double middle = 1. / 24 + r * (1. / 120) + r2 * (1. / 720 + r * (1. / 5040));
  const double high = 1. / 40320 + r * (1. / 362880) + r2 * (1. / 3628800 + r * (1. / 39916800)) +
                      r4 * (1. / 479001600);
  return (low + r4 * (middle + r4 * high)) * from_bits((bits_of(shifted) + 1023) << 52);
}

/* A number as 2^exponent (1 + z) / (1 - z), with that quotient within [1/sqrt 2, sqrt 2]. */
typedef struct reduced {
  double exponent, z;
} reduced;

/* For a normal x > 0. */
static ALWAYS_INLINE reduced reduce_for_logarithm(double x) {
  const uint64_t biased = (bits_of(x) + (bits_of(1) - bits_of(0.70710678118654752))) >> 52;
  const double exponent = from_bits(biased | bits_of(0x1p52)) - (0x1p52 + 1023);
  const double mantissa = from_bits(bits_of(x) - ((biased - 1023) << 52));
  return (reduced){exponent, (mantissa - 1) / (mantissa + 1)};
}

/* By the series of artanh. */
static ALWAYS_INLINE double logarithm_of_reduced(reduced x) {
  const double y = x.z * x.z, y2 = y * y;
  const double low = 1 + y * (1. / 3) + y2 * (1. / 5 + y * (1. / 7));
  const double high = 1. / 9 + y * (1. / 11) + y2 * (1. / 13 + y * (1. / 15) + y2 * (1. / 17));
  return x.exponent + (2 / LN2) * x.z * (low + y2 * y2 * high);
}

static ALWAYS_INLINE double logarithm_of(double x) {
  return logarithm_of_reduced(reduce_for_logarithm(x));
}

#endif
