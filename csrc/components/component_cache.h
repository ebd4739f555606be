/* What is known of components, by their whole keys, so that no collision can change an answer.
 *
 * Entries live in two generations. When the young one has taken its share of the memory that is
 * left, the old one is dropped; an entry that is used again moves to the young one. */
#ifndef WME_COMPONENTS_COMPONENT_CACHE_H
#define WME_COMPONENTS_COMPONENT_CACHE_H

#include "base/hash_table.h"
#include "semiring/semiring.h"

typedef struct key {
  const uint8_t *bytes;
  size_t size;
  uint64_t hash;
} key;

typedef struct cached_value {
  view value;     /* empty if only the bound is known */
  cost lower;     /* in the min-plus semiring */
  int32_t domain; /* the one that was branched on, or -1 */
} cached_value;

typedef struct generation {
  pool *memory;
  hash_table entries; /* of pointers into the chunks */
  size_t chunk_bytes;
  word *free;
  size_t free_words;
} generation;

typedef struct cache {
  pool *memory;
  generation young, old;
} cache;

key key_of(const uint8_t *bytes, size_t size);

void cache_init(cache *c, pool *p);
/* The value found is valid until the next `cache_store`. */
bool cache_find(cache *c, key k, cached_value *found);
void cache_store(cache *c, key k, cached_value known);

#endif
