/* The public calls that make and free a formula. */
#include "model/formula.h"

typedef struct building {
  formula *formula;
  const wme_spec *spec;
} building;

static void build(void *argument) {
  const building *b = argument;
  formula_build(b->formula, b->spec);
}

wme_status wme_formula_new(const wme_spec *spec, wme_formula **result) {
  formula *f = *result = calloc(1, sizeof *f);
  if (!f) return WME_MEMORY_LIMIT;
  context_init(&f->ctx, &(wme_limits){.seconds = INFINITY, .bytes = SIZE_MAX / 2, .threads = 1});
  pool_init(&f->memory, &f->ctx);
  const wme_status status = context_run(&f->ctx, build, &(building){f, spec});
  if (status != WME_OK) {
    wme_formula_free(f);
    *result = NULL;
  }
  return status;
}

void wme_formula_free(wme_formula *f) {
  if (!f) return;
  pool_clear(&f->memory);
  free(f);
}
