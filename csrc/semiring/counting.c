/* Counting in whole numbers of any size. A value is a power of two and then digits in base 2^32,
 * the least significant first; the power makes each free variable cost one addition. */
#include "semiring/semiring.h"

enum { POWER, DIGITS };
enum { DIGIT_BITS = 32 };

static const word ONE[] = {{.bits = 0}, {.bits = 1}};

typedef struct counting {
  semiring base;
  value scratch;
} counting;

/* Starts a result of zeros. */
static word *begin(semiring *r, uint64_t power, size_t digits) {
  value *scratch = &((counting *)r)->scratch;
  scratch->size = 0;
  RESERVE(r->memory, *scratch, DIGITS + digits);
  scratch->size = DIGITS + digits;
  memset(scratch->at, 0, scratch->size * sizeof(word));
  scratch->at[POWER].bits = power;
  return scratch->at + DIGITS;
}

static void finish(semiring *r, value *result) {
  value *scratch = &((counting *)r)->scratch;
  while (!scratch->at[scratch->size - 1].bits) scratch->size--;
  while (scratch->size == DIGITS + 1 && !(scratch->at[DIGITS].bits & 1)) {
    scratch->at[DIGITS].bits /= 2;
    scratch->at[POWER].bits++;
  }
  value_assign(r->memory, result, view_of(scratch));
}

/* Adds the digits of `v` times a factor below 2^32. */
static void add_multiple(context *ctx, word *to, view v, uint64_t factor) {
  uint64_t carry = 0;
  for (size_t i = DIGITS; i < v.size || carry; i++, to++) {
    carry += to->bits + (i < v.size ? v.at[i].bits * factor : 0);
    to->bits = carry & UINT32_MAX;
    carry >>= DIGIT_BITS;
  }
  spend(ctx, 2 * v.size);
}

static void add_shifted(context *ctx, word *to, view v, uint64_t shift) {
  add_multiple(ctx, to + shift / DIGIT_BITS, v, (uint64_t)1 << shift % DIGIT_BITS);
}

static void times(semiring *r, value *product, view factor) {
  product->at[POWER].bits += factor.at[POWER].bits;
  if (factor.size == DIGITS + 1 && factor.at[DIGITS].bits == 1) return;
  word *digits = begin(r, product->at[POWER].bits, product->size + factor.size);
  for (size_t i = DIGITS; i < factor.size; i++)
    add_multiple(r->memory->ctx, digits + i - DIGITS, view_of(product), factor.at[i].bits);
  finish(r, product);
}

static void plus(semiring *r, value *sum, view term, bool hidden) {
  if (hidden) return;
  const bool swap = term.at[POWER].bits > sum->at[POWER].bits;
  const view high = swap ? term : view_of(sum), low = swap ? view_of(sum) : term;
  const uint64_t shift = high.at[POWER].bits - low.at[POWER].bits;
  word *digits = begin(r, low.at[POWER].bits, high.size + low.size + shift / DIGIT_BITS);
  add_shifted(r->memory->ctx, digits, low, 0);
  add_shifted(r->memory->ctx, digits, high, shift);
  finish(r, sum);
}

semiring *counting_new(pool *p, const formula *f) {
  counting *r = NEW(p, counting, 1);
  r->base = (semiring){p, f, false, {ONE, DIGITS + 1}, NULL, NULL, times, plus};
  return &r->base;
}

uint32_t *counting_digits(pool *p, view v, size_t *count) {
  *count = v.size ? v.size + v.at[POWER].bits / DIGIT_BITS : 0;
  word *wide = NEW(p, word, *count);
  if (v.size) add_shifted(p->ctx, wide, v, v.at[POWER].bits);
  uint32_t *digits = RAW(p, uint32_t, *count);
  for (size_t i = 0; i < *count; i++) digits[i] = (uint32_t)wide[i].bits;
  pool_release(p, wide);
  return digits;
}
