/* A formula and a query to test with. Small ones know their models by brute force. */
#ifndef TESTS_INSTANCE_H
#define TESTS_INSTANCE_H

#include "wme.h"

enum { SMALL_VARIABLES = 10, MOST_VARIABLES = 128, MOST_LISTS = 512, MOST_ITEMS = 4096 };

typedef struct lists {
  int32_t count;
  int64_t starts[MOST_LISTS + 1];
  int32_t items[MOST_ITEMS];
} lists;

/* Points into itself, so it must not move. */
typedef struct instance {
  wme_spec spec;
  wme_query query;
  lists groups; /* of further assumptions, for batches and conflicts */
  bool small;
  bool for_learners; /* too wide to eliminate */
  /* Of each assignment, with v at bit v - 1; -inf for one that is no model. */
  double log10_weight[1 << SMALL_VARIABLES];

  double log10_weights[2 * MOST_VARIABLES], cells[MOST_ITEMS];
  bool irrelevant[MOST_VARIABLES], shown[MOST_VARIABLES];
  int32_t assumptions[2];
  lists clauses, domains, scopes, levels;
} instance;

/* Any bytes make a valid small instance. */
void instance_from_bytes(instance *in, const uint8_t *bytes, size_t size);
void instance_from_seed(instance *in, uint64_t seed);
/* Large enough for restarts and clause reduction, or for large tables. */
void instance_of_clauses(instance *in, int32_t variables);
void instance_of_tables(instance *in, int32_t domains);

static inline bool holds(uint32_t assignment, int32_t literal) {
  return literal > 0 ? assignment >> (literal - 1) & 1 : !(assignment >> (-literal - 1) & 1);
}

static inline int64_t list_size(const lists *l, int32_t i) {
  return l->starts[i + 1] - l->starts[i];
}

/* How many literals of list `i` hold. */
int64_t count_holding(const lists *l, int32_t i, uint32_t assignment);

#endif
