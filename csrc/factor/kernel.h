/* Adds factors together and takes a variable out of the sum: all the arithmetic of elimination.
 *
 * The result is made in blocks of its fastest variables. Within a block each term is constant,
 * contiguous or gathered, so the inner loops are plain vector loops, and a state whose constant
 * part is forbidden is skipped whole. Every instruction set and thread count gives the same bits.
 */
#ifndef WME_KERNEL_H
#define WME_KERNEL_H

#include "factor/factor.h"

/* The sum of `terms`, and of `unary` (optional) by the state of `variable` (-1 for none). */
typedef struct mixture {
  const int32_t *sizes;
  factor *const *terms;
  size_t count;
  int32_t variable;
  const cost *unary;
  /* 0 to take the least cost over the variable's states. Otherwise their weights are added, and
   * this is the cost of a factor of 2. */
  double per_bit;
} mixture;

/* The mixture without its variable. `scope` must hold all its other variables. */
factor *mixture_reduce(pool *p, const mixture *m, const int32_t *scope, int32_t arity);

/* The least cost of the mixture, whose variables are all in `scope`, for each state of `kept`. */
factor *mixture_project(pool *p, const mixture *m, const int32_t *scope, int32_t arity,
                        const int32_t *kept, int32_t kept_arity);

/* The same reduction as `mixture_reduce`, to be run again whenever its inputs' costs change. */
typedef struct kernel kernel;
kernel *kernel_new(pool *p, const mixture *m, const int32_t *scope, int32_t arity, factor *result);
void kernel_run(const kernel *k);

#endif
