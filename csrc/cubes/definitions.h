/* Tells the clauses that merely define hidden variables from those that constrain. It recognises
 * blocked clauses, and so any Tseitin gate, XOR and if-then-else included. Whatever the other
 * variables are, the defined ones have values that satisfy all definitions, so the formula's
 * negation is the definitions together with the negation of the rest. */
#ifndef WME_CUBES_DEFINITIONS_H
#define WME_CUBES_DEFINITIONS_H

#include "cubes/cnf.h"

typedef struct definitions {
  bool *defining; /* by clause */
  bool *defined;  /* by variable */
  int32_t clauses;
} definitions;

definitions definitions_find(pool *p, const cnf *f);

#endif
