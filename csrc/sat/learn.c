/* The three ways to move on: by learning a clause from a conflict, by flipping the last decision,
 * and by adding a clause that blocks a model. */
#include "sat/internal.h"

void sat_learn(solver *s) {
  sat_store(s, (span){s->learned.at, s->learned.size}, true, true);
  sat_reduce_if_due(s);
}

bool sat_flip(solver *s) {
  if (!s->level) {
    s->inconsistent = true;
    return false;
  }
  const lit decision = sat_decision(s, s->level);
  sat_backtrack(s, s->level - 1);
  assign(s, lit_not(decision), BY_FLIP, 0);
  return true;
}

/* A reason at this level that names every decision is subsumed by the clause that blocks them. */
static void drop_subsumed(solver *s) {
  for (uint32_t i = s->frames[s->level].trail_size; i < s->trail_size; i++) {
    const assignment *a = &s->assigned[lit_var(s->trail[i])];
    if (a->cause != BY_CLAUSE) continue;
    clause *c = clause_at(s, a->reason);
    if (c->garbage || c->size <= (uint32_t)s->level) continue;
    int32_t decisions = 0;
    for (uint32_t j = 0; j < c->size; j++)
      decisions += s->assigned[lit_var(c->literals[j])].cause == BY_DECISION;
    c->garbage = decisions == s->level;
    if (c->garbage) s->garbage += CLAUSE_HEADER + c->size;
  }
}

bool sat_block(solver *s) {
  if (!s->level) return sat_flip(s);
  drop_subsumed(s);
  s->learned.size = 0;
  sat_negate_decisions(s, s->level, &s->learned);
  sat_backtrack(s, s->level - 1);
  sat_store(s, (span){s->learned.at, s->learned.size}, false, true);
  spend(s->ctx, 50 + 5 * s->learned.size);
  sat_reduce_if_due(s);
  return true;
}
