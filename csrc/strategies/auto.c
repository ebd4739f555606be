/* Races elimination, clause learning and decomposition in slices of work, and stays with the first
 * to prove a model. Their shares follow the formula's structure, and change as its width becomes
 * known. Work is counted, not timed, so the same one wins every time. */
#include "strategies/best_first.h"

extern const strategy NCB, CB, DECOMPOSE;

enum { ELIMINATOR, LEARNER, DECOMPOSER, RUNNERS };
enum { FEW_MODELS = 32, LEAST_SLICE = 1 << 18, SLICE_PER_DOMAIN = 1500, HEAD_START = 1 << 26 };
/* From this width on, mini-buckets say less and less about plain clauses. */
static const double VERY_WIDE_CELLS = 0x1p64;

typedef struct runner {
  const strategy *strategy; /* NULL when it is out of the race */
  pool *memory;
  void *self;
  const char *bound;
  double work; /* done so far over its share, plus any handicap */
} runner;

typedef struct race {
  pool *memory;
  const task *task;
  runner runners[RUNNERS], *current, *winner, *salvager;
  cost proved;    /* the best of their bounds before any salvage */
  int32_t *spare; /* room for a model */
  step step;
  int32_t *states;
  cost *cost;
} race;

static void line_up(race *r) {
  const task *t = r->task;
  const formula *f = t->formula;
  /* Only the learner has the ablation switches. */
  const bool ablating =
      t->no_weight_pruning || t->no_relevant_priority || t->no_residual_backtracking;
  /* Blocking clauses make each further model dearer, so it starts early only when few are wanted:
   * on clauses, and on a formula so large that it has an answer before an order is even found. */
  const bool early = t->k <= FEW_MODELS && (f->clauses || f->domains > SLOW_TO_ORDER);
  const bool learns = ablating || early || t->shown || f->constrained;
  const double late = scaled(t->ctx, HEAD_START, 1);
  r->runners[ELIMINATOR].strategy = ablating ? NULL : &BEST_FIRST;
  r->runners[ELIMINATOR].work = early && f->clauses;
  r->runners[LEARNER].strategy = !learns ? NULL : t->ordered ? &NCB : &CB;
  r->runners[LEARNER].work = early ? 0 : late;
  /* It wins where a few decisions take the formula apart, which no fixed order can foresee. */
  r->runners[DECOMPOSER].strategy = !ablating && t->ordered && f->constrained ? &DECOMPOSE : NULL;
  r->runners[DECOMPOSER].work = 2 * late;
  r->winner = r->salvager = NULL;
  r->proved = t->floor;
}

static double share_of(const race *r, const runner *one) {
  const runner *first = &r->runners[ELIMINATOR];
  if (!r->task->formula->clauses) return one == first ? 1 : 1. / 16;
  if (one != first) return one == &r->runners[LEARNER] ? 1 : 1. / 8;
  const double cells = first->self ? best_first_cells(first->self) : 0;
  return cells < VERY_WIDE_CELLS ? 1 : cells < INFINITY ? 1. / 3 : 1. / 16;
}

static void *open(pool *p, const task *t) {
  race *r = RAW(p, race, 1);
  *r = (race){.memory = p, .task = t, .spare = RAW(p, int32_t, t->formula->domains)};
  line_up(r);
  return r;
}

static void retire(runner *loser) {
  pool_free(loser->memory);
  *loser = (runner){0};
}

static void retire_others(race *r, const runner *kept) {
  for (runner *one = r->runners; one < r->runners + RUNNERS; one++)
    if (one != kept) retire(one);
}

static bool restart(void *self) {
  race *r = self;
  const runner *first = &r->runners[ELIMINATOR];
  if (!first->self || !first->strategy->restart(first->self)) return false;
  retire_others(r, first);
  line_up(r);
  return true;
}

static void run_current(void *argument) {
  race *r = argument;
  runner *one = r->current;
  wme_report *report = &r->task->ctx->report;
  report->strategy = one->strategy->name;
  if (one->self) report->bound = one->bound;
  if (!one->memory) one->memory = pool_new(r->memory);
  if (!one->self) one->self = one->strategy->open(one->memory, r->task);
  r->step = one->strategy->next(one->self, r->states, r->cost);
  one->bound = report->bound;
}

/* Gives a turn to whoever is furthest behind. One that runs out of memory drops out, unless it is
 * the last. */
static void run_slice(race *r) {
  context *ctx = r->task->ctx;
  runner *one = NULL;
  int left = 0;
  for (runner *each = r->runners; each < r->runners + RUNNERS; each++) {
    left += each->strategy != NULL;
    if (each->strategy && (!one || each->work < one->work)) one = each;
  }
  r->current = one;
  if (left == 1) {
    r->winner = one;
    return;
  }
  const uint64_t before = ctx->report.work;
  const double slice = LEAST_SLICE + (double)SLICE_PER_DOMAIN * r->task->formula->domains;
  ctx->pause_at = before + (uint64_t)(scaled(ctx, slice, 500) + one->work / 8 * share_of(r, one));
  const bool fits = context_try(ctx, 1, run_current, r);
  ctx->pause_at = UINT64_MAX;
  one->work += (double)(ctx->report.work - before) / share_of(r, one);
  if (!fits)
    retire(one);
  else if (r->step != STEP_PAUSED)
    retire_others(r, r->winner = one);
}

static step next(void *self, int32_t *states, cost *c) {
  race *r = self;
  r->states = states;
  r->cost = c;
  r->step = STEP_PAUSED;
  while (!r->winner) run_slice(r);
  if (r->step == STEP_PAUSED) run_current(r);
  return r->step;
}

/* Several may hold the same models, so only the one with the best of all is heard. */
static bool salvage(void *self, int32_t *states, cost *c) {
  race *r = self;
  if (r->salvager) return r->salvager->strategy->salvage(r->salvager->self, states, c);
  for (runner *one = r->runners; one < r->runners + RUNNERS; one++) {
    cost found;
    if (!one->self || !one->strategy->salvage(one->self, r->spare, &found)) continue;
    if (r->salvager && found >= *c) continue;
    r->salvager = one;
    *c = found;
    for (int32_t d = 0; d < r->task->formula->domains; d++) states[d] = r->spare[d];
  }
  return r->salvager;
}

static cost bound(void *self) {
  race *r = self;
  if (r->salvager) return greatest(r->proved, r->salvager->strategy->bound(r->salvager->self));
  for (const runner *one = r->runners; one < r->runners + RUNNERS; one++)
    if (one->self) r->proved = greatest(r->proved, one->strategy->bound(one->self));
  return r->proved;
}

const strategy AUTO = {"auto", open, next, salvage, bound, restart};
