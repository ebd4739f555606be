/* What the core's files share, and drivers do not need. */
#ifndef WME_SAT_INTERNAL_H
#define WME_SAT_INTERNAL_H

#include "sat/solver.h"

#define BINARY UINT32_MAX
#define NOT_NARROWED UINT32_MAX

/* Three or more literals, of which the first two are watched. */
typedef struct clause {
  uint32_t size;
  uint32_t resume; /* where the last search for a literal to watch ended (Gent 2013) */
  uint32_t glue : 29, used : 1, learned : 1, garbage : 1;
  lit literals[];
} clause;

enum { CLAUSE_HEADER = sizeof(clause) / sizeof(uint32_t) };

static inline clause *clause_at(const solver *s, size_t place) {
  return (clause *)(s->arena.at + place);
}

/* `charges` always has room for one more for each variable. */
static inline void assign(solver *s, lit l, cause why, uint32_t reason) {
  assert(!s->values[l]);
  s->values[l] = 1;
  s->values[lit_not(l)] = -1;
  s->assigned[lit_var(l)] = (assignment){s->level, s->trail_size, reason, why};
  s->trail[s->trail_size++] = l;
  const cost loss = s->loss[l];
  s->charges.at[s->charges.size] = (charge){loss, s->trail_size, -1};
  s->charges.size += loss > 0;
  s->spent += loss;
}

static inline lit state_lit(const formula *f, int32_t domain, int32_t state) {
  return lit_of(f->state_literals[f->domain_starts[domain] + state]);
}

static inline bool is_one_variable(const formula *f, int32_t domain) {
  return domain_size(f, domain) == 2 && state_lit(f, domain, 0) == lit_not(state_lit(f, domain, 1));
}

/* store.c. Stores a clause of any size but 0, and if `asserting` assigns its first literal. */
void sat_store(solver *s, span literals, bool learned, bool asserting);
void sat_watch(solver *s, uint32_t place);

/* reduce.c */
void sat_reduce_if_due(solver *s);

/* decide.c */
void sat_enqueue(solver *s, int32_t variable);
void sat_bump(solver *s, int32_t variable);
void sat_decay(solver *s);

/* trail.c. Appends the negated decisions of the levels up to `level`, the last first. */
void sat_negate_decisions(solver *s, int32_t level, lits *out);

/* weights.c. Appends false literals, from the first `trail_size`, under which a further `extra`
 * exceeds the cutoff. Leaves out the charges of block `except`, unless that is -1. */
void sat_explain_weight(solver *s, uint32_t trail_size, cost extra, int32_t except, lits *out);
bool sat_propagate_weights(solver *s);

/* blocks.c */
void sat_build_blocks(solver *s);
bool sat_propagate_domain(solver *s, lit l);
bool sat_revise_block(solver *s);
/* Appends what the first `trail_size` literals say of a block's domains other than `except`. */
void sat_explain_block(solver *s, int32_t index, uint32_t trail_size, int32_t except, lits *out);
/* The literal of the open state for which the domain's blocks can cost least. */
lit sat_cheapest_state(solver *s, int32_t domain);

#endif
