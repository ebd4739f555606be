#include "components/component_cache.h"

/* Entries are cut from chunks, each an eighth of all before it, so that little is left unused. */
enum { LEAST_CHUNK_WORDS = 64, MOST_CHUNK_WORDS = 1 << 17, CHUNK_FRACTION = 8 };
/* A generation takes one share, which leaves two for the search and for growing the hash table. */
enum { SHARES_OF_MEMORY = 4 };

typedef struct entry {
  size_t key_size, value_size;
  cost lower;
  int32_t domain;
  word words[]; /* the value, then the key */
} entry;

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
  return (generation){.memory = p, .entries = hash_map_new(p, 0)};
}

void cache_init(cache *c, pool *p) {
  c->memory = p;
  c->young = new_generation(p);
  c->old = new_generation(p);
}

static size_t bytes_of(const generation *g) {
  return g->chunk_bytes + hash_table_bytes(&g->entries);
}

static bool has_key(const void *wanted, uintptr_t item) {
  const key *k = wanted;
  const entry *e = (const entry *)item;
  return e->key_size == k->size && !memcmp(e->words + e->value_size, k->bytes, k->size);
}

static uintptr_t *find(const generation *g, key k) {
  return hash_map_find(&g->entries, k.hash, has_key, &k);
}

static entry *new_entry(generation *g, size_t key_size, size_t value_size) {
  const size_t words = value_size + (sizeof(entry) + key_size + sizeof(word) - 1) / sizeof(word);
  if (words > g->free_words) {
    const size_t usual = LEAST_CHUNK_WORDS + g->chunk_bytes / sizeof(word) / CHUNK_FRACTION;
    const size_t chunk = words + (usual < MOST_CHUNK_WORDS ? usual : MOST_CHUNK_WORDS);
    g->free = RAW(g->memory, word, chunk);
    g->free_words = chunk;
    g->chunk_bytes += chunk * sizeof(word);
  }
  entry *e = (entry *)g->free;
  g->free += words;
  g->free_words -= words;
  e->key_size = key_size;
  e->value_size = value_size;
  return e;
}

static void put(generation *g, key k, cached_value known) {
  uintptr_t *item = find(g, k);
  entry *e = item ? (entry *)*item : NULL;
  if (!e || e->value_size != known.value.size) {
    e = new_entry(g, k.size, known.value.size);
    memcpy(e->words + e->value_size, k.bytes, k.size);
    if (item)
      *item = (uintptr_t)e;
    else
      hash_table_insert(&g->entries, k.hash, (uintptr_t)e);
  }
  if (e->value_size) memcpy(e->words, known.value.at, e->value_size * sizeof(word));
  e->lower = known.lower;
  e->domain = known.domain;
}

static bool young_is_full(const cache *c) {
  const size_t available = bytes_left(c->memory->ctx) + bytes_of(&c->young) + bytes_of(&c->old);
  return bytes_of(&c->young) > available / SHARES_OF_MEMORY;
}

bool cache_find(cache *c, key k, cached_value *found) {
  spend(c->memory->ctx, 60 + k.size / 2);
  const uintptr_t *young = find(&c->young, k), *item = young ? young : find(&c->old, k);
  if (!item) return false;
  const entry *e = (const entry *)*item;
  *found = (cached_value){{e->words, e->value_size}, e->lower, e->domain};
  if (!young && !young_is_full(c)) put(&c->young, k, *found);
  return true;
}

void cache_store(cache *c, key k, cached_value known) {
  spend(c->memory->ctx, 100 + k.size / 2 + known.value.size);
  if (young_is_full(c)) {
    pool_free(c->old.memory);
    c->old = c->young;
    c->young = new_generation(c->memory);
  }
  put(&c->young, k, known);
}
