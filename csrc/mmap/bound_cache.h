/* Remembers a lower bound for each subproblem that was searched. Different states of the targets
 * often leave the same tables, but for a constant.
 *
 * A subproblem is known by a 128-bit hash of its tables, which are far too large to keep. */
#ifndef WME_MMAP_BOUND_CACHE_H
#define WME_MMAP_BOUND_CACHE_H

#include "base/hash_table.h"
#include "factor/problem.h"

typedef struct fingerprint {
  uint64_t key, check;
  cost base; /* the sum of the constant and of each table's least cost, which the hash leaves out */
} fingerprint;

typedef struct bound_cache {
  hash_table places;
  VECTOR(fingerprint) entries; /* here `base` is the bound, less the subproblem's own base */
} bound_cache;

bound_cache *bound_cache_new(pool *p);

fingerprint fingerprint_of(const problem *pr);

/* -inf if nothing is known. */
cost bound_cache_find(const bound_cache *cache, fingerprint f);
void bound_cache_store(bound_cache *cache, fingerprint f, cost bound);

#endif
