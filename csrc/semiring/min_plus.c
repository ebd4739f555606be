/* The min-plus semiring: a value is one cost. */
#include "semiring/semiring.h"

static const word FREE = {.real = 0};

static void times_state(semiring *r, value *product, int32_t state) {
  product->at->real += r->formula->state_costs[state];
}

static void times_cell(semiring *r, value *product, double weight, cost c) {
  (void)r, (void)weight;
  product->at->real += c;
}

static void times(semiring *r, value *product, view factor) {
  (void)r;
  product->at->real += factor.at->real;
}

static void plus(semiring *r, value *sum, view term, bool hidden) {
  (void)r, (void)hidden;
  sum->at->real = least(sum->at->real, term.at->real);
}

semiring *min_plus_new(pool *p, const formula *f) {
  semiring *r = NEW(p, semiring, 1);
  *r = (semiring){p, f, true, {&FREE, 1}, times_state, times_cell, times, plus};
  return r;
}
