/* A formula's hard constraints as normalised clauses, with a unit clause against each literal of
 * weight 0. */
#ifndef WME_CUBES_CNF_H
#define WME_CUBES_CNF_H

#include "sat/solver.h"

typedef struct cnf {
  clause_list clauses;
  int32_t variables;
  const bool *shown; /* by variable; NULL when all are */
} cnf;

/* The formula must have no domains or tables. */
cnf cnf_new(pool *p, const task *t);

static inline span cnf_clause(const cnf *f, int32_t c) { return clause_list_at(&f->clauses, c); }

static inline bool cnf_shows(const cnf *f, lit l) { return !f->shown || f->shown[lit_var(l)]; }

/* Whether a hidden literal of the clause is true in `s`, where an open variable has its phase. */
bool cnf_holds_unseen(const cnf *f, int32_t c, const solver *s);

#endif
