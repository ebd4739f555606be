/* The engine's hash table, with open addressing and linear probing. Nothing is ever deleted.
 *
 * A set holds 64-bit keys. A map holds an item with each key, such as an index into the caller's
 * own array. Its keys may be hashes that collide, so a lookup asks the caller which item matches.
 */
#ifndef WME_BASE_HASH_TABLE_H
#define WME_BASE_HASH_TABLE_H

#include "base/hash.h"
#include "base/pool.h"

typedef struct hash_table {
  pool *memory;
  uint64_t *keys;   /* by slot; 0 in an empty one */
  uintptr_t *items; /* by slot; NULL in a set */
  size_t slots, count;
} hash_table;

/* Each has room for `expected` entries, and grows when more come. */
hash_table hash_set_new(pool *p, size_t expected);
hash_table hash_map_new(pool *p, size_t expected);

/* Adds an entry without looking for an equal one. A set ignores `item`. */
void hash_table_insert(hash_table *t, uint64_t key, uintptr_t item);
void hash_table_clear(hash_table *t);
void hash_table_free(hash_table *t);
size_t hash_table_bytes(const hash_table *t);

/* The key 0 marks an empty slot, so it is stored as 1. A set cannot tell the two apart. */
static inline uint64_t stored_key(uint64_t key) { return key | !key; }

/* Multiplying by the golden ratio spreads keys that are not hashes themselves. */
static inline size_t first_slot(const hash_table *t, uint64_t key) {
  return (size_t)(key * GOLDEN_RATIO_64 >> 32) & (t->slots - 1);
}

static inline size_t next_slot(const hash_table *t, size_t slot) {
  return (slot + 1) & (t->slots - 1);
}

static inline bool hash_set_contains(const hash_table *t, uint64_t key) {
  key = stored_key(key);
  size_t slot = first_slot(t, key);
  while (t->keys[slot] && t->keys[slot] != key) slot = next_slot(t, slot);
  return t->keys[slot];
}

/* The item under `key` that `matches` accepts, which the caller may replace, or NULL. */
static inline uintptr_t *hash_map_find(const hash_table *t, uint64_t key,
                                       bool (*matches)(const void *wanted, uintptr_t item),
                                       const void *wanted) {
  key = stored_key(key);
  for (size_t slot = first_slot(t, key); t->keys[slot]; slot = next_slot(t, slot))
    if (t->keys[slot] == key && matches(wanted, t->items[slot])) return &t->items[slot];
  return NULL;
}

#endif
