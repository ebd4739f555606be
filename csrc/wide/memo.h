/* What search has learned about subtrees: a value, or a lower bound on it, for each assignment of
 * the ancestors that a subtree depends on. Keys are exact, never hashed away. The table grows to a
 * share of the memory, and then keeps the entries that took the most work. */
#ifndef WME_MEMO_H
#define WME_MEMO_H

#include "wide/core.h"

typedef struct memo memo;

typedef struct knowledge {
  cost value;
  bool exact;
} knowledge;

memo *memo_new(pool *p, const core *c);

/* 0 for a node that is not worth remembering. */
uint64_t memo_key(const memo *m, int32_t node, const int32_t *states);
/* A lower bound of 0 if nothing is known. */
knowledge memo_find(const memo *m, uint64_t key);
void memo_store(memo *m, uint64_t key, knowledge k, uint64_t effort);

#endif
