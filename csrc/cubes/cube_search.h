/* Disjoint partial models, or cubes, without blocking clauses (Spallitta, Sebastiani and Biere
 * 2024).
 *
 * Only shown variables are decided, and each cube is the trail up to some level. The search then
 * flips that level's decision, so any later cube contradicts it. For the same reason a cube never
 * shrinks past a flip. */
#ifndef WME_CUBES_CUBE_SEARCH_H
#define WME_CUBES_CUBE_SEARCH_H

#include "cubes/entailment.h"
#include "cubes/open_clauses.h"

typedef struct cube_search {
  cnf cnf;
  solver *solver;
  open_clauses open_clauses;
  oracle *oracle;
  int32_t flip_level;
  uint32_t unchanged; /* how much of the trail is as `open_clauses` last saw it */
} cube_search;

cube_search *cube_search_new(pool *p, const task *t, wme_entailment test);

/* Leaves the next cube as the solver's trail, or returns false if there is none. */
bool cube_search_find(cube_search *q);
/* The number of shown literals in that cube. */
size_t cube_size(const cube_search *q);
/* Moves on from that cube, so that no later one overlaps it. */
void cube_search_advance(cube_search *q);

#endif
