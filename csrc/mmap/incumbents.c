#include "mmap/incumbents.h"

#include <string.h>

/* Sums along different orders differ in their last digits. Costs this close, in bits, are tied. */
static cost tie(cost c) { return 1e-10 + 0x1p-46 * fabs(c); }

incumbents *incumbents_new(pool *p, const task *t, int32_t width) {
  incumbents *list = NEW(p, incumbents, 1);
  *list = (incumbents){p,
                       t,
                       (size_t)width,
                       .places = hash_map_new(p, 0),
                       .best = NEW(p, int32_t, width),
                       .best_cost = FORBIDDEN};
  RESERVE(p, list->rows, 1);
  return list;
}

void incumbents_expect(incumbents *list, size_t capacity) {
  assert(capacity && !list->held.size);
  list->capacity = capacity;
  list->draining = false;
}

cost incumbents_limit(const incumbents *list) {
  assert(!list->draining);
  if (!incumbents_are_full(list))
    return list->task->cutoff < NO_CUTOFF ? list->task->cutoff : FORBIDDEN;
  const cost dearest = -heap_least_key(&list->held);
  return dearest - tie(dearest);
}

static uint64_t hash_of(const incumbents *list, const int32_t *row) {
  uint64_t hash = 0;
  for (size_t i = 0; i < list->width; i++) hash = hash_append(hash, (uint64_t)row[i]);
  return hash;
}

typedef struct wanted_row {
  const incumbents *list;
  const int32_t *row;
} wanted_row;

static bool is_wanted(const void *wanted, uintptr_t place) {
  const wanted_row *w = wanted;
  return !memcmp(w->list->rows.at + place, w->row, w->list->width * sizeof *w->row);
}

static bool is_known(const incumbents *list, const int32_t *row) {
  spend(list->memory->ctx, 50 + 4 * list->width);
  return hash_map_find(&list->places, hash_of(list, row), is_wanted, &(wanted_row){list, row});
}

size_t incumbents_offer(incumbents *list, const int32_t *row, cost c) {
  if (c >= incumbents_limit(list) || is_known(list, row)) return NOT_HELD;
  const bool full = incumbents_are_full(list);
  const size_t place = full ? list->held.at[0].item : list->rows.size,
               bytes = list->width * sizeof *row;
  /* All that can stop the run comes first, so that a stop finds the list whole. */
  RESERVE(list->memory, list->rows, list->width);
  RESERVE(list->memory, list->held, 1);
  hash_table_insert(&list->places, hash_of(list, row), place);

  memcpy(list->rows.at + place, row, bytes);
  const heap_entry entry = {-c, -(int64_t)list->accepted++, place};
  if (full) {
    heap_replace_top(&list->held, entry);
  } else {
    heap_push(list->memory, &list->held, entry);
    list->rows.size += list->width;
    list->mass += exp2(log10_to_cost(&list->task->scale, list->task->log10_mass) - c);
    if (list->mass >= 1) list->capacity = list->held.size;
  }
  if (c < list->best_cost) {
    memcpy(list->best, row, bytes);
    list->best_cost = c;
    report_model(list->task, c);
  }
  return place;
}

cost incumbents_least(incumbents *list) {
  if (!list->draining) {
    list->unheld =
        incumbents_are_full(list) ? -heap_least_key(&list->held) : incumbents_limit(list);
    list->draining = true;
    heap_reverse(&list->held);
  }
  return heap_least_key(&list->held);
}

const int32_t *incumbents_take(incumbents *list, cost *c) {
  if ((*c = incumbents_least(list)) == FORBIDDEN) return NULL;
  list->delivered++;
  return list->rows.at + heap_pop(&list->held).item;
}
