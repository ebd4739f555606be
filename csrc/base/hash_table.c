#include "base/hash_table.h"

#include <string.h>

/* A set is kept sparser than a map, which makes misses quick, for the same bytes per entry. */
enum { SET_SLOTS_PER_ENTRY = 4, MAP_SLOTS_PER_ENTRY = 2, FEWEST_SLOTS = 16 };

static hash_table allocate(pool *p, size_t wanted_slots, bool with_items) {
  size_t slots = FEWEST_SLOTS;
  while (slots < wanted_slots) slots *= 2;
  hash_table t = {.memory = p, .keys = NEW(p, uint64_t, slots), .slots = slots};
  if (with_items) t.items = RAW(p, uintptr_t, slots);
  return t;
}

hash_table hash_set_new(pool *p, size_t expected) {
  return allocate(p, SET_SLOTS_PER_ENTRY * expected, false);
}

hash_table hash_map_new(pool *p, size_t expected) {
  return allocate(p, MAP_SLOTS_PER_ENTRY * expected, true);
}

static void place(hash_table *t, uint64_t key, uintptr_t item) {
  size_t slot = first_slot(t, key);
  while (t->keys[slot]) slot = next_slot(t, slot);
  t->keys[slot] = key;
  if (t->items) t->items[slot] = item;
  t->count++;
}

/* The table stays as it was if there is no memory for a larger one. */
static void grow(hash_table *t) {
  hash_table larger = allocate(t->memory, 2 * t->slots, t->items);
  for (size_t slot = 0; slot < t->slots; slot++)
    if (t->keys[slot]) place(&larger, t->keys[slot], t->items ? t->items[slot] : 0);
  hash_table_free(t);
  *t = larger;
}

void hash_table_insert(hash_table *t, uint64_t key, uintptr_t item) {
  if ((t->count + 1) * (t->items ? MAP_SLOTS_PER_ENTRY : SET_SLOTS_PER_ENTRY) > t->slots) grow(t);
  place(t, stored_key(key), item);
}

void hash_table_clear(hash_table *t) {
  memset(t->keys, 0, t->slots * sizeof *t->keys);
  t->count = 0;
}

void hash_table_free(hash_table *t) {
  pool_release(t->memory, t->keys);
  pool_release(t->memory, t->items);
}

size_t hash_table_bytes(const hash_table *t) {
  return t->slots * (sizeof *t->keys + (t->items ? sizeof *t->items : 0));
}
