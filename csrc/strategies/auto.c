/* The portfolio of elimination, clause learning, search with components and soft arc consistency.
 * Their shares of the work follow the formula's structure, and change as its width becomes known.
 */
#include "strategies/best_first.h"
#include "strategies/portfolio.h"
#include "strategies/registry.h"
#include "strategies/soft_arcs.h"

enum { ELIMINATOR, LEARNER, DECOMPOSER, ARC_SEARCHER };
/* Up to this many models, the blocking clauses of clause learning cost little. */
enum { FEW_MODELS = 32 };
/* Elimination solves most networks within this much work, so its rivals wait that long. */
enum { HEAD_START = 1 << 26 };
/* Shares of the work, against 1 for a favourite: for a strategy that often wins on such formulas,
 * one that sometimes does, one that seldom does, and one that hardly ever does. */
static const double OFTEN = 1. / 3, SOMETIMES = 1. / 8, SELDOM = 1. / 16, HARDLY_EVER = 1. / 48;
/* From this width on, mini-buckets say less and less. */
static const double VERY_WIDE_CELLS = 0x1p64;

/* Soft arc consistency waits for this much work, which solves most pairwise networks. */
enum { SHORT_HEAD_START = 1 << 22 };
/* It seldom wins where exact elimination takes fewer cells than this. */
static const double NARROW_CELLS = 1 << 30, MINIATURE_NARROW_CELLS = 0;
/* Elsewhere it usually wins if the variables have this many states on average. */
enum { MANY_STATES = 4 };
static const double USUALLY = 3;
/* Once elimination has done this much work, neither may ever finish. Elimination then gets an equal
 * share, because it finds the incumbents. */
enum { LONG_RUN = 1 << 28 };

static void choose_members(portfolio *pf) {
  const task *t = pf->task;
  const formula *f = t->formula;
  /* Only the learner has the ablation switches. */
  const bool ablating =
      t->no_weight_pruning || t->no_relevant_priority || t->no_residual_backtracking;
  /* Blocking clauses make each further model dearer, so it starts early only when few are wanted:
   * on clauses, and on a formula so large that it has an answer before an order is even found. */
  const bool early = t->k <= FEW_MODELS && (f->clauses || f->domains > SLOW_TO_ORDER);
  const bool learns = ablating || early || t->shown || f->constrained;
  const double late = scaled(t->ctx, HEAD_START, 1);
  pf->members[ELIMINATOR].strategy = ablating ? NULL : &BEST_FIRST;
  pf->members[ELIMINATOR].work = early && f->clauses;
  pf->members[LEARNER].strategy = !learns ? NULL : t->ordered ? &NCB : &CB;
  pf->members[LEARNER].work = early ? 0 : late;
  /* It wins where a few decisions take the formula apart, which no fixed order can foresee. */
  pf->members[DECOMPOSER].strategy = !ablating && t->ordered && f->constrained ? &DECOMPOSE : NULL;
  pf->members[DECOMPOSER].work = 2 * late;
  pf->members[ARC_SEARCHER].strategy = !ablating && soft_arcs_suit(t) ? &SOFT_ARCS : NULL;
  pf->members[ARC_SEARCHER].work = scaled(t->ctx, SHORT_HEAD_START, 1);
}

/* `cells` is what exact elimination takes, or 0 while that is not known. */
static double arc_searcher_share(const portfolio *pf, double cells) {
  const formula *f = pf->task->formula;
  if (cells < scaled(pf->task->ctx, NARROW_CELLS, MINIATURE_NARROW_CELLS)) return SELDOM;
  if (f->domain_starts[f->domains] / MANY_STATES < f->domains) return OFTEN;
  return pf->members[ELIMINATOR].work < LONG_RUN ? USUALLY : 1;
}

static double share_of(const portfolio *pf, const member *one) {
  const member *first = &pf->members[ELIMINATOR];
  const double cells = first->self ? best_first_cells(first->self) : 0;
  if (one == &pf->members[ARC_SEARCHER]) return arc_searcher_share(pf, cells);
  if (!pf->task->formula->clauses) {
    const bool is_tractable = !pf->task->shown && 0 < cells && cells < VERY_WIDE_CELLS;
    return one == first ? 1 : is_tractable ? HARDLY_EVER : SELDOM;
  }
  if (one != first) return one == &pf->members[LEARNER] ? 1 : SOMETIMES;
  return cells < VERY_WIDE_CELLS ? 1 : cells < INFINITY ? OFTEN : SELDOM;
}

static void *open(pool *p, const task *t) {
  portfolio *pf = portfolio_new(p, t, share_of);
  portfolio_share_results(pf);
  choose_members(pf);
  return pf;
}

static bool restart(void *self) {
  portfolio *pf = self;
  const member *first = &pf->members[ELIMINATOR];
  if (!first->self || !first->strategy->restart(first->self)) return false;
  portfolio_keep_only(pf, first);
  portfolio_share_results(pf);
  choose_members(pf);
  return true;
}

const strategy AUTO = {.name = "auto",
                       .open = open,
                       .next = portfolio_next,
                       .salvage = portfolio_salvage,
                       .bound = portfolio_bound,
                       .restart = restart};
