#include "base/platform.h"

#include "base/compress.h"

static ALWAYS_INLINE size_t compress_singly(const double *values, size_t count, double cut,
                                            double *packed) {
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    packed[kept] = values[i];
    kept += values[i] > cut;
  }
  return kept;
}

static ALWAYS_INLINE void expand_singly(const double *values, size_t count, double cut,
                                        const double *packed, double filler, double *results) {
  for (size_t i = 0; i < count; i++) {
    const bool kept = values[i] > cut;
    const double choices[] = {filler, *packed}; /* a branch here would often be mispredicted */
    results[i] = choices[kept];
    packed += kept;
  }
}

#if defined(__x86_64__)
#include <immintrin.h>

enum { LANES = 4 };

/* AVX2 permutes only 32-bit lanes freely, so a double moves as its two halves. */
#define FROM(a, b, c, d) {2 * a, 2 * a + 1, 2 * b, 2 * b + 1, 2 * c, 2 * c + 1, 2 * d, 2 * d + 1}

/* By the mask of the lanes that are kept: where each lane comes from. A 0 fills unused lanes. */
static const _Alignas(32) int32_t COMPRESSIONS[1 << LANES][2 * LANES] = {
    FROM(0, 0, 0, 0), FROM(0, 0, 0, 0), FROM(1, 0, 0, 0), FROM(0, 1, 0, 0),
    FROM(2, 0, 0, 0), FROM(0, 2, 0, 0), FROM(1, 2, 0, 0), FROM(0, 1, 2, 0),
    FROM(3, 0, 0, 0), FROM(0, 3, 0, 0), FROM(1, 3, 0, 0), FROM(0, 1, 3, 0),
    FROM(2, 3, 0, 0), FROM(0, 2, 3, 0), FROM(1, 2, 3, 0), FROM(0, 1, 2, 3),
};
static const _Alignas(32) int32_t EXPANSIONS[1 << LANES][2 * LANES] = {
    FROM(0, 0, 0, 0), FROM(0, 0, 0, 0), FROM(0, 0, 0, 0), FROM(0, 1, 0, 0),
    FROM(0, 0, 0, 0), FROM(0, 0, 1, 0), FROM(0, 0, 1, 0), FROM(0, 1, 2, 0),
    FROM(0, 0, 0, 0), FROM(0, 0, 0, 1), FROM(0, 0, 0, 1), FROM(0, 1, 0, 2),
    FROM(0, 0, 0, 1), FROM(0, 0, 1, 2), FROM(0, 0, 1, 2), FROM(0, 1, 2, 3),
};

TARGET_AVX2 static ALWAYS_INLINE __m256d permute(__m256d lanes, const int32_t *origins) {
  const __m256i indices = _mm256_load_si256((const void *)origins);
  return _mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(lanes), indices));
}

TARGET_AVX2 static size_t compress_avx2(const double *values, size_t count, double cut,
                                        double *packed) {
  size_t kept = 0, i = 0;
  for (; i + LANES <= count; i += LANES) {
    prefetch_ahead(values + i);
    const __m256d lanes = _mm256_loadu_pd(values + i);
    const int mask = _mm256_movemask_pd(_mm256_cmp_pd(lanes, _mm256_set1_pd(cut), _CMP_GT_OQ));
    _mm256_storeu_pd(packed + kept, permute(lanes, COMPRESSIONS[mask]));
    kept += (size_t)__builtin_popcount((unsigned)mask);
  }
  return kept + compress_singly(values + i, count - i, cut, packed + kept);
}

TARGET_AVX2 static void expand_avx2(const double *values, size_t count, double cut,
                                    const double *packed, double filler, double *results) {
  size_t i = 0;
  for (; i + LANES <= count; i += LANES) {
    prefetch_ahead(results + i);
    const __m256d above =
        _mm256_cmp_pd(_mm256_loadu_pd(values + i), _mm256_set1_pd(cut), _CMP_GT_OQ);
    const int mask = _mm256_movemask_pd(above);
    const __m256d lanes = permute(_mm256_loadu_pd(packed), EXPANSIONS[mask]);
    _mm256_storeu_pd(results + i, _mm256_blendv_pd(_mm256_set1_pd(filler), lanes, above));
    packed += __builtin_popcount((unsigned)mask);
  }
  expand_singly(values + i, count - i, cut, packed, filler, results + i);
}
#endif

size_t compress_above(const double *values, size_t count, double cut, double *packed) {
#if defined(__x86_64__)
  if (has_avx2()) return compress_avx2(values, count, cut, packed);
#endif
  return compress_singly(values, count, cut, packed);
}

void expand_above(const double *values, size_t count, double cut, const double *packed,
                  double filler, double *results) {
#if defined(__x86_64__)
  if (has_avx2()) {
    expand_avx2(values, count, cut, packed, filler, results);
    return;
  }
#endif
  expand_singly(values, count, cut, packed, filler, results);
}
