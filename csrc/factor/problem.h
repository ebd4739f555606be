/* A cost function network, here called a problem, and bucket elimination on it (Dechter 1999).
 *
 * The cost of an assignment is `constant`, plus its unary costs, plus its cell of each factor.
 * Eliminating a variable replaces its factors by a message, which holds the best (or the total)
 * over its states for every assignment of the others. It leaves a bucket that gives each state's
 * cost beyond that best. */
#ifndef WME_FACTOR_PROBLEM_H
#define WME_FACTOR_PROBLEM_H

#include "base/compensated.h"
#include "factor/kernel.h"
#include "order/order.h"

typedef struct term {
  const factor *factor;
  int32_t pivot; /* the stride of the bucket's variable */
} term;

typedef struct bucket {
  int32_t variable, size;
  const cost *unary;
  term *terms;
  size_t count;
  /* What a split bucket passed on, which is less than its best; none for an exact bucket. */
  factor **messages;
  size_t message_count;
} bucket;

typedef VECTOR(factor *) factors;

typedef struct occurrence {
  size_t factor, next; /* `next` is an index plus one */
} occurrence;

typedef struct problem {
  pool *memory;
  int32_t variables;
  const int32_t *sizes, *starts; /* `starts` indexes `unary` */
  cost *unary;
  compensated constant;
  factors factors; /* NULL where taken */
  bool *gone;
  VECTOR(bucket) buckets;         /* in the order of elimination */
  const int32_t *suggested_order; /* optional, as in a formula */

  /* How to eliminate from now on. */
  operation operation;     /* SUM leaves no buckets, and frees the factors that it uses up */
  double temperature;      /* for POWER_SUM */
  const int32_t *position; /* optional, by variable: its place in the order */

  size_t *first; /* by variable: its latest occurrence, plus one */
  int32_t *degree;
  VECTOR(occurrence) occurrences;
  factors terms; /* left by `problem_terms` */
  ints scope;    /* left by `problem_scope` */
  bool *marked;
} problem;

/* With no factors and unary costs of 0. `sizes` must outlive it. */
problem *problem_new(pool *p, int32_t variables, const int32_t *sizes);
/* What remains of `original`, whose factors and buckets it shares. */
problem *problem_copy(pool *p, const problem *original);
/* The same for a sum, which frees factors as it goes, and so must share only their costs. */
problem *problem_view(pool *p, const problem *original);
/* The remaining variables, joined by the remaining factors. */
graph *problem_graph(pool *p, const problem *pr);

/* An order of that graph; see `find_order`. The suggested order is tried too. */
order *problem_order(pool *p, const problem *pr, order_rules rules, double most_work);

int32_t problem_remaining(const problem *pr);

static inline cost problem_constant(const problem *pr) { return compensated_value(pr->constant); }
static inline void problem_add_constant(problem *pr, cost c) { compensated_add(&pr->constant, c); }

static inline cost *problem_unary(const problem *pr, int32_t v) {
  return pr->unary + pr->starts[v];
}

/* Forbids all states of `v` but one, in costs that are laid out like the problem's unary ones. */
static inline void problem_fix(const problem *pr, cost *unary, int32_t v, int32_t state) {
  for (int32_t other = 0; other < pr->sizes[v]; other++)
    if (other != state) unary[pr->starts[v] + other] = FORBIDDEN;
}

/* Adds a factor from the problem's pool just as it is. */
void problem_attach(problem *pr, factor *f);
/* Adds one after dropping the variables that it ignores or, in a sum, that it is a product in.
 * Returns it, or NULL if it went into the unary costs or `constant`.
 */
factor *problem_absorb(problem *pr, factor *f);

/* Lists the factors that hold `v` in `terms`, and with `take` removes them from the problem. */
void problem_terms(problem *pr, int32_t v, bool take);
/* Lists in `scope` the variables of `terms` other than `v`, laid out for the kernel. */
void problem_scope(problem *pr, factor *const *terms, size_t count, int32_t v);
/* `terms` with `v` taken out; with `unary`, its unary costs are among them. */
factor *problem_message(problem *pr, factor *const *terms, size_t count, int32_t v, bool unary);
/* Marks `v` as gone, and records that `terms` were its bucket. Returns that, or NULL for a sum. */
bucket *problem_retire(problem *pr, int32_t v, factor *const *terms, size_t count);

/* Eliminates `v` exactly. Returns the message as `problem_absorb` does, and leaves its neighbours
 * in `scope`. */
factor *problem_eliminate(problem *pr, int32_t v);
/* The cost of an assignment of the remaining variables. */
cost problem_cost(const problem *pr, const int32_t *states);
/* Sets `position` from an order. */
void problem_follow(problem *pr, const order *o);
/* Whether `v` comes before all its neighbours in that order. Leaves those in `scope`. */
bool problem_is_ready(problem *pr, int32_t v);
/* The position of the bucket that a factor falls into, or -1 for a constant. */
int32_t problem_receiver(const problem *pr, const factor *f);

/* Gives each state's cost in the bucket, given the states of the variables eliminated after it.
 * Overwrites the variable's own entry of `states`. */
static inline void bucket_sums(const bucket *b, int32_t *states, cost *restrict costs) {
  states[b->variable] = 0;
  for (int32_t s = 0; s < b->size; s++) costs[s] = b->unary[s];
  for (size_t t = 0; t < b->count; t++) {
    const cost *cell = factor_cell(b->terms[t].factor, states);
    for (int32_t s = 0; s < b->size; s++) costs[s] += cell[s * b->terms[t].pivot];
  }
}

/* The same less what the bucket passed on, which is never negative. */
static inline void bucket_costs(const bucket *b, int32_t *states, cost *restrict costs) {
  bucket_sums(b, states, costs);
  cost passed = b->message_count ? 0 : FORBIDDEN;
  for (size_t m = 0; m < b->message_count; m++) passed += *factor_cell(b->messages[m], states);
  if (!b->message_count)
    for (int32_t s = 0; s < b->size; s++) passed = least(passed, costs[s]);
  for (int32_t s = 0; passed < FORBIDDEN && s < b->size; s++) {
    costs[s] -= passed;
    assert(costs[s] >= 0); /* mini-buckets never pass on more than the exact message */
  }
}

/* The first of the cheapest states. */
static inline int32_t cheapest_state(const cost *costs, int32_t size) {
  int32_t best = 0;
  for (int32_t s = 1; s < size; s++)
    if (costs[s] < costs[best]) best = s;
  return best;
}

/* Room for the costs of any one variable's states. */
cost *problem_state_buffer(pool *p, const problem *pr);

/* Gives the variables of the first `count` buckets their best states, given all the others. */
void problem_complete(const problem *pr, size_t count, int32_t *states, cost *buffer);

#endif
