#include "base/platform.h"

#include "factor/small_minimum.h"

enum { MOST_SMALL_CELLS = 32, MOST_SMALL_TERMS = 4 };

/* Where a term has its cell for each cell of the result, in the variable's first state. */
typedef struct reader {
  const cost *costs;
  int32_t pivot; /* the stride of the variable */
  int32_t cells[MOST_SMALL_CELLS];
} reader;

static ALWAYS_INLINE void minimise(const combination *input, const reader *readers, size_t count,
                                   factor *result) {
  const int32_t states = input->sizes[input->variable];
  for (int32_t i = 0; i < result->cells; i++) {
    cost best = FORBIDDEN;
    for (int32_t s = 0; s < states; s++) {
      cost sum = input->unary[s];
      for (size_t t = 0; t < count; t++)
        sum += readers[t].costs[readers[t].cells[i] + s * readers[t].pivot];
      best = least(best, sum);
    }
    result->costs[i] = best;
  }
}

bool minimise_if_small(context *ctx, const combination *input, factor *result) {
  if (input->operation != MINIMISE || !input->unary || input->count > MOST_SMALL_TERMS ||
      result->cells > MOST_SMALL_CELLS)
    return false;
  assert(input->variable != NO_VARIABLE);
  reader readers[MOST_SMALL_TERMS];
  for (size_t t = 0; t < input->count; t++) {
    const factor *f = input->terms[t];
    readers[t].costs = f->costs;
    readers[t].pivot = factor_stride(f, input->variable);
    factor_list_cells(f, input->sizes, result->scope, result->arity, readers[t].cells);
  }
  /* The usual numbers of terms get loops of their own, which the compiler unrolls. */
  if (input->count == 1)
    minimise(input, readers, 1, result);
  else if (input->count == 2)
    minimise(input, readers, 2, result);
  else
    minimise(input, readers, input->count, result);
  const uint64_t cells = (uint64_t)result->cells * (uint64_t)input->sizes[input->variable];
  spend(ctx, 150 + (1 + input->count) * (50 + cells / 2));
  return true;
}
