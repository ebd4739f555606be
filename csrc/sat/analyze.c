/* Conflict analysis: resolution back along the trail, then minimisation of the clause. */
#include "sat/internal.h"

enum { SEEN = 1, REMOVABLE = 2, NEEDED = 4 };
/* Minimisation recurses, so its depth is capped to keep the stack small. */
enum { DEEPEST_MINIMISATION = 64 };

static inline span stored_reason(const solver *s, const assignment *a) {
  if (a->cause == BY_BINARY) return (span){&a->reason, 1};
  const clause *c = clause_at(s, a->reason);
  return (span){c->literals, c->size};
}

/* The false literals that imply `l`, perhaps with `l` itself among them. */
static span reason_of(solver *s, lit l) {
  const int32_t v = lit_var(l);
  const assignment *a = &s->assigned[v];
  if (a->cause == BY_CLAUSE) clause_at(s, a->reason)->used = 1;
  if (a->cause == BY_CLAUSE || a->cause == BY_BINARY) return stored_reason(s, a);
  lits *out = &s->reason;
  out->size = 0;
  if (a->cause == BY_FLIP) sat_negate_decisions(s, a->level, out);
  if (a->cause == BY_WEIGHT) sat_explain_weight(s, a->position, s->loss[lit_not(l)], -1, out);
  if (a->cause == BY_TABLE) {
    const int32_t index = (int32_t)a->reason;
    sat_explain_block(s, index, a->position, s->formula->domain_of[v], out);
    if (s->avoided[v] < FORBIDDEN) sat_explain_weight(s, a->position, s->avoided[v], index, out);
  }
  return (span){out->at, out->size};
}

static inline void mark(solver *s, int32_t v, uint8_t how) {
  s->marks[v] = how;
  s->marked.at[s->marked.size++] = v;
}

static void clear_marks(solver *s) {
  while (s->marked.size) s->marks[s->marked.at[--s->marked.size]] = 0;
}

/* Adds the literals below `level` to `learned`, and returns how many others are new. */
static uint32_t absorb(solver *s, span literals, int32_t level) {
  uint32_t opened = 0;
  for (size_t i = 0; i < literals.size; i++) {
    const int32_t v = lit_var(literals.at[i]);
    if (s->marks[v] || !s->assigned[v].level) continue;
    mark(s, v, SEEN);
    if (s->assigned[v].level >= level)
      opened++;
    else
      s->learned.at[s->learned.size++] = literals.at[i];
  }
  spend(s->ctx, 20 + 8 * literals.size);
  return opened;
}

static uint32_t begin(solver *s, int32_t level) {
  s->learned.size = 0;
  RESERVE(s->memory, s->learned, (size_t)s->variables + 1);
  return absorb(s, (span){s->conflict.at, s->conflict.size}, level);
}

static lit previous_seen(const solver *s, uint32_t *position) {
  while (!s->marks[lit_var(s->trail[--*position])]) continue;
  return s->trail[*position];
}

/* Whether the rest of the clause implies the variable's value, by stored reasons alone. */
static bool is_implied(solver *s, int32_t v, int depth) {
  const assignment *a = &s->assigned[v];
  if (a->cause != BY_CLAUSE && a->cause != BY_BINARY) return false;
  if (s->frames[a->level].stamp != s->stamp || depth > DEEPEST_MINIMISATION) return false;
  const span reason = stored_reason(s, a);
  for (size_t i = 0; i < reason.size; i++) {
    const int32_t u = lit_var(reason.at[i]);
    if (u == v || s->marks[u] & (SEEN | REMOVABLE) || !s->assigned[u].level) continue;
    if (s->marks[u]) return false;
    const bool implied = is_implied(s, u, depth + 1);
    mark(s, u, implied ? REMOVABLE : NEEDED);
    if (!implied) return false;
  }
  return true;
}

/* Stamps the clause's levels, and counts them. */
static uint32_t stamp_levels(solver *s) {
  uint32_t levels = 0;
  s->stamp++;
  for (size_t i = 0; i < s->learned.size; i++) {
    frame *f = &s->frames[s->assigned[lit_var(s->learned.at[i])].level];
    levels += f->stamp != s->stamp;
    f->stamp = s->stamp;
  }
  return levels;
}

/* Completes `learned` with `asserting` first and a literal of the level returned second. */
static int32_t finish(solver *s, lit asserting) {
  for (size_t i = 0; i < s->marked.size; i++) sat_bump(s, s->marked.at[i]);
  sat_decay(s);
  s->glue = stamp_levels(s);
  lit *literals = s->learned.at;
  size_t size = 0, highest = 0;
  int32_t jump = 0;
  for (size_t i = 0; i < s->learned.size; i++) {
    const int32_t v = lit_var(literals[i]);
    if (is_implied(s, v, 0)) continue;
    if (s->assigned[v].level > jump) jump = s->assigned[v].level, highest = size;
    literals[size++] = literals[i];
  }
  if (size) {
    const lit second = literals[highest];
    literals[highest] = literals[0];
    literals[size] = literals[1];
    literals[1] = second;
  }
  literals[0] = asserting;
  s->learned.size = size + 1;
  const uint64_t work = 40 * s->marked.size;
  clear_marks(s);
  spend(s->ctx, work);
  return jump;
}

int32_t sat_conflict_level(const solver *s) {
  int32_t level = 0;
  for (size_t i = 0; i < s->conflict.size; i++) {
    const int32_t own = s->assigned[lit_var(s->conflict.at[i])].level;
    if (own > level) level = own;
  }
  return level;
}

int32_t sat_analyze(solver *s) {
  sat_backtrack(s, sat_conflict_level(s));
  assert(s->level);
  uint32_t position = s->trail_size;
  for (uint32_t open = begin(s, s->level);;) {
    const lit l = previous_seen(s, &position);
    if (!--open) return finish(s, lit_not(l));
    open += absorb(s, reason_of(s, l), s->level);
  }
}

void sat_blame_decisions(solver *s) {
  uint32_t position = s->trail_size;
  for (uint32_t open = begin(s, 1); open; open--) {
    const lit l = previous_seen(s, &position);
    if (s->assigned[lit_var(l)].cause == BY_DECISION)
      s->learned.at[s->learned.size++] = lit_not(l);
    else
      open += absorb(s, reason_of(s, l), 1);
  }
  clear_marks(s);
}

bool sat_resolve_chronologically(solver *s) {
  for (int32_t level; (level = sat_conflict_level(s));) {
    sat_backtrack(s, level);
    uint32_t position = s->trail_size;
    for (uint32_t open = begin(s, level); open; open--) {
      const lit l = previous_seen(s, &position);
      const cause why = s->assigned[lit_var(l)].cause;
      if (why == BY_FLIP) { /* the clause would be every decision, which a flip says for free */
        clear_marks(s);
        return sat_flip(s);
      }
      if (why == BY_DECISION) {
        finish(s, lit_not(l));
        sat_backtrack(s, level - 1);
        sat_learn(s);
        return true;
      }
      open += absorb(s, reason_of(s, l), level);
    }
    /* This level's decision played no part, so what is left is a conflict further down. */
    clear_marks(s);
    const lits lower = s->learned;
    s->learned = s->conflict;
    s->conflict = lower;
  }
  s->inconsistent = true;
  return false;
}
