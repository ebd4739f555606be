/* Whether a partial assignment is already a model of the projected formula, by those of the four
 * entailment tests (Moehle, Sebastiani and Biere 2020) that go beyond syntax. The engine's own
 * solver is the oracle. */
#ifndef WME_CUBES_ENTAILMENT_H
#define WME_CUBES_ENTAILMENT_H

#include "cubes/cnf.h"

typedef struct oracle oracle;

/* NULL where the syntactic test is as strong: with nothing hidden, a CNF formula is entailed only
 * when each of its clauses is satisfied. */
oracle *oracle_new(pool *p, const cnf *f, wme_entailment test);

/* If true, every way to complete the shown literals of `s`'s trail extends to a model. */
bool oracle_entails(oracle *o, const solver *s);

#endif
