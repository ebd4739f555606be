/* Clauses in normal form, in which no variable occurs twice, and a list of such clauses that knows
 * where each literal occurs. */
#ifndef WME_MODEL_CLAUSES_H
#define WME_MODEL_CLAUSES_H

#include "model/formula.h"

/* A literal as its `literal_index`. Here variables count from 0. */
typedef uint32_t lit;
#define NO_LIT UINT32_MAX
typedef VECTOR(lit) lits;

typedef struct span {
  const lit *at;
  size_t size;
} span;

static inline lit lit_of(int32_t literal) { return (lit)literal_index(literal); }
static inline lit lit_true(int32_t variable) { return 2 * (lit)variable; }
static inline lit lit_not(lit l) { return l ^ 1; }
static inline int32_t lit_var(lit l) { return (int32_t)(l >> 1); }
static inline int32_t lit_signed(lit l) { return l & 1 ? -lit_var(l) - 1 : lit_var(l) + 1; }

/* Drops repeated literals in place and updates `size`. Returns false for a tautology. `marks` has
 * an entry for each variable, and is all 0 before and after. */
bool clause_normalise(lit *literals, size_t *size, uint8_t *marks);

typedef struct clause_list {
  pool *memory;
  int32_t variables, count;
  VECTOR(size_t) starts; /* clause c is `literals` from starts[c] to before starts[c + 1] */
  lits literals;
  uint8_t *marks;

  /* Set by `clause_list_index`: the clauses of each literal, in rising order. */
  const size_t *occurrence_starts;
  const int32_t *occurrences;
} clause_list;

/* Begins with the formula's own clauses. */
clause_list clause_list_new(pool *p, const formula *f);
/* Adds a clause of signed literals, unless it is a tautology. */
void clause_list_add(clause_list *list, const int32_t *literals, size_t size);
/* No clause may be added after this. */
void clause_list_index(clause_list *list);

static inline span clause_list_at(const clause_list *list, int32_t c) {
  return (span){list->literals.at + list->starts.at[c],
                list->starts.at[c + 1] - list->starts.at[c]};
}

#endif
