#include "andor/subtree_cache.h"

#include "base/hash.h"

/* A slot's tag is its key, a flag for an exact value, and the logarithm of its effort. */
enum { KEY_BITS = 57 };
/* A key may stand in any of WAYS slots, which fill one cache line. */
enum { WAYS = 4, FIRST_SLOTS = 1 << 8 };
/* A larger table may take this share of the free memory, which leaves room for the search. */
static const double MEMORY_SHARE = 0.75;
static const uint64_t KEY_MASK = ((uint64_t)1 << KEY_BITS) - 1, EXACT = (uint64_t)1 << KEY_BITS;

typedef struct slot {
  uint64_t tag;
  cost value;
} slot;

typedef struct scope {
  ints ancestors;
  int32_t count;
  double cells;
  uint64_t first_key;
} scope;

struct subtree_cache {
  pool *memory;
  const int32_t *sizes;
  scope *scopes;
  void *block;
  slot *slots; /* aligned, so that the ways of a key share a cache line */
  size_t count, used;
  bool full_grown;
};

/* A node depends on ancestor a if it lies between a and the deepest node of a factor of a. */
static void find_scopes(pool *p, const pseudo_tree *tree, scope *scopes, double most_cells) {
  problem *pr = tree->problem;
  int32_t *reached = NEW(p, int32_t, tree->nodes);
  for (int32_t n = 0; n < tree->nodes; n++) scopes[n].cells = 1;
  for (int32_t a = 1; a < tree->nodes; a++) {
    problem_terms(pr, a, false);
    for (size_t t = 0; t < pr->terms.size; t++) {
      int32_t n = a;
      for (int32_t j = 0; j < pr->terms.at[t]->arity; j++)
        if (pr->terms.at[t]->scope[j] > n) n = pr->terms.at[t]->scope[j];
      for (; n != a && reached[n] != a; n = tree->parent[n]) {
        reached[n] = a;
        scopes[n].count++;
        if ((scopes[n].cells *= pr->sizes[a]) <= most_cells) PUSH(p, scopes[n].ancestors, a);
        spend(p->ctx, 10);
      }
    }
  }
}

static void allocate_slots(subtree_cache *cache, size_t count) {
  cache->block = NEW(cache->memory, slot, count + WAYS);
  cache->slots =
      (slot *)(void *)((char *)cache->block + -(uintptr_t)cache->block % (WAYS * sizeof(slot)));
  cache->count = count;
  cache->used = 0;
}

subtree_cache *subtree_cache_new(pool *p, const pseudo_tree *tree) {
  subtree_cache *cache = RAW(p, subtree_cache, 1);
  *cache = (subtree_cache){
      .memory = p, .sizes = tree->problem->sizes, .scopes = NEW(p, scope, tree->nodes)};
  const double most_cells = (double)(KEY_MASK / 2) / tree->nodes;
  find_scopes(p, tree, cache->scopes, most_cells);
  uint64_t next_key = 1;
  for (int32_t n = 1; n < tree->nodes; n++) {
    scope *s = &cache->scopes[n];
    /* Depending on all that the parent does, a node is met again only when the parent is. */
    const bool follows_parent = s->count > cache->scopes[tree->parent[n]].count;
    if (s->cells > most_cells || follows_parent || tree->end[n] == n + 1) continue;
    s->first_key = next_key;
    next_key += (uint64_t)s->cells;
  }
  allocate_slots(cache, (size_t)scaled(p->ctx, FIRST_SLOTS, WAYS));
  return cache;
}

uint64_t subtree_cache_key(const subtree_cache *cache, int32_t node, const int32_t *states) {
  const scope *s = &cache->scopes[node];
  if (!s->first_key) return 0;
  uint64_t key = 0;
  for (size_t i = 0; i < s->ancestors.size; i++)
    key = key * (uint64_t)cache->sizes[s->ancestors.at[i]] + (uint64_t)states[s->ancestors.at[i]];
  return s->first_key + key;
}

/* The key's slot, or else the one of least effort among its ways. */
static slot *slot_for(const subtree_cache *cache, uint64_t key) {
  slot *ways = cache->slots + (scramble(key) & (cache->count - WAYS)), *cheapest = ways;
  for (slot *s = ways; s < ways + WAYS; s++) {
    if ((s->tag & KEY_MASK) == key) return s;
    if (s->tag < cheapest->tag) cheapest = s;
  }
  return cheapest;
}

subtree_value subtree_cache_find(const subtree_cache *cache, uint64_t key) {
  const slot *s = slot_for(cache, key);
  return (s->tag & KEY_MASK) == key ? (subtree_value){s->value, s->tag & EXACT}
                                    : (subtree_value){0, false};
}

static void place(subtree_cache *cache, slot entry) {
  slot *s = slot_for(cache, entry.tag & KEY_MASK);
  cache->used += !s->tag;
  *s = entry;
}

static void grow(void *argument) {
  subtree_cache *cache = argument;
  const subtree_cache old = *cache;
  allocate_slots(cache, 2 * old.count);
  for (size_t i = 0; i < old.count; i++) {
    if (old.slots[i].tag) place(cache, old.slots[i]);
    spend(cache->memory->ctx, 8);
  }
  pool_release(cache->memory, old.block);
}

void subtree_cache_store(subtree_cache *cache, uint64_t key, subtree_value k, uint64_t effort) {
  if (2 * cache->used > cache->count && !cache->full_grown)
    cache->full_grown = (double)cache->count >= scaled(cache->memory->ctx, INFINITY, 4 * WAYS) ||
                        !context_try(cache->memory->ctx, MEMORY_SHARE, grow, cache);
  assert(key && key <= KEY_MASK && k.value >= 0);
  uint64_t level = 0;
  while (effort >>= 1) level++;
  place(cache, (slot){key | (k.exact ? EXACT : 0) | level << (KEY_BITS + 1), k.value});
}
