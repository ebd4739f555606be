/* Draws models from a strategy and turns them into the caller's rows. It applies k, the threshold
 * and the mass to their true weights, and after an early stop it salvages the models that were
 * found but not proved. */
#ifndef WME_API_DELIVERY_H
#define WME_API_DELIVERY_H

#include "model/strategy.h"

/* Which domain, and for literal rows which variable, each column shows. */
typedef struct layout {
  size_t columns;
  const int32_t *domains, *variables;
  bool plain; /* column i is variable i + 1, and that is all of domain i */
} layout;

layout layout_new(pool *p, const task *t, wme_rows rows);
void layout_write(const layout *shape, const formula *f, const int32_t *states, int32_t *row);

typedef struct delivery {
  pool *memory;
  const task *task;
  const layout *layout;
  const strategy *strategy;
  void *self; /* the strategy's; opened at the first draw if NULL */
  double log10_threshold, log10_mass;

  int32_t *states;
  double log10_last, mass; /* `mass` is a share of `log10_mass` */
  int64_t salvaged;
  bool ended;
} delivery;

/* Takes the fields above `states` as set, and starts the context's report anew. */
void delivery_begin(delivery *d);

/* As `wme_search_next`. Never jumps out: the context's report has the status. */
size_t delivery_draw(delivery *d, size_t capacity, int32_t *rows, double *log10_weights);

#endif
