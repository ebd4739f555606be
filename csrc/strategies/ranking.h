/* Turns a search that finds models in any order into a strategy.
 *
 * For an ordered task it keeps the k best and lowers the search's cutoff as they improve. Without
 * a k, or with a very large one, it does so in rounds of growing size, each a fresh search that
 * passes over what was delivered, so that the first models come early. */
#ifndef WME_RANKING_H
#define WME_RANKING_H

#include "search/strategy.h"

typedef struct finder {
  /* The task's `cutoff` may fall between calls to `next`. */
  void *(*open)(pool *p, const task *t);
  /* Gives each model within the cutoff once, as a strategy does but in any order. */
  step (*next)(void *self, int32_t *states, cost *c);
  /* After a stop: a lower bound on the last model given and on those within the cutoff to come. */
  cost (*bound)(void *self);
} finder;

/* The four functions of a `strategy`. */
void *ranking_open(pool *p, const task *t, const finder *source);
step ranking_next(void *self, int32_t *states, cost *c);
bool ranking_salvage(void *self, int32_t *states, cost *c);
cost ranking_bound(void *self);

#endif
