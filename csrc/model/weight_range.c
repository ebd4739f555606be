#include "base/platform.h"

#include "model/weight_range.h"

#include "model/cost.h"

/* The extremes so far. `greatest_cut` is negative until some weight is cut. */
typedef struct extremes {
  double greatest, least_above, greatest_cut;
  bool valid; /* none is negative or NaN */
} extremes;

static const extremes NO_WEIGHTS = {0, INFINITY, -1, true};

static ALWAYS_INLINE weight_range finish_singly(extremes e, const double *weights, size_t count,
                                                double cut) {
  for (size_t i = 0; i < count; i++) {
    const double w = weights[i];
    e.valid &= w >= 0;
    e.greatest = greatest(w, e.greatest);
    e.least_above = least(w > cut ? w : INFINITY, e.least_above);
    e.greatest_cut = greatest(w > cut ? -1 : w, e.greatest_cut);
  }
  return (weight_range){e.valid && e.greatest < INFINITY ? e.greatest : NAN, e.least_above,
                        greatest(e.greatest_cut, 0), e.greatest_cut >= 0};
}

#if defined(__x86_64__)
#include <immintrin.h>

enum { LANES = 4 };

/* Compilers do not vectorise the extremes of doubles, because of NaN. */
TARGET_AVX2 static weight_range find_range_avx2(const double *weights, size_t count, double cut) {
  const __m256d cuts = _mm256_set1_pd(cut), zeros = _mm256_setzero_pd();
  __m256d high = zeros, low = _mm256_set1_pd(INFINITY), high_cut = _mm256_set1_pd(-1),
          invalid = zeros;
  size_t done = 0;
  for (; done + LANES <= count; done += LANES) {
    prefetch_ahead(weights + done);
    const __m256d w = _mm256_loadu_pd(weights + done);
    invalid = _mm256_or_pd(invalid, _mm256_cmp_pd(w, zeros, _CMP_NGE_UQ));
    high = _mm256_max_pd(w, high);
    /* A lane with all its bits set is NaN, for which both instructions give their second operand.
     */
    low = _mm256_min_pd(_mm256_or_pd(w, _mm256_cmp_pd(w, cuts, _CMP_LE_OQ)), low);
    high_cut = _mm256_max_pd(_mm256_or_pd(w, _mm256_cmp_pd(w, cuts, _CMP_GT_OQ)), high_cut);
  }
  extremes e = NO_WEIGHTS;
  e.valid = !_mm256_movemask_pd(invalid);
  for (int lane = 0; lane < LANES; lane++) {
    e.greatest = greatest(high[lane], e.greatest);
    e.least_above = least(low[lane], e.least_above);
    e.greatest_cut = greatest(high_cut[lane], e.greatest_cut);
  }
  return finish_singly(e, weights + done, count - done, cut);
}
#endif

weight_range range_of_weights(const double *weights, size_t count, double cut) {
#if defined(__x86_64__)
  if (has_avx2()) return find_range_avx2(weights, count, cut);
#endif
  return finish_singly(NO_WEIGHTS, weights, count, cut);
}
