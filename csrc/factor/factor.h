/* A dense table of costs over finite variables, the last of its scope changing fastest. */
#ifndef WME_FACTOR_FACTOR_H
#define WME_FACTOR_FACTOR_H

#include "base/pool.h"
#include "model/cost.h"

/* Cells are indexed by int32_t. */
#define MOST_CELLS ((double)INT32_MAX)

enum { NO_VARIABLE = -1 };

/* How the states of an eliminated variable are merged. */
typedef enum operation {
  MINIMISE,  /* take the least cost, which is the greatest weight */
  SUM,       /* take the cost of their total weight; costs must be in bits */
  POWER_SUM, /* divide the costs by a temperature, sum, and multiply the result by it */
  PLAIN_SUM  /* the cells hold weights instead of costs, which are multiplied and then added */
} operation;

typedef struct factor {
  int32_t arity, cells;
  int32_t *scope, *strides;
  cost *costs;
} factor;

/* One block, to be given back with `pool_release`. The costs are not initialised. */
factor *factor_new(pool *p, const int32_t *sizes, const int32_t *scope, int32_t arity);
factor *factor_filled(pool *p, const int32_t *sizes, const int32_t *scope, int32_t arity, cost c);
/* Over costs that stay someone else's, and must not be written. */
factor *factor_view(pool *p, const int32_t *sizes, const int32_t *scope, int32_t arity,
                    const cost *costs);

/* Whether some cell is forbidden. */
bool factor_forbids(const factor *f);

/* Drops, in place, each variable that the factor ignores. */
void factor_narrow(factor *f, const int32_t *sizes);
/* Whether it ignores none. */
bool factor_is_narrow(const factor *f, const int32_t *sizes);

/* For unrounded costs: whether the factor is the product of a function of the variable at `axis`
 * and one of the others, to within the precision of doubles. */
bool factor_is_product(const factor *f, int32_t axis, int32_t size);
/* If so, adds the first function to `unary` and keeps the second. */
void factor_divide(factor *f, int32_t axis, const int32_t *sizes, cost *unary);

/* Lowers each `minima[s]` to the least cell in which the variable at `axis` has state s. */
void factor_minima(const factor *f, int32_t axis, int32_t size, cost *minima);
/* Adds `shifts[s]` to each of those cells. */
void factor_shift(factor *f, int32_t axis, int32_t size, const cost *shifts);

/* Writes, for each cell of a scope, the cell of `f` that agrees with it. Variables of `f` that the
 * scope lacks are in their first state. */
void factor_list_cells(const factor *f, const int32_t *sizes, const int32_t *scope, int32_t arity,
                       int32_t *cells);

/* The place of `variable` in the scope, or -1. */
static inline int32_t factor_axis(const factor *f, int32_t variable) {
  int32_t axis = f->arity;
  while (axis-- && f->scope[axis] != variable) continue;
  return axis;
}

/* 0 for a variable outside the scope. */
static inline int32_t factor_stride(const factor *f, int32_t variable) {
  const int32_t axis = factor_axis(f, variable);
  return axis < 0 ? 0 : f->strides[axis];
}

static inline const cost *factor_cell(const factor *f, const int32_t *states) {
  int32_t cell = 0;
  for (int32_t i = 0; i < f->arity; i++) cell += states[f->scope[i]] * f->strides[i];
  return f->costs + cell;
}

static inline double scope_cells(const int32_t *sizes, const int32_t *scope, size_t arity) {
  double cells = 1;
  for (size_t i = 0; i < arity; i++) cells *= sizes[scope[i]];
  return cells;
}

#endif
