/* A priority queue: least key first, and among equal keys least `tie` first. */
#ifndef WME_QUEUE_H
#define WME_QUEUE_H

#include <math.h>

#include "base/pool.h"

typedef struct queued {
  double key;
  int64_t tie;
  size_t item;
} queued;

typedef VECTOR(queued) queue;

static inline bool precedes(queued a, queued b) {
  return a.key < b.key || (a.key == b.key && a.tie < b.tie);
}

static inline double queue_least(const queue *q) { return q->size ? q->at[0].key : INFINITY; }

static inline void queue_push(pool *p, queue *q, queued entry) {
  RESERVE(p, *q, 1);
  size_t i = q->size++;
  for (; i && precedes(entry, q->at[(i - 1) / 2]); i = (i - 1) / 2) q->at[i] = q->at[(i - 1) / 2];
  q->at[i] = entry;
}

static inline queued queue_pop(queue *q) {
  const queued first = q->at[0], last = q->at[--q->size];
  size_t i = 0;
  for (size_t child; (child = 2 * i + 1) < q->size; i = child) {
    child += child + 1 < q->size && precedes(q->at[child + 1], q->at[child]);
    if (!precedes(q->at[child], last)) break;
    q->at[i] = q->at[child];
  }
  q->at[i] = last;
  return first;
}

#endif
