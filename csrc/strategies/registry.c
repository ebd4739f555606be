#include "strategies/registry.h"

#include <string.h>

static const strategy *const STRATEGIES[] = {
    &AUTO, &BEST_FIRST, &NCB, &CB, &DECOMPOSE,
};

const strategy *strategy_at(size_t index) {
  return index < sizeof STRATEGIES / sizeof *STRATEGIES ? STRATEGIES[index] : NULL;
}

const strategy *strategy_for(const task *t, const char *name) {
  for (size_t i = 0; name && strategy_at(i); i++)
    if (!strcmp(name, STRATEGIES[i]->name)) return t->sum_hidden ? &MARGINAL_MAP : STRATEGIES[i];
  context_stop(t->ctx, WME_INVALID);
}
