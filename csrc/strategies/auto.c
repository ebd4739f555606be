/* The portfolio of elimination, clause learning, search with components and soft arc consistency.
 * Their shares of the work follow the formula's structure, and change as its width becomes known.
 */
#include "strategies/best_first.h"
#include "strategies/portfolio.h"
#include "strategies/registry.h"
#include "strategies/soft_arcs.h"

enum { ELIMINATOR, LEARNER, DECOMPOSER, PROPAGATOR };
/* Up to this many models, the blocking clauses of clause learning cost little. */
enum { FEW_MODELS = 32 };
/* Elimination solves most networks within this much work, so its rivals wait that long. */
enum { HEAD_START = 1 << 26 };
/* Shares of the work, against 1 for a favourite: for a strategy that often wins on such formulas,
 * one that sometimes does, one that seldom does, and one that hardly ever does. */
static const double OFTEN = 1. / 3, SOMETIMES = 1. / 8, SELDOM = 1. / 16, HARDLY_EVER = 1. / 48;
/* From this width on, mini-buckets say less and less. */
static const double VERY_WIDE_CELLS = 0x1p64;
/* Soft arc consistency often wins soon after elimination fails to, so it waits only this long. */
enum { SHORT_HEAD_START = 1 << 22 };
/* With this many states on average it usually wins, and gets the share below. That ends after this
 * much work, since a run that proves nothing needs elimination's incumbents. */
enum { MANY_STATES = 4, END_OF_FAVOUR = 1 << 30 };
static const double USUALLY = 3;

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
  pf->members[PROPAGATOR].strategy = !ablating && soft_arcs_suit(t) ? &SOFT_ARCS : NULL;
  pf->members[PROPAGATOR].work = scaled(t->ctx, SHORT_HEAD_START, 1);
}

static double propagator_share(const portfolio *pf) {
  const formula *f = pf->task->formula;
  if (f->domain_starts[f->domains] / MANY_STATES < f->domains) return OFTEN;
  return pf->members[ELIMINATOR].work * USUALLY < END_OF_FAVOUR ? USUALLY : 1;
}

static double share_of(const portfolio *pf, const member *one) {
  if (one == &pf->members[PROPAGATOR]) return propagator_share(pf);
  const member *first = &pf->members[ELIMINATOR];
  const double cells = first->self ? best_first_cells(first->self) : 0;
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
