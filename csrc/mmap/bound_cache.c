#include "mmap/bound_cache.h"

#include <string.h>

/* Costs are hashed to this many parts of a bit, which hides most differences in their last digits
 * and is far finer than a tie. */
static const double HASHED_UNITS = 0x1p44;
/* A bound gains this much when it is read, so that storing it does not round it under the limit. */
static const cost STORAGE_ROUNDING = 1e-11;

bound_cache *bound_cache_new(pool *p) {
  bound_cache *cache = NEW(p, bound_cache, 1);
  cache->places = hash_map_new(p, 0);
  return cache;
}

static void append(fingerprint *f, uint64_t element) {
  f->key = hash_append(f->key, element);
  f->check = hash_append(f->check * GOLDEN_RATIO_64, ~element);
}

/* The tables' hashes are added up, so their order does not matter. */
static void add_table(fingerprint *whole, const problem *pr, const int32_t *scope, int32_t arity,
                      const cost *costs, int32_t cells) {
  fingerprint own = {.base = costs[cheapest_state(costs, cells)]};
  for (int32_t i = 0; i < arity; i++)
    append(&own, (uint64_t)scope[i] << 32 | (uint64_t)pr->sizes[scope[i]]);
  for (int32_t i = 0; i < cells; i++) {
    const double rounded = costs[i] < FORBIDDEN ? rint((costs[i] - own.base) * HASHED_UNITS) : -1;
    uint64_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    append(&own, bits);
    spend(pr->memory->ctx, 5);
  }
  *whole = (fingerprint){whole->key + own.key, whole->check + own.check, whole->base + own.base};
}

fingerprint fingerprint_of(const problem *pr) {
  fingerprint f = {.base = problem_constant(pr)};
  for (int32_t v = 0; v < pr->variables; v++)
    if (!pr->gone[v]) add_table(&f, pr, &v, 1, problem_unary(pr, v), pr->sizes[v]);
  for (size_t i = 0; i < pr->factors.size; i++) {
    const factor *each = pr->factors.at[i];
    if (each) add_table(&f, pr, each->scope, each->arity, each->costs, each->cells);
  }
  return f;
}

typedef struct wanted_entry {
  const bound_cache *cache;
  uint64_t check;
} wanted_entry;

static bool is_wanted(const void *wanted, uintptr_t place) {
  const wanted_entry *w = wanted;
  return w->cache->entries.at[place].check == w->check;
}

static fingerprint *find(const bound_cache *cache, fingerprint f) {
  const uintptr_t *place =
      hash_map_find(&cache->places, f.key, is_wanted, &(wanted_entry){cache, f.check});
  return place ? &cache->entries.at[*place] : NULL;
}

cost bound_cache_find(const bound_cache *cache, fingerprint f) {
  if (f.base == FORBIDDEN) return FORBIDDEN;
  const fingerprint *entry = find(cache, f);
  return entry ? f.base + entry->base + STORAGE_ROUNDING : -INFINITY;
}

void bound_cache_store(bound_cache *cache, fingerprint f, cost bound) {
  assert(f.base < FORBIDDEN);
  f.base = bound - f.base;
  fingerprint *entry = find(cache, f);
  if (entry) {
    entry->base = greatest(entry->base, f.base);
    return;
  }
  PUSH(cache->places.memory, cache->entries, f);
  hash_table_insert(&cache->places, f.key, cache->entries.size - 1);
}
