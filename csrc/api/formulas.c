/* The public calls that make and free a formula. */
#include "model/formula.h"

int32_t wme_number_states(int32_t domains, const int32_t *sizes, int64_t *starts,
                          int32_t *literals) {
  int32_t variables = 0;
  starts[0] = 0;
  for (int32_t d = 0; d < domains; d++) {
    const int32_t needed = sizes[d] == 2 ? 1 : sizes[d];
    if (needed < 1 || needed > MOST_VARIABLES - variables) return -1;
    if (literals) {
      int32_t *own = literals + starts[d];
      for (int32_t s = 0; s < needed; s++) own[s] = variables + 1 + s;
      if (sizes[d] == 2) own[1] = -own[0];
    }
    starts[d + 1] = starts[d] + sizes[d];
    variables += needed;
  }
  return variables;
}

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
