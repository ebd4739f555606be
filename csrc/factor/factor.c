#include "factor/factor.h"

#include <string.h>

/* Costs in bits that are truly equal come out of logarithms and sums no further apart than this.
 * It takes half a million such differences to move a result by 1 part in 10^8. */
static const cost PRODUCT_NOISE = 0x1p-45;

static void set_strides(factor *f, const int32_t *sizes) {
  f->cells = 1;
  for (int32_t i = f->arity; i--;) {
    f->strides[i] = f->cells;
    f->cells *= sizes[f->scope[i]];
  }
}

static factor *allocate(pool *p, const int32_t *sizes, const int32_t *scope, int32_t arity,
                        bool with_costs) {
  const double cells = scope_cells(sizes, scope, (size_t)arity);
  if (cells > MOST_CELLS) context_stop(p->ctx, WME_MEMORY_LIMIT);
  const size_t head = sizeof(factor) + 2 * (size_t)arity * sizeof(int32_t);
  factor *f = pool_raw(p, head + (with_costs ? (size_t)cells * sizeof(cost) : 0), 1);
  f->arity = arity;
  f->scope = (int32_t *)(f + 1);
  f->strides = f->scope + arity;
  f->costs = (cost *)(void *)(f->strides + arity);
  for (int32_t i = 0; i < arity; i++) f->scope[i] = scope[i];
  set_strides(f, sizes);
  return f;
}

factor *factor_new(pool *p, const int32_t *sizes, const int32_t *scope, int32_t arity) {
  return allocate(p, sizes, scope, arity, true);
}

factor *factor_filled(pool *p, const int32_t *sizes, const int32_t *scope, int32_t arity, cost c) {
  factor *f = factor_new(p, sizes, scope, arity);
  for (int32_t i = 0; i < f->cells; i++) f->costs[i] = c;
  return f;
}

factor *factor_view(pool *p, const int32_t *sizes, const int32_t *scope, int32_t arity,
                    const cost *costs) {
  factor *f = allocate(p, sizes, scope, arity, false);
  f->costs = (cost *)costs;
  return f;
}

bool factor_forbids(const factor *f) {
  for (int32_t i = 0; i < f->cells; i++)
    if (f->costs[i] == FORBIDDEN) return true;
  return false;
}

static bool ignores(const factor *f, int32_t axis, int32_t size) {
  const int32_t stride = f->strides[axis];
  for (const cost *block = f->costs; block < f->costs + f->cells; block += stride * size)
    for (int32_t s = 1; s < size; s++)
      for (int32_t j = 0; j < stride; j++)
        if (block[j] != block[s * stride + j]) return false;
  return true;
}

bool factor_is_narrow(const factor *f, const int32_t *sizes) {
  for (int32_t axis = 0; axis < f->arity; axis++)
    if (ignores(f, axis, sizes[f->scope[axis]])) return false;
  return true;
}

/* Keeps the cells in which the variable at `axis` has its first state. */
static void drop_axis(factor *f, int32_t axis, const int32_t *sizes) {
  const int32_t size = sizes[f->scope[axis]], stride = f->strides[axis];
  for (int32_t to = stride; to < f->cells / size; to += stride)
    memmove(f->costs + to, f->costs + to * size, (size_t)stride * sizeof(cost));
  f->arity--;
  for (int32_t i = axis; i < f->arity; i++) f->scope[i] = f->scope[i + 1];
  set_strides(f, sizes);
}

void factor_narrow(factor *f, const int32_t *sizes) {
  for (int32_t axis = f->arity; axis--;)
    if (ignores(f, axis, sizes[f->scope[axis]])) drop_axis(f, axis, sizes);
}

/* The first possible cell in which the variable at `axis` has its first state, or NULL. */
static const cost *reference_cell(const factor *f, int32_t axis, int32_t size) {
  const int32_t stride = f->strides[axis];
  for (const cost *block = f->costs; block < f->costs + f->cells; block += stride * size)
    for (int32_t j = 0; j < stride; j++)
      if (block[j] < FORBIDDEN) return block + j;
  return NULL;
}

bool factor_is_product(const factor *f, int32_t axis, int32_t size) {
  const int32_t stride = f->strides[axis];
  const cost *reference = reference_cell(f, axis, size);
  if (!reference) return false;
  for (const cost *block = f->costs; block < f->costs + f->cells; block += stride * size)
    for (int32_t s = 1; s < size; s++) {
      const cost step = reference[s * stride] - *reference;
      for (int32_t j = 0; j < stride; j++) {
        const cost expected = block[j] + step, found = block[s * stride + j];
        if (expected != found && !(fabs(expected - found) <= PRODUCT_NOISE)) return false;
      }
    }
  return true;
}

void factor_divide(factor *f, int32_t axis, const int32_t *sizes, cost *unary) {
  const int32_t size = sizes[f->scope[axis]];
  const cost *reference = reference_cell(f, axis, size);
  for (int32_t s = 1; s < size; s++) unary[s] += reference[s * f->strides[axis]] - *reference;
  drop_axis(f, axis, sizes);
}

void factor_minima(const factor *f, int32_t axis, int32_t size, cost *minima) {
  const int32_t stride = f->strides[axis];
  if (stride == 1) { /* The states then make the inner loop, which can use vectors. */
    for (const cost *row = f->costs; row < f->costs + f->cells; row += size)
      for (int32_t s = 0; s < size; s++) minima[s] = least(minima[s], row[s]);
    return;
  }
  for (const cost *cell = f->costs; cell < f->costs + f->cells;)
    for (int32_t s = 0; s < size; s++) {
      cost low = minima[s];
      for (int32_t j = 0; j < stride; j++) low = least(low, *cell++);
      minima[s] = low;
    }
}

void factor_shift(factor *f, int32_t axis, int32_t size, const cost *shifts) {
  const int32_t stride = f->strides[axis];
  if (stride == 1) {
    for (cost *row = f->costs; row < f->costs + f->cells; row += size)
      for (int32_t s = 0; s < size; s++) row[s] += shifts[s];
    return;
  }
  for (cost *cell = f->costs; cell < f->costs + f->cells;)
    for (int32_t s = 0; s < size; s++)
      for (int32_t j = 0; j < stride; j++) *cell++ += shifts[s];
}

void factor_list_cells(const factor *f, const int32_t *sizes, const int32_t *scope, int32_t arity,
                       int32_t *cells) {
  cells[0] = 0;
  for (int32_t axis = arity, filled = 1; axis--; filled *= sizes[scope[axis]]) {
    const int32_t stride = factor_stride(f, scope[axis]), end = filled * sizes[scope[axis]];
    for (int32_t i = filled; i < end; i++) cells[i] = cells[i - filled] + stride;
  }
}
