/* Turns a search that finds models in any order into a strategy, by top-k branch and bound.
 *
 * For an ordered task it keeps the k best models and lowers the search's cutoff as they improve.
 * Without a k, or with a very large one, it does so in rounds of growing size, so that the first
 * models come early. Each round is a fresh search that passes over what was delivered. */
#ifndef WME_STRATEGIES_TOP_K_H
#define WME_STRATEGIES_TOP_K_H

#include "model/strategy.h"

typedef struct model_source {
  /* The task's `cutoff` may fall between calls to `next`. */
  void *(*open)(pool *p, const task *t);
  /* Gives each model within the cutoff once, as a strategy does but in any order. */
  step (*next)(void *self, int32_t *states, cost *c);
  /* After a stop: a lower bound on the last model given and on those within the cutoff to come. */
  cost (*bound)(void *self);
  /* Even its first round is as large as a single one can be, so that in a portfolio it cannot win a
   * long list on the first few models. */
  bool long_rounds;
} model_source;

/* How many models the next round of a task should look for. */
int64_t top_k_round_size(const task *t, int64_t delivered);

/* The functions of a `strategy`. */
void *top_k_open(pool *p, const task *t, const model_source *source);
step top_k_next(void *self, int32_t *states, cost *c);
bool top_k_salvage(void *self, int32_t *states, cost *c);
cost top_k_bound(void *self);
cost top_k_incumbent(void *self, cost below, int32_t *states);

#endif
