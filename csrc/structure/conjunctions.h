/* The clauses and assumptions as forbidden conjunctions, and the structure found among them. */
#ifndef WME_CONJUNCTIONS_H
#define WME_CONJUNCTIONS_H

#include "search/task.h"

typedef enum role {
  FORBIDS,
  DEFINES, /* it is the negation of a gate, together with the gate's inputs */
  SPENT    /* implied by a group or a gate */
} role;

typedef struct conjunctions {
  const task *task;
  size_t count, *starts;
  int32_t *literals;           /* no variable twice in one conjunction */
  size_t *first, *occurrences; /* `first` is by `literal_index` */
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

static inline bool is_hidden(const task *t, int32_t literal) {
  return t->shown && !t->shown[literal_domain(t->formula, literal)];
}

#endif
