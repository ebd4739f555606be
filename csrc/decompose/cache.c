#include "decompose/cache.h"

#include "base/hash.h"

enum { FIRST_SLOTS = 16, LEAST_CHUNK_WORDS = 64, MOST_CHUNK_WORDS = 1 << 17 };
enum { SHARES_OF_MEMORY = 4 };

typedef struct entry {
  size_t key_size, value_size;
  cost lower;
  int32_t domain;
  word words[]; /* the value, then the key */
} entry;

typedef struct cache_slot {
  uint64_t hash;
  entry *entry;
} cache_slot;

key key_of(const uint8_t *bytes, size_t size) {
  uint64_t hash = size, next;
  size_t i = 0;
  for (; i + sizeof next <= size; i += sizeof next) {
    memcpy(&next, bytes + i, sizeof next);
    hash = scramble(hash + next);
  }
  for (next = 0; i < size; i++) next = next << 8 | bytes[i];
  return (key){bytes, size, scramble(hash + next)};
}

static generation new_generation(pool *parent) {
  pool *p = pool_new(parent);
  return (generation){
      .memory = p, .slots = NEW(p, cache_slot, FIRST_SLOTS), .slot_count = FIRST_SLOTS};
}

void cache_init(cache *c, pool *p) {
  c->memory = p;
  c->young = new_generation(p);
  c->old = new_generation(p);
}

static cache_slot *slot_of(const generation *g, key k) {
  for (size_t i = k.hash;; i++) {
    cache_slot *slot = &g->slots[i & (g->slot_count - 1)];
    const entry *e = slot->entry;
    if (!e || (slot->hash == k.hash && e->key_size == k.size &&
               !memcmp(e->words + e->value_size, k.bytes, k.size)))
      return slot;
  }
}

static void grow_slots(generation *g) {
  const size_t count = 2 * g->slot_count;
  cache_slot *slots = NEW(g->memory, cache_slot, count);
  for (const cache_slot *from = g->slots; from < g->slots + g->slot_count; from++) {
    if (!from->entry) continue;
    size_t i = from->hash & (count - 1);
    while (slots[i].entry) i = (i + 1) & (count - 1);
    slots[i] = *from;
  }
  pool_release(g->memory, g->slots);
  g->bytes += g->slot_count * sizeof *slots;
  g->slots = slots;
  g->slot_count = count;
}

static entry *new_entry(generation *g, size_t key_size, size_t value_size) {
  const size_t words = value_size + (sizeof(entry) + key_size + sizeof(word) - 1) / sizeof(word);
  if (words > g->free_words) {
    const size_t usual = LEAST_CHUNK_WORDS + g->bytes / sizeof(word) / 8;
    const size_t chunk = words + (usual < MOST_CHUNK_WORDS ? usual : MOST_CHUNK_WORDS);
    g->free = RAW(g->memory, word, chunk);
    g->free_words = chunk;
    g->bytes += chunk * sizeof(word);
  }
  entry *e = (entry *)g->free;
  g->free += words;
  g->free_words -= words;
  e->key_size = key_size;
  e->value_size = value_size;
  return e;
}

static void put(generation *g, key k, knowledge known) {
  if (2 * g->entries >= g->slot_count) grow_slots(g);
  cache_slot *slot = slot_of(g, k);
  entry *e = slot->entry;
  if (!e || e->value_size != known.value.size) {
    e = new_entry(g, k.size, known.value.size);
    memcpy(e->words + e->value_size, k.bytes, k.size);
    g->entries += !slot->entry;
    *slot = (cache_slot){k.hash, e};
  }
  if (e->value_size) memcpy(e->words, known.value.at, e->value_size * sizeof(word));
  e->lower = known.lower;
  e->domain = known.domain;
}

static bool young_is_full(const cache *c) {
  const size_t available = bytes_left(c->memory->ctx) + c->young.bytes + c->old.bytes;
  return c->young.bytes > available / SHARES_OF_MEMORY;
}

bool cache_find(cache *c, key k, knowledge *found) {
  spend(c->memory->ctx, 60 + k.size / 2);
  const entry *young = slot_of(&c->young, k)->entry;
  const entry *e = young ? young : slot_of(&c->old, k)->entry;
  if (!e) return false;
  *found = (knowledge){{e->words, e->value_size}, e->lower, e->domain};
  if (!young && !young_is_full(c)) put(&c->young, k, *found);
  return true;
}

void cache_store(cache *c, key k, knowledge known) {
  spend(c->memory->ctx, 100 + k.size / 2 + known.value.size);
  if (young_is_full(c)) {
    pool_free(c->old.memory);
    c->old = c->young;
    c->young = new_generation(c->memory);
  }
  put(&c->young, k, known);
}
