/* The clauses and assumptions, each written as the conjunction of literals that it forbids, and the
 * exactly-one groups and gates that were found among them. A conjunction is easier to turn into
 * cells of a table than a clause is. */
#ifndef WME_PREPROCESS_CONJUNCTIONS_H
#define WME_PREPROCESS_CONJUNCTIONS_H

#include "model/task.h"

typedef enum role {
  FORBIDS,
  DEFINES, /* it is the negation of a gate, together with the gate's inputs */
  IMPLIED  /* implied by a group or a gate */
} role;

typedef struct conjunctions {
  const task *task;
  size_t count;
  const size_t *starts;
  int32_t *literals;   /* no variable twice in one conjunction */
  const size_t *first; /* by `literal_index`: where its conjunctions begin in `occurrences` */
  const int32_t *occurrences;
  role *roles;

  /* Conjunctions whose literals' negations are an exactly-one group. */
  VECTOR(size_t) groups;
  bool *grouped; /* by variable, from 1 */

  /* Literals that equal the AND of others; each one's inputs come later in the list or not at all.
   * A gate's negation is in no conjunction but its definition. */
  ints gates;
  size_t *definition; /* by `literal_index`: the conjunction plus one, or 0 */
} conjunctions;

conjunctions *conjunctions_new(pool *p, const task *t);
void find_groups(pool *p, conjunctions *c);
void find_gates(pool *p, conjunctions *c);

static inline size_t conjunction_length(const conjunctions *c, size_t i) {
  return c->starts[i + 1] - c->starts[i];
}

/* The other literal of a conjunction of two. */
static inline int32_t partner(const conjunctions *c, size_t i, int32_t literal) {
  return c->literals[c->starts[i]] + c->literals[c->starts[i] + 1] - literal;
}

/* Whether a literal's variable belongs to no domain of the spec and no group. */
static inline bool is_loose(const conjunctions *c, int32_t literal) {
  const formula *f = c->task->formula;
  return literal_domain(f, literal) >= f->spec_domains && !c->grouped[abs(literal)];
}

/* The cost of a literal whose variable is a domain by itself. */
static inline cost literal_cost(const formula *f, int32_t literal) {
  const int32_t first = f->domain_starts[literal_domain(f, literal)];
  return f->state_costs[first + f->state_of[literal_index(literal)]];
}

static inline bool is_hidden(const task *t, int32_t literal) {
  return t->shown && !t->shown[literal_domain(t->formula, literal)];
}

#endif
