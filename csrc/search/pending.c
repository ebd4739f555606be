/* Entry points that are declared but not built yet: each refuses. */
#include "wme.h"

wme_status wme_total(const wme_formula *f, const wme_query *q, bool insist, double *out) {
  (void)f, (void)q, (void)insist, (void)out;
  return WME_TOO_HARD;
}
wme_status wme_width(const wme_formula *f, const wme_limits *l, int32_t *width, double *cells) {
  (void)f, (void)l, (void)width, (void)cells;
  return WME_INVALID;
}
wme_status wme_batch_run(const wme_formula *f, const wme_query *q, const wme_cases *c,
                         wme_answer *answers, wme_batch **batch) {
  (void)f, (void)q, (void)c, (void)answers, (void)batch;
  return WME_INVALID;
}
void wme_batch_free(wme_batch *batch) { (void)batch; }
