#include "base/platform.h"

#include "pairwise/projection.h"

/* Vector loops over whole rows beat picking out the cells of the remaining states, if a row is this
 * long and no more than this many times as long as what remains of it. */
enum { SHORTEST_VECTOR_ROW = 8, MOST_WASTE = 3 };

/* Writes the least cell of every state, gone or not. Two rows at a time halve the stores. */
static ALWAYS_INLINE void minimise_rows(const cost *table, int32_t size, const domain *neighbour,
                                        const cost *taken, cost *restrict minima) {
  for (int32_t s = 0; s < size; s++) minima[s] = FORBIDDEN;
  for (int32_t j = 0; j < neighbour->count; j += 2) {
    const int32_t k = j + 1 < neighbour->count ? j + 1 : j;
    const cost *one = table + neighbour->states[j] * size, one_taken = taken[j];
    const cost *other = table + neighbour->states[k] * size, other_taken = taken[k];
    for (int32_t s = 0; s < size; s++)
      minima[s] = least(minima[s], least(one[s] - one_taken, other[s] - other_taken));
  }
}

TARGET_AVX2 static void minimise_rows_avx2(const cost *table, int32_t size, const domain *neighbour,
                                           const cost *taken, cost *minima) {
  minimise_rows(table, size, neighbour, taken, minima);
}

static void receive(domain *own, cost *received, int32_t place, cost amount) {
  assert(amount >= received[place]);
  own->unary[place] += amount - received[place];
  received[place] = amount;
}

uint64_t project_arc(domain *own, int32_t size, const arc *a, size_t arc_place,
                     const domain *neighbour, cost *buffer) {
  const cost *taken = received_from(neighbour, (size_t)a->reverse);
  cost *received = received_from(own, arc_place);
  const int32_t count = own->count, rows = neighbour->count;
  if (rows > 1 && size >= SHORTEST_VECTOR_ROW && count > size / MOST_WASTE) {
    if (has_avx2())
      minimise_rows_avx2(a->costs, size, neighbour, taken, buffer);
    else
      minimise_rows(a->costs, size, neighbour, taken, buffer);
    for (int32_t i = 0; i < count; i++) receive(own, received, i, buffer[own->states[i]]);
    return 30 + (uint64_t)count + (uint64_t)rows * ((uint64_t)size + 8) / 4;
  }
  for (int32_t i = 0; i < count; i++) {
    const cost *column = a->costs + own->states[i];
    cost low = FORBIDDEN;
    for (int32_t j = 0; j < rows; j++)
      low = least(low, column[neighbour->states[j] * size] - taken[j]);
    receive(own, received, i, low);
  }
  return 30 + (uint64_t)count * ((uint64_t)rows + 3) * 3 / 4;
}

/* Costs could go round a cycle for ever. So no state receives less than -COST_RANGE, which keeps a
 * cell less what one of its states has received below twice that range, and all sums exact. */
uint64_t extend_to_arc(domain *own, size_t arc_place, const cost *amounts) {
  cost *restrict received = received_from(own, arc_place), *restrict unary = own->unary;
  for (int32_t i = 0; i < own->count; i++) {
    const cost left = greatest(received[i] - amounts[i], -COST_RANGE);
    unary[i] -= received[i] - left;
    received[i] = left;
  }
  return 10 + (uint64_t)own->count / 2;
}
