/* A sequential portfolio. It runs elimination, clause learning and search with components in turns,
 * and stays with the first to prove a model. Their shares of the work follow the formula's
 * structure, and change as its width becomes known. Work is counted rather than timed, so the same
 * one wins every time. */
#include "strategies/best_first.h"
#include "strategies/registry.h"

enum { ELIMINATOR, LEARNER, DECOMPOSER, MEMBERS };
/* Up to this many models, the blocking clauses of clause learning cost little. */
enum { FEW_MODELS = 32 };
/* A turn is long enough to set a strategy up, and then grows by a part of the work done so far. */
enum { LEAST_SLICE = 1 << 18, SLICE_PER_DOMAIN = 1500, MINIATURE_SLICE = 500 };
static const double SLICE_GROWTH = 1. / 8;
/* Elimination solves most networks within this much work, so its rivals wait that long. */
enum { HEAD_START = 1 << 26 };
/* Shares of the work, against 1 for a favourite: for a strategy that often wins on such formulas,
 * one that sometimes does, and one that seldom does. */
static const double OFTEN = 1. / 3, SOMETIMES = 1. / 8, SELDOM = 1. / 16;
/* From this width on, mini-buckets say less and less about plain clauses. */
static const double VERY_WIDE_CELLS = 0x1p64;

typedef struct member {
  const strategy *strategy; /* NULL once it has dropped out */
  pool *memory;
  void *self;
  const char *bound;
  double work; /* done so far over its share, plus any handicap */
} member;

typedef struct portfolio {
  pool *memory;
  const task *task;
  member members[MEMBERS], *current, *winner, *salvager;
  cost proved;    /* the best of their bounds before any salvage */
  int32_t *spare; /* room for a model */
  step step;
  int32_t *states;
  cost *cost;
} portfolio;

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
  pf->winner = pf->salvager = NULL;
  pf->proved = 0;
}

static double share_of(const portfolio *pf, const member *one) {
  const member *first = &pf->members[ELIMINATOR];
  if (!pf->task->formula->clauses) return one == first ? 1 : SELDOM;
  if (one != first) return one == &pf->members[LEARNER] ? 1 : SOMETIMES;
  const double cells = first->self ? best_first_cells(first->self) : 0;
  return cells < VERY_WIDE_CELLS ? 1 : cells < INFINITY ? OFTEN : SELDOM;
}

static void *open(pool *p, const task *t) {
  portfolio *pf = RAW(p, portfolio, 1);
  *pf = (portfolio){.memory = p, .task = t, .spare = RAW(p, int32_t, t->formula->domains)};
  choose_members(pf);
  return pf;
}

static void retire(member *loser) {
  pool_free(loser->memory);
  *loser = (member){0};
}

static void retire_others(portfolio *pf, const member *kept) {
  for (member *one = pf->members; one < pf->members + MEMBERS; one++)
    if (one != kept) retire(one);
}

static bool restart(void *self) {
  portfolio *pf = self;
  const member *first = &pf->members[ELIMINATOR];
  if (!first->self || !first->strategy->restart(first->self)) return false;
  retire_others(pf, first);
  choose_members(pf);
  return true;
}

static void run_current(void *argument) {
  portfolio *pf = argument;
  member *one = pf->current;
  wme_report *report = &pf->task->ctx->report;
  report->strategy = one->strategy->name;
  if (one->self) report->bound = one->bound;
  if (!one->memory) one->memory = pool_new(pf->memory);
  if (!one->self) debug_log(pf->task->ctx, "auto: starting %s", one->strategy->name);
  if (!one->self) one->self = one->strategy->open(one->memory, pf->task);
  pf->step = one->strategy->next(one->self, pf->states, pf->cost);
  one->bound = report->bound;
}

/* Gives a turn to whoever is furthest behind. One that runs out of memory drops out, unless it is
 * the last. */
static void run_slice(portfolio *pf) {
  context *ctx = pf->task->ctx;
  member *one = NULL;
  int left = 0;
  for (member *each = pf->members; each < pf->members + MEMBERS; each++) {
    left += each->strategy != NULL;
    if (each->strategy && (!one || each->work < one->work)) one = each;
  }
  pf->current = one;
  if (left == 1) {
    pf->winner = one;
    return;
  }
  const uint64_t before = ctx->report.work;
  const double slice = LEAST_SLICE + (double)SLICE_PER_DOMAIN * pf->task->formula->domains;
  ctx->pause_at = before + (uint64_t)(scaled(ctx, slice, MINIATURE_SLICE) +
                                      SLICE_GROWTH * one->work * share_of(pf, one));
  const bool fits = context_try(ctx, 1, run_current, pf);
  ctx->pause_at = NEVER;
  one->work += (double)(ctx->report.work - before) / share_of(pf, one);
  if (!fits) debug_log(ctx, "auto: %s ran out of memory", one->strategy->name);
  if (!fits)
    retire(one);
  else if (pf->step != STEP_PAUSED)
    retire_others(pf, pf->winner = one);
}

static step next(void *self, int32_t *states, cost *c) {
  portfolio *pf = self;
  pf->states = states;
  pf->cost = c;
  pf->step = STEP_PAUSED;
  while (!pf->winner) run_slice(pf);
  if (pf->step == STEP_PAUSED) run_current(pf);
  return pf->step;
}

/* Several may hold the same models, so only the one with the best of all is heard. */
static bool salvage(void *self, int32_t *states, cost *c) {
  portfolio *pf = self;
  if (pf->salvager) return pf->salvager->strategy->salvage(pf->salvager->self, states, c);
  for (member *one = pf->members; one < pf->members + MEMBERS; one++) {
    cost found;
    if (!one->self || !one->strategy->salvage(one->self, pf->spare, &found)) continue;
    if (pf->salvager && found >= *c) continue;
    pf->salvager = one;
    *c = found;
    for (int32_t d = 0; d < pf->task->formula->domains; d++) states[d] = pf->spare[d];
  }
  return pf->salvager;
}

static cost bound(void *self) {
  portfolio *pf = self;
  if (pf->salvager) return greatest(pf->proved, pf->salvager->strategy->bound(pf->salvager->self));
  for (const member *one = pf->members; one < pf->members + MEMBERS; one++)
    if (one->self) pf->proved = greatest(pf->proved, one->strategy->bound(one->self));
  return pf->proved;
}

const strategy AUTO = {"auto", open, next, salvage, bound, restart};
