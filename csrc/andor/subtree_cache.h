/* Context-based caching for AND/OR search. A subtree's context is the set of ancestors that it
 * depends on, and for each assignment of those the cache may hold the subtree's value or a lower
 * bound on it.
 *
 * Keys are exact, so no collision can change an answer. The table grows to a share of the memory
 * and then evicts the entries that took the least work, which is why it is set-associative rather
 * than the general hash table. */
#ifndef WME_ANDOR_SUBTREE_CACHE_H
#define WME_ANDOR_SUBTREE_CACHE_H

#include "andor/pseudo_tree.h"

typedef struct subtree_cache subtree_cache;

typedef struct subtree_value {
  cost value;
  bool exact;
} subtree_value;

subtree_cache *subtree_cache_new(pool *p, const pseudo_tree *tree);

/* 0 for a node that is not worth remembering. */
uint64_t subtree_cache_key(const subtree_cache *cache, int32_t node, const int32_t *states);
/* A lower bound of 0 if nothing is known. */
subtree_value subtree_cache_find(const subtree_cache *cache, uint64_t key);
void subtree_cache_store(subtree_cache *cache, uint64_t key, subtree_value k, uint64_t effort);

#endif
