/* The public calls that make and free a formula. */
#include "model/formula.h"

typedef struct owner {
  formula formula; /* first, so that the caller's pointer leads back here */
  context ctx;
  pool memory;
  const wme_spec *spec; /* valid only while building */
} owner;

static void build(void *argument) {
  owner *o = argument;
  formula_build(&o->memory, &o->formula, o->spec);
}

wme_status wme_formula_new(const wme_spec *spec, wme_formula **result) {
  owner *o = calloc(1, sizeof *o);
  *result = NULL;
  if (!o) return WME_MEMORY_LIMIT;
  context_init(&o->ctx, &(wme_limits){.seconds = INFINITY, .bytes = SIZE_MAX / 2, .threads = 1});
  pool_init(&o->memory, &o->ctx);
  o->spec = spec;
  const wme_status status = context_run(&o->ctx, build, o);
  if (status == WME_OK)
    *result = &o->formula;
  else
    wme_formula_free(&o->formula);
  return status;
}

void wme_formula_free(wme_formula *f) {
  if (!f) return;
  pool_clear(&((owner *)f)->memory);
  free(f);
}
