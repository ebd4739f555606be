/* A clause can define only its last hidden variable, by rising or by falling number, which rules
 * out cycles. A variable always has a value if its defining clauses resolve only to tautologies. */
#include "cubes/definitions.h"

typedef struct survey {
  context *ctx;
  const cnf *cnf;
  int32_t *owner; /* by clause: the variable it may define, or -1 */
  bool *present;  /* by literal: in the clause at hand */
  definitions found;
} survey;

static int32_t owner_of(const cnf *f, int32_t c, bool rising) {
  const span literals = cnf_clause(f, c);
  int32_t owner = -1;
  for (size_t i = 0; i < literals.size; i++) {
    const int32_t v = lit_var(literals.at[i]);
    if (!cnf_shows(f, literals.at[i]) && (owner < 0 || (v > owner) == rising)) owner = v;
  }
  return owner;
}

static bool resolves_to_tautology(const survey *s, int32_t c, int32_t pivot) {
  const span literals = cnf_clause(s->cnf, c);
  spend(s->ctx, 2 * literals.size);
  for (size_t i = 0; i < literals.size; i++)
    if (lit_var(literals.at[i]) != pivot && s->present[lit_not(literals.at[i])]) return true;
  return false;
}

/* The clause of `l` must agree with each opposite one accepted, and have a partner among them all.
 */
static bool is_part_of_gate(const survey *s, lit l) {
  const cnf *f = s->cnf;
  const size_t first = f->clauses.occurrence_starts[lit_not(l)],
               end = f->clauses.occurrence_starts[lit_not(l) + 1];
  bool partnered = false;
  spend(s->ctx, 2 * (end - first));
  for (size_t i = first; i < end; i++) {
    const int32_t other = f->clauses.occurrences[i];
    if (s->owner[other] != lit_var(l)) continue;
    if (resolves_to_tautology(s, other, lit_var(l)))
      partnered = true;
    else if (s->found.defining[other])
      return false;
  }
  return partnered;
}

static void consider(survey *s, int32_t c) {
  const span literals = cnf_clause(s->cnf, c);
  for (size_t i = 0; i < literals.size; i++) s->present[literals.at[i]] = true;
  const lit positive = lit_true(s->owner[c]);
  if (is_part_of_gate(s, s->present[positive] ? positive : lit_not(positive))) {
    s->found.defining[c] = s->found.defined[s->owner[c]] = true;
    s->found.clauses++;
  }
  for (size_t i = 0; i < literals.size; i++) s->present[literals.at[i]] = false;
}

static definitions find_in_order(pool *p, const cnf *f, bool rising) {
  survey s = {.ctx = p->ctx, .cnf = f};
  s.owner = RAW(p, int32_t, f->clauses.count);
  s.present = NEW(p, bool, 2 * f->variables);
  s.found.defining = NEW(p, bool, f->clauses.count);
  s.found.defined = NEW(p, bool, f->variables);
  for (int32_t c = 0; c < f->clauses.count; c++) s.owner[c] = owner_of(f, c, rising);
  for (int32_t c = 0; c < f->clauses.count; c++)
    if (s.owner[c] >= 0) consider(&s, c);
  pool_release(p, s.owner);
  pool_release(p, s.present);
  return s.found;
}

definitions definitions_find(pool *p, const cnf *f) {
  const definitions rising = find_in_order(p, f, true), falling = find_in_order(p, f, false);
  return falling.clauses > rising.clauses ? falling : rising;
}
