/* The clause-learning core that every clause-level method drives: one trail, one propagator, one
 * conflict analysis, with the weight reasoning of Spallitta and Vardi (2026).
 *
 * A driver alternates `sat_propagate` with `sat_decide`, and answers a conflict by backtracking
 * below its level. The trail is always sorted by level: a literal that is implied late simply
 * joins the current one. Learned clauses hold for the models that cost at most `cutoff` and were
 * not blocked or flipped away, so `cutoff` may only fall. */
#ifndef WME_SAT_SOLVER_H
#define WME_SAT_SOLVER_H

#include "base/heap.h"
#include "model/clauses.h"
#include "model/task.h"

typedef enum cause {
  BY_DECISION,
  BY_FLIP, /* its virtual reason is every decision so far */
  BY_UNIT,
  BY_BINARY, /* `reason` is the other literal */
  BY_CLAUSE, /* `reason` is a place in the arena */
  BY_WEIGHT,
  BY_TABLE /* `reason` is an index into `blocks` */
} cause;

typedef struct assignment {
  int32_t level;
  uint32_t position, reason;
  cause cause;
} assignment;

/* A rise of the residual bound, from a table or, if that is -1, from the last literal assigned. */
typedef struct charge {
  cost amount;
  uint32_t trail_size;
  int32_t block;
} charge;

/* How things stood just before a level's decision. */
typedef struct frame {
  uint32_t trail_size, charges, next_heavy, stamp;
  cost spent;
} frame;

/* A table, or the state costs of a domain of several variables. */
typedef struct block {
  int32_t arity;
  bool queued;
  const int32_t *scope;
  const cost *costs;
  cost least; /* over the cells still possible */
} block;

typedef struct watch {
  lit blocker;
  uint32_t clause; /* a place in the arena, or BINARY */
} watch;
typedef VECTOR(watch) watch_list;

/* Variables are decided tier by tier, the most active first. */
enum { TIER_IRRELEVANT = 1, TIER_HIDDEN = 2, TIERS = 4 };

typedef struct solver {
  /* For drivers to read. */
  pool *memory;
  context *ctx;
  const formula *formula; /* NULL in a blank solver */
  int32_t variables, level;
  int8_t *values;       /* by literal: 1 true, -1 false, 0 open */
  assignment *assigned; /* by variable */
  lit *trail;
  uint32_t trail_size;
  frame *frames;     /* by level, from 1 */
  cost spent;        /* the residual bound: no completion of the trail costs less */
  cost *loss;        /* by literal; 0 in a domain of several variables, which is a block */
  double *activity;  /* by variable */
  double bump;       /* what a conflict adds to it now */
  lits conflict;     /* all false, after a failed propagation */
  lits learned;      /* the asserting literal first */
  bool inconsistent; /* no model is left */

  /* For drivers to set. */
  cost cutoff;
  int32_t floor; /* `sat_search` never undoes this level or a lower one */

  /* Clauses. */
  VECTOR(uint32_t) arena;
  watch_list *watches; /* by literal: visited when it becomes false */
  uint32_t propagated;
  size_t garbage;

  /* Weights. */
  bool weighted, pruning;
  VECTOR(charge) charges, spare;
  lits heavy;             /* literals with a loss, the largest first */
  uint32_t next_heavy;    /* those before it are assigned */
  uint32_t narrowed_from; /* see `sat_narrow` */
  cost wide_cutoff;

  /* Blocks. */
  bool *in_block; /* by variable */
  VECTOR(block) blocks;
  int32_t *use_starts, *uses; /* the blocks of each domain */
  ints queue;
  cost *avoided; /* by variable: the least its table would cost, were it the other way */
  struct scan *scan;

  /* Analysis. */
  uint8_t *marks;
  ints marked;
  lits reason;
  uint32_t glue, stamp;

  /* Heuristics. */
  uint8_t *tier, *phase;
  int32_t *heap_place;
  heap heaps[TIERS]; /* keyed by negated activity */
  uint64_t conflicts, next_reduce, reductions, next_restart, restarts;
} solver;

/* ---- Building (build.c, store.c) ---- */

enum {
  SAT_WEIGHTED = 1,   /* without it costs are ignored, except that weight 0 is forbidden */
  SAT_SHOWN_FIRST = 2 /* `sat_pick` offers hidden variables last */
};

/* The task's formula with its assumptions as units, and its cutoff and switches. */
solver *sat_new(pool *p, const task *t, unsigned options);
solver *sat_blank(pool *p, int32_t variables);
/* At level 0 only. The literals may repeat or clash. */
void sat_add(solver *s, const lit *literals, size_t size);

/* ---- The trail (trail.c, propagate.c, decide.c) ---- */

/* Runs clauses, domains, tables and weights to a fixed point; false on a conflict. */
bool sat_propagate(solver *s);
/* Opens a level. Propagation must be complete, and `l` open. */
void sat_decide(solver *s, lit l);
/* Undoes the levels above `level`. */
void sat_backtrack(solver *s, int32_t level);
/* The best decision by tier, activity and phase, or NO_LIT when all is assigned. */
lit sat_pick(solver *s);
/* The decision to prefer on an open variable; in a domain it may be another state's literal. */
lit sat_phase(solver *s, int32_t variable);
/* One state for each domain, from a full trail. */
void sat_states(const solver *s, int32_t *states);

static inline lit sat_decision(const solver *s, int32_t level) {
  return s->trail[s->frames[level].trail_size];
}

/* The residual bound as it stood at the end of `level`. */
static inline cost sat_spent_at(const solver *s, int32_t level) {
  return level < s->level ? s->frames[level + 1].spent : s->spent;
}

/* ---- Conflicts (analyze.c, learn.c) ---- */

/* The highest level in the conflict. If it is 0, no model is left. */
int32_t sat_conflict_level(const solver *s);
/* Backtracks to the conflict's level, which must be above 0, and derives `learned` at the first
 * unique implication point. Returns the lowest level at which that clause asserts. */
int32_t sat_analyze(solver *s);
/* Stores `learned` and asserts its first literal, after a backtrack to any level that leaves
 * that literal open and the others false. Now and then drops clauses of little use. */
void sat_learn(solver *s);
/* Puts in `learned` the negations of the decisions that the conflict follows from. */
void sat_blame_decisions(solver *s);

/* Three ways to leave the last decision for its negation, one level down; each returns false
 * when no decision is left. The first answers a conflict, and learns at the last unique
 * implication point (Spallitta, Sebastiani and Biere 2024). The others leave a branch that is
 * finished: with nothing stored, which rules out backjumps and restarts, or with a clause. */
bool sat_resolve_chronologically(solver *s);
bool sat_flip(solver *s);
bool sat_block(solver *s);

/* ---- Search (cdcl.c, weights.c) ---- */

typedef enum outcome { SAT_FOUND, SAT_EXHAUSTED, SAT_PAUSED } outcome;

/* Learns from a conflict above `floor`, and jumps back, but no further than that. */
void sat_backjump(solver *s);
/* Searches above `floor`, with backjumps and restarts, until the trail is full or there is a
 * conflict no higher than `floor`. */
outcome sat_search(solver *s);

/* After a complete propagation, makes `l` true under `floor` and propagates. On failure `conflict`
 * says why; if `l` was false already, it is just `l`. `sat_retract` takes all assumptions back. */
bool sat_assume(solver *s, lit l);
void sat_retract(solver *s);

/* Lowers the cutoff for the branch at `floor` alone, and backtracks there. What is learned
 * meanwhile names that branch's decisions. After `sat_widen` the branch must be left for good. */
void sat_narrow(solver *s, cost cutoff);
void sat_widen(solver *s);

/* Residual-aware backtracking: undoes each level that was over the cutoff before its decision.
 * Returns whether there was one; then the next propagation is a weight conflict. */
bool sat_backtrack_residual(solver *s);

#endif
