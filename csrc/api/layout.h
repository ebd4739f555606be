/* Which variables the caller's rows show, and how a model is written as such a row. */
#ifndef WME_API_LAYOUT_H
#define WME_API_LAYOUT_H

#include "model/task.h"

/* Which domain, and for literal rows which variable, each column shows. */
typedef struct layout {
  size_t columns;
  const int32_t *domains, *variables;
  bool plain; /* column i is variable i + 1, and that is all of domain i */
} layout;

layout layout_new(pool *p, const task *t, wme_rows rows);
void layout_write(const layout *shape, const formula *f, const int32_t *states, int32_t *row);

#endif
