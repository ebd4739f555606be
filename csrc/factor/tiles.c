#include "base/platform.h"

#include "factor/tiles.h"

enum { LANES = 4, VECTORS = TILE_CELLS / LANES, MOST_TERMS = 3, STATES_AT_ONCE = 32 };

bool tiles_suit(const kernel *k) {
  const size_t varying = k->count - k->constants;
  if (k->operation != MINIMISE || k->length < TILE_CELLS || !varying || varying > MOST_TERMS)
    return false;
  for (size_t t = k->constants; t < k->count; t++)
    if (k->streams[t].offsets) return false;
  return has_avx2();
}

#if defined(__x86_64__)
#include <immintrin.h>

/* What one state adds up in a block. */
typedef struct row {
  cost constant;
  const cost *terms[MOST_TERMS];
} row;

/* Lists the rows of the states from `first` to before `end` that are not forbidden as a whole. */
static ALWAYS_INLINE size_t list_rows(const kernel *k, const int32_t *bases, size_t terms,
                                      int32_t first, int32_t end, row *rows) {
  size_t count = 0;
  for (int32_t state = first; state < end; state++) {
    row *r = &rows[count];
    r->constant = row_constant(k, bases, state);
    for (size_t t = 0; t < terms; t++) r->terms[t] = stream_at(k, bases, k->constants + t, state);
    count += r->constant < FORBIDDEN;
  }
  return count;
}

TARGET_AVX2 static ALWAYS_INLINE void minimise_tile(const row *rows, size_t count, size_t terms,
                                                    int32_t first, bool fresh, cost *result) {
  __m256d best[VECTORS];
  for (int32_t v = 0; v < VECTORS; v++)
    best[v] = fresh ? _mm256_set1_pd(FORBIDDEN) : _mm256_loadu_pd(result + first + v * LANES);
  for (const row *r = rows; r < rows + count; r++)
    for (int32_t v = 0; v < VECTORS; v++) {
      __m256d sum = _mm256_set1_pd(r->constant);
      for (size_t t = 0; t < terms; t++)
        sum = _mm256_add_pd(sum, _mm256_loadu_pd(r->terms[t] + first + v * LANES));
      best[v] = _mm256_min_pd(best[v], sum);
    }
  for (int32_t v = 0; v < VECTORS; v++) _mm256_storeu_pd(result + first + v * LANES, best[v]);
}

/* The last tile overlaps the one before, which does a minimum no harm. */
TARGET_AVX2 static ALWAYS_INLINE void minimise(const kernel *k, const workspace *w, size_t terms) {
  cost *result = k->streams[k->count].costs + w->bases[k->count];
  row rows[STATES_AT_ONCE];
  for (int32_t state = 0, end; state < k->states; state = end) {
    end = k->states - state < STATES_AT_ONCE ? k->states : state + STATES_AT_ONCE;
    const size_t count = list_rows(k, w->bases, terms, state, end, rows);
    const bool fresh = !state && !k->accumulates;
    const int32_t last = k->length - TILE_CELLS;
    for (int32_t first = 0; first < last; first += TILE_CELLS)
      minimise_tile(rows, count, terms, first, fresh, result);
    minimise_tile(rows, count, terms, last, fresh, result);
  }
}

/* Each number of terms gets loops of its own, which the compiler unrolls. */
TARGET_AVX2 void minimise_by_tiles(const kernel *k, const workspace *w) {
  assert(tiles_suit(k));
  if (k->count - k->constants == 1)
    minimise(k, w, 1);
  else if (k->count - k->constants == 2)
    minimise(k, w, 2);
  else
    minimise(k, w, MOST_TERMS);
}
#else
void minimise_by_tiles(const kernel *k, const workspace *w) {
  (void)k, (void)w;
  assert(false);
}
#endif
