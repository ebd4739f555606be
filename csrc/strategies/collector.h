/* Keeps the cheapest models offered, then gives them up in order. It remembers enough of what was
 * delivered to turn the same (projected) models away when a later search offers them again. */
#ifndef WME_COLLECTOR_H
#define WME_COLLECTOR_H

#include "search/task.h"

typedef struct collected {
  cost cost;
  size_t row;
} collected;

typedef struct collector {
  pool *memory;
  const task *task;
  size_t width, capacity;
  ints rows;
  VECTOR(collected) heap; /* the dearest on top while offers come, then the cheapest */
  bool draining;

  cost last;     /* every cheaper model was delivered, */
  ints tied;     /* and these rows of that cost, */
  size_t *slots; /* hashed here as their number plus 1 */
  size_t slot_count, tied_count;
} collector;

void collector_init(collector *c, pool *p, const task *t);
/* Empties it, to keep `capacity` models, at least 1. Memory grows only as they come. */
void collector_reset(collector *c, size_t capacity);
void collector_offer(collector *c, const int32_t *states, cost price);
/* The highest cost that is still worth offering. */
cost collector_cutoff(const collector *c);

/* These three end the offers. Only the last allocates or can stop the run. */
cost collector_least(collector *c);
bool collector_take(collector *c, int32_t *states, cost *price);
void collector_remember_best(collector *c);

#endif
