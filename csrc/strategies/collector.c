#include "strategies/collector.h"

#include <string.h>

#include "base/hash.h"

void collector_init(collector *c, pool *p, const task *t) {
  *c = (collector){.memory = p, .task = t, .width = (size_t)t->formula->domains};
  RESERVE(p, c->rows, 1);
  RESERVE(p, c->tied, 1);
}

void collector_reset(collector *c, size_t capacity) {
  c->capacity = capacity;
  c->rows.size = c->heap.size = 0;
  c->draining = false;
}

static bool is_shown(const collector *c, size_t d) { return !c->task->shown || c->task->shown[d]; }

static bool same_projection(const collector *c, const int32_t *a, const int32_t *b) {
  for (size_t d = 0; d < c->width; d++)
    if (a[d] != b[d] && is_shown(c, d)) return false;
  return true;
}

/* The slot that holds this model, or the empty one where it belongs. */
static size_t *slot_of(const collector *c, const int32_t *states) {
  uint64_t hash = 0;
  for (size_t d = 0; d < c->width; d++)
    if (is_shown(c, d)) hash = scramble(hash + 1 + (uint64_t)states[d]);
  for (size_t i = (size_t)hash;; i++) {
    size_t *slot = &c->slots[i & (c->slot_count - 1)];
    if (!*slot || same_projection(c, states, c->tied.at + (*slot - 1) * c->width)) return slot;
  }
}

static void rehash(collector *c, size_t slot_count) {
  size_t *slots = NEW(c->memory, size_t, slot_count);
  pool_release(c->memory, c->slots);
  c->slots = slots;
  c->slot_count = slot_count;
  for (size_t i = 0; i < c->tied_count; i++) *slot_of(c, c->tied.at + i * c->width) = i + 1;
}

static bool is_above(const collector *c, collected a, collected b) {
  const bool dearer = a.cost != b.cost ? a.cost > b.cost : a.row > b.row;
  return dearer != c->draining;
}

static void sift_down(collector *c, size_t place, collected item) {
  collected *heap = c->heap.at;
  for (size_t child; (child = 2 * place + 1) < c->heap.size; place = child) {
    child += child + 1 < c->heap.size && is_above(c, heap[child + 1], heap[child]);
    if (!is_above(c, heap[child], item)) break;
    heap[place] = heap[child];
  }
  heap[place] = item;
}

static void build_heap(collector *c) {
  for (size_t i = c->heap.size / 2; i--;) sift_down(c, i, c->heap.at[i]);
}

cost collector_cutoff(const collector *c) {
  return c->heap.size < c->capacity ? FORBIDDEN : c->heap.at[0].cost - 1;
}

void collector_offer(collector *c, const int32_t *states, cost price) {
  spend(c->memory->ctx, 50 + c->width);
  if (price < c->last || price > collector_cutoff(c)) return;
  if (price == c->last && c->tied_count && *slot_of(c, states)) return;
  const bool full = c->heap.size == c->capacity;
  const collected item = {price, full ? c->heap.at[0].row : c->heap.size};
  if (full) {
    sift_down(c, 0, item);
  } else {
    RESERVE(c->memory, c->rows, c->width);
    PUSH(c->memory, c->heap, item);
    c->rows.size += c->width;
    if (c->heap.size == c->capacity) build_heap(c);
  }
  memcpy(c->rows.at + item.row * c->width, states, c->width * sizeof *states);
}

cost collector_least(collector *c) {
  if (!c->draining) {
    c->draining = true;
    build_heap(c);
  }
  return c->heap.size ? c->heap.at[0].cost : FORBIDDEN;
}

bool collector_take(collector *c, int32_t *states, cost *price) {
  if ((*price = collector_least(c)) == FORBIDDEN) return false;
  memcpy(states, c->rows.at + c->heap.at[0].row * c->width, c->width * sizeof *states);
  c->heap.size--;
  sift_down(c, 0, c->heap.at[c->heap.size]);
  return true;
}

void collector_remember_best(collector *c) {
  const cost price = collector_least(c);
  if (price > c->last || !c->slots) {
    c->tied.size = c->tied_count = 0;
    rehash(c, 4);
  }
  c->last = price;
  if (2 * c->tied_count >= c->slot_count) rehash(c, 2 * c->slot_count);
  RESERVE(c->memory, c->tied, c->width);
  const int32_t *states = c->rows.at + c->heap.at[0].row * c->width;
  memcpy(c->tied.at + c->tied.size, states, c->width * sizeof *states);
  c->tied.size += c->width;
  *slot_of(c, states) = ++c->tied_count;
}
