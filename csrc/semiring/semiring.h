/* The algebras that the search with components can evaluate a formula in (Larrosa, Oliveras and
 * Rodriguez-Carbonell 2010). A value is a string of words whose meaning is the semiring's own.
 * The empty string is zero, which is never multiplied and never added to anything else. */
#ifndef WME_SEMIRING_SEMIRING_H
#define WME_SEMIRING_SEMIRING_H

#include <string.h>

#include "model/formula.h"

typedef union word {
  double real;
  int64_t integer;
  uint64_t bits;
  int32_t halves[2];
} word;

typedef VECTOR(word) value;

typedef struct view {
  const word *at;
  size_t size;
} view;

static inline view view_of(const value *v) { return (view){v->at, v->size}; }

static inline void value_assign(pool *p, value *to, view from) {
  to->size = 0;
  RESERVE(p, *to, from.size);
  memcpy(to->at, from.at, from.size * sizeof(word));
  to->size = from.size;
}

typedef struct semiring semiring;
struct semiring {
  pool *memory;
  const formula *formula;
  bool is_min_plus; /* a value is one cost and the sum is the lesser, so bounds can prune */
  view one;
  /* `state` indexes the formula's state arrays. Both are NULL where weights do not matter. */
  void (*times_state)(semiring *r, value *product, int32_t state);
  void (*times_cell)(semiring *r, value *product, double weight, cost c);
  void (*times)(semiring *r, value *product, view factor);
  /* Terms that differ only in `hidden` domains are one projected model, and the best stands. */
  void (*plus)(semiring *r, value *sum, view term, bool hidden);
};

/* Min-plus over costs, which is max-product over weights. */
semiring *min_plus_new(pool *p, const formula *f);

/* Sum-product, with an exponent that cannot underflow. */
semiring *sum_product_new(pool *p, const formula *f);
double sum_product_log10(view v);

/* Exact counting. With every domain hidden it is the Boolean semiring. */
semiring *counting_new(pool *p, const formula *f);
/* Base 2^32, the least significant first. */
uint32_t *counting_digits(pool *p, view v, size_t *count);

/* The Pareto front of vectors of costs: the formula's own, then the state costs of each objective.
 */
semiring *pareto_new(pool *p, const formula *f, const formula *const *objectives, size_t count);
/* Drops the points that survived only through rounding in their first cost, and counts the rest. */
size_t pareto_finish(semiring *r, value *front, cost rounding);
/* A model behind point `index`. Points are in the order of their first cost. */
void pareto_states(semiring *r, view front, size_t index, int32_t *states);

#endif
