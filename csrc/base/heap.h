/* The engine's binary heap. The entry with the least key is on top, and among equal keys the one
 * with the least `tie`.
 *
 * The `indexed` functions also record where each item stands, so that its key can be changed in
 * place. */
#ifndef WME_BASE_HEAP_H
#define WME_BASE_HEAP_H

#include <math.h>

#include "base/pool.h"

typedef struct heap_entry {
  double key;
  int64_t tie;
  size_t item;
} heap_entry;

typedef VECTOR(heap_entry) heap;

/* The place of an item that is not in an indexed heap. */
enum { NOT_IN_HEAP = -1 };

static inline bool heap_precedes(heap_entry a, heap_entry b) {
  return a.key < b.key || (a.key == b.key && a.tie < b.tie);
}

static inline double heap_least_key(const heap *h) { return h->size ? h->at[0].key : INFINITY; }

/* In the next three functions `places` is indexed by item, and may be NULL. */
static inline void heap_place(heap *h, int32_t *places, size_t place, heap_entry entry) {
  h->at[place] = entry;
  if (places) places[entry.item] = (int32_t)place;
}

static inline void heap_sift_up(heap *h, int32_t *places, size_t place, heap_entry entry) {
  for (; place && heap_precedes(entry, h->at[(place - 1) / 2]); place = (place - 1) / 2)
    heap_place(h, places, place, h->at[(place - 1) / 2]);
  heap_place(h, places, place, entry);
}

static inline void heap_sift_down(heap *h, int32_t *places, size_t place, heap_entry entry) {
  for (size_t child; (child = 2 * place + 1) < h->size; place = child) {
    child += child + 1 < h->size && heap_precedes(h->at[child + 1], h->at[child]);
    if (!heap_precedes(h->at[child], entry)) break;
    heap_place(h, places, place, h->at[child]);
  }
  heap_place(h, places, place, entry);
}

static inline void heap_push(pool *p, heap *h, heap_entry entry) {
  RESERVE(p, *h, 1);
  heap_sift_up(h, NULL, h->size++, entry);
}

static inline heap_entry heap_pop(heap *h) {
  assert(h->size);
  const heap_entry top = h->at[0];
  if (--h->size) heap_sift_down(h, NULL, 0, h->at[h->size]);
  return top;
}

static inline void heap_replace_top(heap *h, heap_entry entry) {
  heap_sift_down(h, NULL, 0, entry);
}

/* Restores the order after entries were added or changed directly. */
static inline void heap_rebuild(heap *h) {
  for (size_t place = h->size / 2; place--;) heap_sift_down(h, NULL, place, h->at[place]);
}

/* Negates all keys and ties, which puts the other end on top. */
static inline void heap_reverse(heap *h) {
  for (size_t i = 0; i < h->size; i++)
    h->at[i] = (heap_entry){-h->at[i].key, -h->at[i].tie, h->at[i].item};
  heap_rebuild(h);
}

/* Inserts an item, for which there must be room, or changes the key of one that is present. */
static inline void indexed_heap_update(heap *h, int32_t *places, heap_entry entry) {
  const bool present = places[entry.item] != NOT_IN_HEAP;
  assert(present || h->size < h->capacity);
  const size_t place = present ? (size_t)places[entry.item] : h->size++;
  if (present && entry.key > h->at[place].key)
    heap_sift_down(h, places, place, entry);
  else
    heap_sift_up(h, places, place, entry);
}

static inline void indexed_heap_pop(heap *h, int32_t *places) {
  places[h->at[0].item] = NOT_IN_HEAP;
  if (--h->size) heap_sift_down(h, places, 0, h->at[h->size]);
}

#endif
