/* The strategies that a query can name. */
#include <string.h>

#include "search/strategy.h"

extern const strategy AUTO, BEST_FIRST, NCB, CB, DECOMPOSE;

static const strategy *const STRATEGIES[] = {
    &AUTO, &BEST_FIRST, &NCB, &CB, &DECOMPOSE,
};

const char *wme_strategy_name(size_t index) {
  return index < sizeof STRATEGIES / sizeof *STRATEGIES ? STRATEGIES[index]->name : NULL;
}

const strategy *strategy_for(const task *t, const char *name) {
  for (size_t i = 0; name && wme_strategy_name(i); i++)
    if (!strcmp(name, STRATEGIES[i]->name)) return t->sum_hidden ? &BEST_FIRST : STRATEGIES[i];
  context_stop(t->ctx, WME_INVALID);
}
