/* Conflict-driven search with backjumps, and restarts on the schedule of Luby et al. (1993). */
#include "sat/internal.h"

/* Conflicts in one unit of the Luby sequence. */
enum { RESTART_INTERVAL = 400 };

/* 1, 1, 2, 1, 1, 2, 4, ... from index 1. */
static uint64_t luby(uint64_t index) {
  for (;;) {
    uint64_t half = 1;
    while (2 * half - 1 < index) half *= 2;
    if (2 * half - 1 == index) return half;
    index -= half - 1;
  }
}

static void restart(solver *s) {
  s->next_restart = s->conflicts + RESTART_INTERVAL * luby(++s->restarts);
  s->ctx->report.restarts += s->level > s->floor;
  sat_backtrack(s, s->floor);
}

void sat_backjump(solver *s) {
  const int32_t jump = sat_analyze(s);
  sat_backtrack(s, jump > s->floor ? jump : s->floor);
  sat_learn(s);
}

outcome sat_search(solver *s) {
  for (;;) {
    if (!sat_propagate(s)) {
      if (sat_conflict_level(s) <= s->floor) return SAT_EXHAUSTED;
      sat_backjump(s);
    } else if (s->trail_size == (uint32_t)s->variables) {
      return SAT_FOUND;
    } else if (s->conflicts >= s->next_restart) {
      restart(s);
    } else {
      sat_decide(s, sat_pick(s));
      if (should_pause(s->ctx)) return SAT_PAUSED;
    }
  }
}

bool sat_assume(solver *s, lit l) {
  if (s->values[l] > 0) return true;
  if (s->values[l] < 0) {
    s->conflict.size = 0;
    PUSH(s->memory, s->conflict, l);
    return false;
  }
  sat_decide(s, l);
  s->floor = s->level;
  return sat_propagate(s);
}

void sat_retract(solver *s) {
  s->floor = 0;
  sat_backtrack(s, 0);
}
