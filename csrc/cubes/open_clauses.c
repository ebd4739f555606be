#include "cubes/open_clauses.h"

/* Keeps a decision cheap in a large formula. */
enum { MOST_CANDIDATES = 256 };
/* How many occurrences a part in the latest conflict is worth. */
static const double ACTIVITY_WEIGHT = 0.5;

open_clauses open_clauses_new(pool *p, const cnf *f, solver *s) {
  open_clauses r = {.cnf = f, .solver = s};
  r.closer = NEW(p, uint32_t, f->clauses.count);
  r.closed = RAW(p, int32_t, f->clauses.count);
  r.open_occurrences = NEW(p, int32_t, 2 * f->variables);
  r.first_candidate = NEW(p, int32_t, f->variables + 2);
  for (size_t i = 0; i < f->clauses.literals.size; i++)
    r.open_occurrences[f->clauses.literals.at[i]]++;
  return r;
}

static size_t count_clause(open_clauses *r, int32_t c, int32_t change) {
  const span literals = cnf_clause(r->cnf, c);
  for (size_t i = 0; i < literals.size; i++) r->open_occurrences[literals.at[i]] += change;
  return literals.size;
}

void open_clauses_update(open_clauses *r, uint32_t unchanged) {
  const cnf *f = r->cnf;
  const solver *s = r->solver;
  uint64_t steps = 0;
  if (r->seen > unchanged) r->seen = unchanged;
  while (r->closed_count && r->closer[r->closed[r->closed_count - 1]] > r->seen) {
    const int32_t c = r->closed[--r->closed_count];
    r->closer[c] = 0;
    steps += count_clause(r, c, 1);
  }
  while (r->seen < s->trail_size) {
    const lit l = s->trail[r->seen++];
    for (size_t i = f->clauses.occurrence_starts[l]; r->open_occurrences[l]; i++, steps++) {
      const int32_t c = f->clauses.occurrences[i];
      if (r->closer[c]) continue;
      r->closer[c] = r->seen;
      r->closed[r->closed_count++] = c;
      steps += count_clause(r, c, -1);
    }
  }
  spend(s->ctx, 4 * steps);
}

static inline bool is_candidate(const open_clauses *r, int32_t v) {
  const lit l = lit_true(v);
  return (r->open_occurrences[l] | r->open_occurrences[lit_not(l)]) && !r->solver->values[l] &&
         cnf_shows(r->cnf, l);
}

lit open_clauses_pick(open_clauses *r) {
  const solver *s = r->solver;
  const int32_t *counts = r->open_occurrences, start = r->first_candidate[s->level];
  int32_t v = start, best = -1;
  while (v < s->variables && !is_candidate(r, v)) v++;
  r->first_candidate[s->level] = r->first_candidate[s->level + 1] = v;

  const double scale = ACTIVITY_WEIGHT / s->bump;
  double best_score = 0;
  for (int candidates = 0; v < s->variables && candidates < MOST_CANDIDATES; v++) {
    if (!is_candidate(r, v)) continue;
    candidates++;
    const double score = counts[2 * v] + counts[2 * v + 1] + scale * s->activity[v];
    if (score > best_score) best_score = score, best = v;
  }
  spend(s->ctx, 3 * (uint64_t)(v - start));
  if (best < 0) return NO_LIT;
  return lit_true(best) | (counts[2 * best + 1] > counts[2 * best]);
}

int32_t open_clauses_shrink(const open_clauses *r, int32_t lowest) {
  const solver *s = r->solver;
  for (int32_t i = r->closed_count; i--;) {
    const int32_t c = r->closed[i], level = s->assigned[lit_var(s->trail[r->closer[c] - 1])].level;
    if (level <= lowest) break;
    if (!cnf_holds_unseen(r->cnf, c, s)) return level;
  }
  return lowest;
}
