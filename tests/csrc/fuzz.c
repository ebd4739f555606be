/* A libFuzzer target. Bytes make a formula and a query whose every answer must match brute force,
 * also under a tight memory limit; then they damage it, and it must be refused or answered. */
#include <math.h>

#include "calls.h"

static void call_all(const instance *in, wme_status also_allowed) {
  wme_formula *formula;
  const wme_status status = wme_formula_new(&in->spec, &formula);
  REQUIRE(status == WME_OK || (status == also_allowed && !formula));
  for (size_t index = 0; formula && index < call_count(); index++) {
    const result r = call(index, in, formula);
    REQUIRE(r.status == WME_OK || r.status == also_allowed);
  }
  wme_formula_free(formula);
}

/* Changes one value. Array lengths stay true, since no callee can check those. */
static void damage(instance *in, const uint8_t bytes[3]) {
  static const int32_t INTEGERS[] = {0, 1, -1, 2, SMALL_VARIABLES + 1, INT32_MAX, INT32_MIN};
  static const double REALS[] = {NAN, INFINITY, -INFINITY, -1, 1.7e308, -1.7e308, 5e-324, 1e15};
  int32_t *const integers[] = {in->clauses.items, in->domains.items, in->scopes.items,
                               in->groups.items};
  double *const reals[] = {in->log10_weights, in->cells};
  const size_t kind = bytes[0] % 9, place = bytes[1] % 16;
  const int32_t integer = INTEGERS[bytes[2] % 7];
  const double real = REALS[bytes[2] % 8];
  if (kind < 4)
    integers[kind][place] = integer;
  else if (kind < 6)
    reals[kind - 4][place] = real;
  else if (kind == 6)
    in->assumptions[0] = integer;
  else if (kind == 7)
    *(place % 2 ? &in->query.log10_threshold : &in->query.log10_mass) = real;
  else
    in->shown[place] ^= true;
  in->small = false;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  static instance in;
  if (size < 4) return 0;
  instance_from_bytes(&in, bytes + 4, size - 4);
  if (bytes[0] % 4 == 3) {
    damage(&in, bytes + 1);
    call_all(&in, WME_INVALID);
  } else if (bytes[0] % 4 == 2) {
    in.query.limits.bytes = 64 * (size_t)(bytes[1] | bytes[2] % 4 << 8);
    call_all(&in, WME_MEMORY_LIMIT);
  } else {
    call_all(&in, WME_OK);
  }
  return 0;
}
