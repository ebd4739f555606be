/* The sum-product semiring: a value is a fraction in [0.5, 1) and a power of two. */
#include "semiring/semiring.h"

enum { FRACTION, EXPONENT, WORDS };
/* A term this much smaller than another cannot change their sum in a double. */
enum { NEGLIGIBLE_BITS = 80 };

/* Beyond this the exponent of a product could overflow. */
static const double MOST_BITS = 0x1p62;

static const word ONE[WORDS] = {{.real = 0.5}, {.integer = 1}};

typedef struct summing {
  semiring base;
  word *state_weights;
} summing;

static void set(word *number, double real, int64_t exponent) {
  int shift;
  number[FRACTION].real = frexp(real, &shift);
  number[EXPONENT].integer = exponent + shift;
}

static void times(semiring *r, value *product, view factor) {
  (void)r;
  set(product->at, product->at[FRACTION].real * factor.at[FRACTION].real,
      product->at[EXPONENT].integer + factor.at[EXPONENT].integer);
}

static void times_state(semiring *r, value *product, int32_t state) {
  times(r, product, (view){((summing *)r)->state_weights + WORDS * (size_t)state, WORDS});
}

static void times_cell(semiring *r, value *product, double weight, cost c) {
  (void)c;
  word factor[WORDS];
  set(factor, weight, 0);
  times(r, product, (view){factor, WORDS});
}

static void plus(semiring *r, value *sum, view term, bool hidden) {
  (void)r;
  const bool swap = term.at[EXPONENT].integer > sum->at[EXPONENT].integer;
  const word *high = swap ? term.at : sum->at, *low = swap ? sum->at : term.at;
  const int64_t gap = high[EXPONENT].integer - low[EXPONENT].integer;
  const double a = high[FRACTION].real;
  const double b = gap > NEGLIGIBLE_BITS ? 0 : ldexp(low[FRACTION].real, (int)-gap);
  set(sum->at, hidden ? greatest(a, b) : a + b, high[EXPONENT].integer);
}

semiring *sum_product_new(pool *p, const formula *f) {
  const size_t states = (size_t)f->domain_starts[f->domains];
  summing *r = NEW(p, summing, 1);
  r->base = (semiring){p, f, false, {ONE, WORDS}, times_state, times_cell, times, plus};
  r->state_weights = NEW(p, word, WORDS * states);
  double all_bits = 0;
  for (size_t state = 0; state < states; state++) {
    const double bits = f->state_log10_weights[state] * log2(10);
    if (bits == -INFINITY) continue;
    if ((all_bits += fabs(bits)) > MOST_BITS) context_stop(p->ctx, WME_INVALID);
    set(r->state_weights + WORDS * state, exp2(bits - floor(bits)), (int64_t)floor(bits));
    spend(p->ctx, 30);
  }
  return &r->base;
}

double sum_product_log10(view v) {
  if (!v.size) return -INFINITY;
  return log10(2 * v.at[FRACTION].real) + (double)(v.at[EXPONENT].integer - 1) * log10(2);
}
