#include "cubes/open_clauses.h"

/* Keeps a decision cheap in a large formula. */
enum { MOST_CANDIDATES = 256 };
/* How many occurrences a part in the latest conflict is worth. */
static const double ACTIVITY_WEIGHT = 0.5;

open_clauses open_clauses_new(pool *p, const cnf *f, solver *s) {
  open_clauses open = {.cnf = f, .solver = s};
  open.closer = NEW(p, uint32_t, f->clauses.count);
  open.closed = RAW(p, int32_t, f->clauses.count);
  open.open_occurrences = NEW(p, int32_t, 2 * f->variables);
  open.first_candidate = NEW(p, int32_t, f->variables + 2);
  for (size_t i = 0; i < f->clauses.literals.size; i++)
    open.open_occurrences[f->clauses.literals.at[i]]++;
  return open;
}

static size_t count_clause(open_clauses *open, int32_t c, int32_t change) {
  const span literals = cnf_clause(open->cnf, c);
  for (size_t i = 0; i < literals.size; i++) open->open_occurrences[literals.at[i]] += change;
  return literals.size;
}

void open_clauses_update(open_clauses *open, uint32_t unchanged) {
  const cnf *f = open->cnf;
  const solver *s = open->solver;
  uint64_t steps = 0;
  if (open->seen > unchanged) open->seen = unchanged;
  while (open->closed_count && open->closer[open->closed[open->closed_count - 1]] > open->seen) {
    const int32_t c = open->closed[--open->closed_count];
    open->closer[c] = 0;
    steps += count_clause(open, c, 1);
  }
  while (open->seen < s->trail_size) {
    const lit l = s->trail[open->seen++];
    for (size_t i = f->clauses.occurrence_starts[l]; open->open_occurrences[l]; i++, steps++) {
      const int32_t c = f->clauses.occurrences[i];
      if (open->closer[c]) continue;
      open->closer[c] = open->seen;
      open->closed[open->closed_count++] = c;
      steps += count_clause(open, c, -1);
    }
  }
  spend(s->ctx, 4 * steps);
}

static inline bool is_candidate(const open_clauses *open, int32_t v) {
  const lit l = lit_true(v);
  return (open->open_occurrences[l] | open->open_occurrences[lit_not(l)]) &&
         !open->solver->values[l] && cnf_shows(open->cnf, l);
}

lit open_clauses_pick(open_clauses *open) {
  const solver *s = open->solver;
  const int32_t *counts = open->open_occurrences, start = open->first_candidate[s->level];
  int32_t v = start, best = -1;
  while (v < s->variables && !is_candidate(open, v)) v++;
  open->first_candidate[s->level] = open->first_candidate[s->level + 1] = v;

  const double scale = ACTIVITY_WEIGHT / s->bump;
  double best_score = 0;
  for (int candidates = 0; v < s->variables && candidates < MOST_CANDIDATES; v++) {
    if (!is_candidate(open, v)) continue;
    candidates++;
    const double score = counts[2 * v] + counts[2 * v + 1] + scale * s->activity[v];
    if (score > best_score) best_score = score, best = v;
  }
  spend(s->ctx, 3 * (uint64_t)(v - start));
  if (best < 0) return NO_LIT;
  return lit_true(best) | (counts[2 * best + 1] > counts[2 * best]);
}

int32_t open_clauses_shrink(const open_clauses *open, int32_t lowest) {
  const solver *s = open->solver;
  for (int32_t i = open->closed_count; i--;) {
    const int32_t c = open->closed[i],
                  level = s->assigned[lit_var(s->trail[open->closer[c] - 1])].level;
    if (level <= lowest) break;
    if (!cnf_holds_unseen(open->cnf, c, s)) return level;
  }
  return lowest;
}
