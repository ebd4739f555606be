#include "cubes/cube_search.h"

cube_search *cube_search_new(pool *p, const task *t, wme_entailment test) {
  cube_search *q = NEW(p, cube_search, 1);
  q->cnf = cnf_new(p, t);
  q->solver = sat_new(p, t, 0);
  q->open_clauses = open_clauses_new(p, &q->cnf, q->solver);
  q->oracle = oracle_new(p, &q->cnf, test);
  return q;
}

/* Notes that the trail's last literal now closes a finished branch. */
static void note_flip(cube_search *q) {
  q->flip_level = q->solver->level;
  q->unchanged = q->solver->trail_size - 1;
}

/* The level of a cube, once only hidden variables matter; -1 if they conflict. */
static int32_t complete_and_shrink(cube_search *q) {
  solver *s = q->solver;
  s->floor = s->level;
  const bool extends = open_clauses_is_empty(&q->open_clauses) || sat_search(s) == SAT_FOUND;
  return extends ? open_clauses_shrink(&q->open_clauses, q->flip_level) : -1;
}

bool cube_search_find(cube_search *q) {
  solver *s = q->solver;
  for (;;) {
    if (sat_propagate(s)) {
      open_clauses_update(&q->open_clauses, q->unchanged);
      q->unchanged = s->trail_size;
      const bool open = !open_clauses_is_empty(&q->open_clauses);
      const lit decision = open ? open_clauses_pick(&q->open_clauses) : NO_LIT;
      if (open && q->oracle && oracle_entails(q->oracle, s)) return true;
      if (decision != NO_LIT) {
        sat_decide(s, decision);
        continue;
      }
      const int32_t level = complete_and_shrink(q);
      if (level >= 0) {
        sat_backtrack(s, level);
        return true;
      }
    }
    if (!sat_resolve_chronologically(s)) return false;
    note_flip(q);
  }
}

size_t cube_size(const cube_search *q) {
  const solver *s = q->solver;
  size_t size = s->trail_size;
  for (uint32_t i = 0; q->cnf.shown && i < s->trail_size; i++)
    size -= !cnf_shows(&q->cnf, s->trail[i]);
  return size;
}

void cube_search_advance(cube_search *q) {
  if (sat_flip(q->solver)) note_flip(q);
}
