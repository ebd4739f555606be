/* An order in which to sum out the causes of some effects.
 *
 * A sum that takes one cause after another must remember how far each effect has got, from its
 * first cause to its last. Its size doubles with each effect that is open, so the order keeps the
 * causes few that are taken while many are: it is built from its end, by removing again and again
 * the effect that has the fewest causes left, along with those causes. */
#ifndef WME_NOISY_CAUSE_ORDER_H
#define WME_NOISY_CAUSE_ORDER_H

#include "noisy/effect.h"

/* One cause of one effect. */
typedef struct influence {
  size_t effect; /* an index */
  const cause *cause;
  bool first, last; /* among the effect's causes, in this order */
} influence;

typedef struct cause_order {
  ints variables;
  const size_t *starts; /* by variable, into `influences` */
  const influence *influences;
} cause_order;

cause_order order_causes(pool *p, int32_t variables, const effects *all);

#endif
