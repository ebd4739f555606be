/* One portable body, compiled once for each instruction set. It has its own exp2 and log2 so that
 * they vectorise, and so that sums do not depend on the C library. */
#include "base/platform.h"

#include "factor/loops.h"

#include <float.h>
#include <string.h>

static const double LN2 = 0.693147180559945309417;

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

/* For x <= 0, to a relative 1e-14; anything below 2^-1000 gives that. */
static ALWAYS_INLINE double power_of_two(double x) {
  x = greatest(x, -1000);
  const double shifted = x + 0x1.8p52, r = (x - (shifted - 0x1.8p52)) * LN2;
  const double r2 = r * r, r4 = r2 * r2;
  const double low = 1 + r + r2 * (1. / 2 + r * (1. / 6));
  const double middle = 1. / 24 + r * (1. / 120) + r2 * (1. / 720 + r * (1. / 5040));
  const double high = 1. / 40320 + r * (1. / 362880) + r2 * (1. / 3628800 + r * (1. / 39916800));
  return (low + r4 * (middle + r4 * high)) * from_bits((bits_of(shifted) + 1023) << 52);
}

/* For a normal x > 0, by the series of artanh on a mantissa within [1/sqrt 2, sqrt 2]. */
static ALWAYS_INLINE double logarithm_of(double x) {
  const uint64_t biased = (bits_of(x) + (bits_of(1) - bits_of(0.70710678118654752))) >> 52;
  const double exponent = from_bits(biased | bits_of(0x1p52)) - (0x1p52 + 1023);
  const double mantissa = from_bits(bits_of(x) - ((biased - 1023) << 52));
  const double z = (mantissa - 1) / (mantissa + 1), y = z * z, y2 = y * y;
  const double low = 1 + y * (1. / 3) + y2 * (1. / 5 + y * (1. / 7));
  const double high = 1. / 9 + y * (1. / 11) + y2 * (1. / 13 + y * (1. / 15));
  return exponent + (2 / LN2) * z * (low + y2 * y2 * high);
}

/* Writes one state's row of the block, unless all of it is forbidden. */
static ALWAYS_INLINE bool fill_row(const kernel *k, const int32_t *bases, int32_t state,
                                   cost *restrict row) {
  const int32_t length = k->length;
  cost constant = k->unary ? k->unary[state] : 0;
  for (size_t t = 0; t < k->constants; t++)
    constant += k->streams[t].costs[bases[t] + state * k->streams[t].pivot];
  if (constant == FORBIDDEN) return false;
  if (k->constants == k->count)
    for (int32_t j = 0; j < length; j++) row[j] = constant;
  for (size_t t = k->constants; t < k->count; t++) {
    const cost *restrict from = k->streams[t].costs + bases[t] + state * k->streams[t].pivot;
    const int32_t *restrict offsets = k->streams[t].offsets;
    if (t == k->constants && offsets)
      for (int32_t j = 0; j < length; j++) row[j] = constant + from[offsets[j]];
    else if (t == k->constants)
      for (int32_t j = 0; j < length; j++) row[j] = constant + from[j];
    else if (offsets)
      for (int32_t j = 0; j < length; j++) row[j] += from[offsets[j]];
    else
      for (int32_t j = 0; j < length; j++) row[j] += from[j];
  }
  return true;
}

/* Turns `least_costs`, the minimum of `count` rows, into the cost of their total weight. */
static ALWAYS_INLINE void add_weights(const kernel *k, cost *restrict rows, size_t count,
                                      cost *restrict least_costs) {
  const size_t length = (size_t)k->length;
  const double per_bit = k->per_bit, to_bits = 1 / per_bit;
  for (size_t r = 0; r < count; r++)
    for (size_t j = 0; j < length; j++)
      rows[r * length + j] = least(least_costs[j], DBL_MAX) - rows[r * length + j];
  for (size_t j = 0; j < count * length; j++) rows[j] = power_of_two(rows[j] * to_bits);
  for (size_t r = 1; r < count; r++)
    for (size_t j = 0; j < length; j++) rows[j] += rows[r * length + j];
  for (size_t j = 0; j < length; j++) least_costs[j] -= whole(logarithm_of(rows[j]) * per_bit);
}

static ALWAYS_INLINE void reduce_block(const kernel *k, const workspace *w) {
  const int32_t length = k->length;
  cost *restrict result = k->streams[k->count].costs + w->bases[k->count];
  if (!k->accumulates)
    for (int32_t j = 0; j < length; j++) result[j] = FORBIDDEN;
  size_t kept = 0;
  for (int32_t s = 0; s < k->states; s++) {
    cost *restrict row = w->rows + kept * (size_t)length;
    if (!fill_row(k, w->bases, s, row)) continue;
    for (int32_t j = 0; j < length; j++) result[j] = least(result[j], row[j]);
    kept += k->operation == SUM;
  }
  if (kept > 1) add_weights(k, w->rows, kept, result);
}

static ALWAYS_INLINE void move(const kernel *k, const workspace *w, int32_t axis, int32_t by) {
  w->counters[axis] += by;
  for (size_t t = 0; t <= k->count; t++) w->bases[t] += by * k->streams[t].strides[axis];
}

static ALWAYS_INLINE void run_blocks(const kernel *k, const workspace *w, size_t first,
                                     size_t end) {
  for (size_t t = 0; t <= k->count; t++) w->bases[t] = 0;
  size_t rest = first;
  for (int32_t axis = k->outer; axis--; rest /= (size_t)k->outer_sizes[axis]) {
    w->counters[axis] = 0;
    move(k, w, axis, (int32_t)(rest % (size_t)k->outer_sizes[axis]));
  }
  for (size_t block = first;;) {
    reduce_block(k, w);
    if (++block == end) return;
    int32_t axis = k->outer - 1;
    for (; w->counters[axis] + 1 == k->outer_sizes[axis]; axis--)
      move(k, w, axis, -w->counters[axis]);
    move(k, w, axis, 1);
  }
}

static void run_portable(const kernel *k, const workspace *w, size_t first, size_t end) {
  run_blocks(k, w, first, end);
}

TARGET_AVX2 static void run_avx2(const kernel *k, const workspace *w, size_t first, size_t end) {
  run_blocks(k, w, first, end);
}

TARGET_AVX512 static void run_avx512(const kernel *k, const workspace *w, size_t first,
                                     size_t end) {
  run_blocks(k, w, first, end);
}

block_runner *block_runner_for(wme_vectors widest) {
  if (widest == WME_VECTORS_BEST && has_avx512()) return run_avx512;
  return widest != WME_VECTORS_NONE && has_avx2() ? run_avx2 : run_portable;
}
