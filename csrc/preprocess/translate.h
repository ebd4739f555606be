/* Translates a task's formula into a problem over finite variables, with one assignment for each
 * model.
 *
 * Domains and tables carry over. Among plain clauses, exactly-one groups become variables, gates
 * are replaced by their inputs, and what is left becomes factors. */
#ifndef WME_PREPROCESS_TRANSLATE_H
#define WME_PREPROCESS_TRANSLATE_H

#include "factor/problem.h"
#include "preprocess/conjunctions.h"

/* What a literal says of a problem variable: that it is in a state, or that it is not. */
typedef struct claim {
  int32_t variable, state;
  bool equal;
} claim;

typedef struct translation {
  const task *task;
  problem *problem;
  const bool *hidden; /* by problem variable; NULL without a projection */

  /* NULL for a formula without clauses, whose domains are the problem's variables. */
  const conjunctions *structure;
  claim *claims; /* by `literal_index`; gates have none */
} translation;

translation *translate(pool *p, const task *t);

/* For a formula without clauses: its states' costs under the task's assumptions. */
void translate_assumptions(const task *t, cost *unary);

/* From an assignment of the problem to a model. */
void translation_decode(const translation *tr, const int32_t *assignment, int32_t *states);

/* The problem while it is being made, when its variables can still grow in number. */
typedef struct problem_draft {
  pool *memory;
  ints sizes;
  VECTOR(bool) hidden;
  factors factors;
} problem_draft;

int32_t draft_variable(problem_draft *d, int32_t size, bool hidden);
/* Adds factors for the forbidden conjunctions and for the gates' weights. */
void tabulate(problem_draft *d, const translation *tr);

#endif
