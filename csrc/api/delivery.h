/* Writes a stream's models into the caller's rows until k or the mass is reached, and keeps the
 * report up to date. After an early stop it goes on with the models that were found but not proved.
 */
#ifndef WME_API_DELIVERY_H
#define WME_API_DELIVERY_H

#include "api/layout.h"
#include "api/model_stream.h"

typedef struct delivery {
  model_stream stream;
  const layout *layout;

  double mass; /* so far, as a share of the task's */
  int64_t salvaged;
  bool ended;
} delivery;

/* Takes the fields above `mass` as set, and starts the context's report anew. */
void delivery_begin(delivery *d);

/* As `wme_search_next`. Never jumps out: the context's report has the status. */
size_t delivery_draw(delivery *d, size_t capacity, int32_t *rows, double *log10_weights);

#endif
