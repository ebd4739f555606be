/* The best explanations found so far, with their exact costs in bits. Several searches feed it, so
 * it turns away an explanation that it holds or has delivered. */
#ifndef WME_MMAP_INCUMBENTS_H
#define WME_MMAP_INCUMBENTS_H

#include "base/hash_table.h"
#include "base/heap.h"
#include "model/task.h"

typedef struct incumbents {
  pool *memory;
  const task *task;
  size_t width, capacity, delivered;
  ints rows;         /* those held and those delivered */
  hash_table places; /* in `rows`. An entry goes stale when its row is replaced. */
  heap held;         /* of places; the dearest is on top, or while draining the cheapest */
  double mass;       /* at least this share of the task's is held or delivered */
  bool draining;
  cost unheld;       /* once draining: whatever was offered and is not held costs at least this */
  uint64_t accepted; /* how many offers were taken */
  int32_t *best;     /* the cheapest row ever offered */
  cost best_cost;    /* FORBIDDEN before the first */
} incumbents;

incumbents *incumbents_new(pool *p, const task *t, int32_t width);
/* Makes room for this many, beyond those delivered. None may be held. The room shrinks
 * to those that are held as soon as they make up the task's mass. */
void incumbents_expect(incumbents *list, size_t capacity);

/* An explanation is wanted only if it costs less than this. Ties with the dearest are not. */
cost incumbents_limit(const incumbents *list);

/* Returns the place in `rows` at which it is now held, or NOT_HELD. It stays there at least as long
 * as it costs less than the limit. */
size_t incumbents_offer(incumbents *list, const int32_t *row, cost c);
#define NOT_HELD SIZE_MAX

/* A search must find this many of its cheapest explanations, since the delivered ones may be among
 * them.
 */
static inline size_t incumbents_depth(const incumbents *list) {
  return list->delivered + list->capacity;
}
static inline bool incumbents_are_full(const incumbents *list) {
  return list->held.size && list->held.size == list->capacity;
}

/* These two end the offers, and never stop the run. The second gives NULL when none is left. */
cost incumbents_least(incumbents *list);
const int32_t *incumbents_take(incumbents *list, cost *c);

#endif
