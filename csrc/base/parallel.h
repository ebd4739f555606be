/* Runs independent jobs on the threads that the limits allow. How work is cut into jobs must never
 * depend on the number of threads, unless the results do not depend on the cut. */
#ifndef WME_BASE_PARALLEL_H
#define WME_BASE_PARALLEL_H

#include "base/pool.h"

enum { MOST_JOBS = 64 };

/* Calls `job` with each index below `count`. A job must not allocate, spend or stop. The
 * floating-point flags that it raises are raised in the caller too. */
void run_jobs(const context *ctx, size_t count, void (*job)(void *argument, size_t index),
              void *argument);

/* The same for short jobs that may do all three. Each gets a pool of its own, which ends with it,
 * and a context with a share of the free memory but no clock and no monitor. Their work is spent
 * when all are done. Returns false if one of them ran out of memory. */
enum { MOST_POOLED_JOBS = 8 };
bool run_pooled_jobs(context *ctx, size_t count, void (*job)(pool *p, void *argument, size_t index),
                     void *argument);

#endif
