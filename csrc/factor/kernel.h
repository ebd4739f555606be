/* The arithmetic of elimination: combining factors, and minimising or summing a variable out.
 *
 * The result is made in blocks, each of which spans its fastest variables. Within a block each term
 * is constant, contiguous or gathered, so the inner loops are plain vector loops, and a state whose
 * constant part is forbidden is skipped whole. Every instruction set and thread count gives the
 * same bits. */
#ifndef WME_FACTOR_KERNEL_H
#define WME_FACTOR_KERNEL_H

#include <fenv.h>

#include "factor/combination.h"

/* A plain sum that has lost digits raises one of these in the calling thread. */
#define OUT_OF_RANGE (FE_UNDERFLOW | FE_OVERFLOW)

/* The combination with its variable eliminated. `scope` must hold all its other variables. */
factor *combination_eliminate(pool *p, const combination *input, const int32_t *scope,
                              int32_t arity);

/* The least cost of the combination, whose variables are all in `scope`, for each state of `kept`.
 */
factor *combination_project(pool *p, const combination *input, const int32_t *scope, int32_t arity,
                            const int32_t *kept, int32_t kept_arity);

/* The same computation as `combination_eliminate`, to be run again whenever its inputs' costs
 * change. */
typedef struct kernel kernel;
kernel *kernel_new(pool *p, const combination *input, const int32_t *scope, int32_t arity,
                   factor *result);
void kernel_run(const kernel *k);

#endif
