/* What brute force says that a small instance's answers must be. */
#ifndef TESTS_EXPECTED_H
#define TESTS_EXPECTED_H

#include <stdio.h>
#include <stdlib.h>

#include "instance.h"

/* What this thread is testing, for the message of a failure. */
extern _Thread_local const char *subject;

_Noreturn void fail(const char *file, int line, const char *condition);
#define REQUIRE(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))

enum { ASSIGNMENTS = 1 << SMALL_VARIABLES, NO_GROUP = -1 };

typedef struct expected {
  uint32_t shown;                   /* the variables, as bits */
  double log10_weight[ASSIGNMENTS]; /* by projected assignment */
  double ranked[ASSIGNMENTS], log10_total;
  size_t models;
} expected;

/* Under the assumptions and the projection of `q`, and one group of further assumptions. */
void expect(expected *e, const instance *in, const wme_query *q, int32_t group);

bool close_to(double log10_weight, double other);
double log10_sum(const double *log10_weights, size_t count);

/* An enumeration's rows of literals, and its claims about them. */
typedef struct listing {
  const int32_t *rows;
  const double *log10_weights;
  size_t columns, models, proved;
  bool complete;
  double log10_bound;
} listing;

void require_listing(const expected *e, const wme_query *q, const listing *l);
void require_cover(const expected *e, const listing *cubes);
/* Two weights for each row; the second is by the literal weights `second`. */
void require_front(const expected *e, const double *second, const listing *front);

#endif
