/* The clauses that the trail has not yet satisfied, and what follows from them: which variable to
 * decide (VSADS; Sang, Beame and Kautz 2005) and how far a model shrinks. */
#ifndef WME_CUBES_OPEN_CLAUSES_H
#define WME_CUBES_OPEN_CLAUSES_H

#include "cubes/cnf.h"

typedef struct open_clauses {
  const cnf *cnf;
  solver *solver;
  uint32_t seen;    /* how much of the trail is accounted for */
  uint32_t *closer; /* by clause: the trail's size once it was satisfied; 0 while open */
  int32_t *closed, closed_count; /* the satisfied clauses, in that order */
  int32_t *open_occurrences;     /* by literal */
  int32_t *first_candidate;      /* by level: no lower variable is worth deciding */
} open_clauses;

open_clauses open_clauses_new(pool *p, const cnf *f, solver *s);
/* Catches up with the trail, whose first `unchanged` literals are as they were the last time. */
void open_clauses_update(open_clauses *open, uint32_t unchanged);

static inline bool open_clauses_is_empty(const open_clauses *open) {
  return open->closed_count == open->cnf->clauses.count;
}

/* A literal of a shown variable that some open clause has, or NO_LIT. */
lit open_clauses_pick(open_clauses *open);

/* Chronological implicant shrinking. The solver satisfies every clause, the open ones by hidden
 * literals. Returns the lowest level, from `lowest`, whose shown literals do the rest. */
int32_t open_clauses_shrink(const open_clauses *open, int32_t lowest);

#endif
