/* A formula's hard constraints as tidy clauses: no literal twice, no tautology, and a unit clause
 * against each literal of weight 0. */
#ifndef WME_CUBES_CNF_H
#define WME_CUBES_CNF_H

#include "sat/solver.h"

typedef struct cnf {
  int32_t variables, clauses;
  const bool *shown; /* by variable; NULL when all are */
  const size_t *starts;
  const lit *literals;
  const size_t *occurrence_starts; /* by literal */
  const int32_t *occurrences;      /* clauses */
} cnf;

/* The formula must have no domains or tables. */
cnf cnf_new(pool *p, const task *t);

static inline span cnf_clause(const cnf *f, int32_t c) {
  return (span){f->literals + f->starts[c], f->starts[c + 1] - f->starts[c]};
}

static inline bool cnf_shows(const cnf *f, lit l) { return !f->shown || f->shown[lit_var(l)]; }

/* Whether a hidden literal of the clause is true in `s`, where an open variable has its phase. */
bool cnf_holds_unseen(const cnf *f, int32_t c, const solver *s);

#endif
