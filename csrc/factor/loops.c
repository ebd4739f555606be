/* The inner loops have one portable body, which is compiled once for each instruction set. With
 * AVX2, many minima go to factor/tiles.c instead. */
#include "base/platform.h"

#include "factor/loops.h"
#include "factor/tiles.h"
#include "model/elementary.h"

#include <float.h>

/* Writes one state's row of the block, unless all of it is forbidden. */
static ALWAYS_INLINE bool fill_row(const kernel *k, const int32_t *bases, int32_t state,
                                   cost *restrict row) {
  const int32_t length = k->length;
  const cost constant = row_constant(k, bases, state);
  if (constant == FORBIDDEN) return false;
  if (k->constants == k->count)
    for (int32_t j = 0; j < length; j++) row[j] = constant;
  for (size_t t = k->constants; t < k->count; t++) {
    const cost *restrict from = stream_at(k, bases, t, state);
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
  const double temperature = k->temperature, coldness = 1 / temperature;
  for (size_t r = 0; r < count; r++)
    for (size_t j = 0; j < length; j++)
      rows[r * length + j] = least(least_costs[j], DBL_MAX) - rows[r * length + j];
  for (size_t j = 0; j < count * length; j++) rows[j] = power_of_two(rows[j] * coldness);
  for (size_t r = 1; r < count; r++)
    for (size_t j = 0; j < length; j++) rows[j] += rows[r * length + j];
  for (size_t j = 0; j < length; j++) least_costs[j] -= temperature * logarithm_of(rows[j]);
}

static ALWAYS_INLINE void reduce_block(const kernel *k, const workspace *w) {
  const int32_t length = k->length;
  cost *restrict result = k->streams[k->count].costs + w->bases[k->count];
  const bool is_one_row = k->operation == MINIMISE && k->states == 1 && !k->accumulates;
  if (is_one_row && fill_row(k, w->bases, 0, result)) return;
  if (!k->accumulates)
    for (int32_t j = 0; j < length; j++) result[j] = FORBIDDEN;
  size_t kept = 0;
  for (int32_t s = 0; s < k->states; s++) {
    cost *restrict row = w->rows + kept * (size_t)length;
    if (!fill_row(k, w->bases, s, row)) continue;
    if (k->operation == MINIMISE) {
      for (int32_t j = 0; j < length; j++) result[j] = least(result[j], row[j]);
      continue;
    }
    /* Where tables are mostly zeros, many rows need no exponentials, and many blocks have one row.
     */
    uint64_t possible = 0;
    for (int32_t j = 0; j < length; j++) {
      result[j] = least(result[j], row[j]);
      possible |= bits_of(row[j]) ^ bits_of(FORBIDDEN);
    }
    kept += possible != 0;
  }
  if (kept > 1) add_weights(k, w->rows, kept, result);
}

/* Adds one state's row of weights to the block. */
static ALWAYS_INLINE void add_product(const kernel *k, const int32_t *bases, int32_t state,
                                      double *restrict row, double *restrict result) {
  const int32_t length = k->length;
  double constant = k->unary ? k->unary[state] : 1;
  for (size_t t = 0; t < k->constants; t++) constant *= *stream_at(k, bases, t, state);
  if (constant == 0) return;
  for (int32_t j = 0; j < length; j++) row[j] = constant;
  for (size_t t = k->constants; t < k->count; t++) {
    const double *restrict from = stream_at(k, bases, t, state);
    const int32_t *restrict offsets = k->streams[t].offsets;
    if (offsets)
      for (int32_t j = 0; j < length; j++) row[j] *= from[offsets[j]];
    else
      for (int32_t j = 0; j < length; j++) row[j] *= from[j];
  }
  for (int32_t j = 0; j < length; j++) result[j] += row[j];
}

static ALWAYS_INLINE void sum_plain_block(const kernel *k, const workspace *w) {
  double *restrict result = k->streams[k->count].costs + w->bases[k->count];
  for (int32_t j = 0; j < k->length; j++) result[j] = 0;
  for (int32_t s = 0; s < k->states; s++) add_product(k, w->bases, s, w->rows, result);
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
    if (k->operation == PLAIN_SUM)
      sum_plain_block(k, w);
    else if (k->tiled)
      minimise_by_tiles(k, w);
    else
      reduce_block(k, w);
    if (++block == end) return;
    int32_t axis = k->outer - 1;
    for (; w->counters[axis] + 1 == k->outer_sizes[axis]; axis--)
      move(k, w, axis, -w->counters[axis]);
    move(k, w, axis, 1);
  }
}

/* The terms' cells for one state, added up and compared with the best so far. */
static ALWAYS_INLINE void minimise_short_row(const kernel *k, size_t count, int32_t state) {
  const stream *const terms = k->streams;
  const cost own = k->unary ? k->unary[state] : 0;
  cost *restrict result = terms[count].costs;
  for (int32_t j = 0; own < FORBIDDEN && j < k->length; j++) {
    cost sum = own;
    for (size_t t = 0; t < count; t++)
      sum += terms[t].costs[state * terms[t].pivot + terms[t].offsets[j]];
    result[j] = least(result[j], sum);
  }
}

static ALWAYS_INLINE void minimise_short_rows(const kernel *k, size_t count) {
  for (int32_t j = 0; j < k->length; j++) k->streams[count].costs[j] = FORBIDDEN;
  for (int32_t state = 0; state < k->states; state++) minimise_short_row(k, count, state);
}

/* The usual numbers of terms get loops of their own, which the compiler unrolls. */
void run_short_block(const kernel *k, const workspace *w, size_t first, size_t end) {
  (void)w, (void)first, (void)end;
  assert(k->blocks == 1 && k->operation == MINIMISE && !k->accumulates && !k->constants);
  if (k->count == 1)
    minimise_short_rows(k, 1);
  else if (k->count == 2)
    minimise_short_rows(k, 2);
  else if (k->count == 3)
    minimise_short_rows(k, 3);
  else
    minimise_short_rows(k, k->count);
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
