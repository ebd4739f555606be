/* Races elimination against clause learning, in slices of work, and stays with the first to prove
 * a model. Their shares follow the formula's structure, and change as its width becomes known. */
#include "strategies/best_first.h"

extern const strategy NCB, CB;

enum { ELIMINATOR, LEARNER, RUNNERS };
enum { FEW_MODELS = 32 };
enum { LEAST_SLICE = 1 << 22, SLICE_PER_DOMAIN = 1 << 11, HEAD_START = 1 << 26 };
/* So wide that mini-buckets say little about plain clauses. */
static const double HOPELESS_CELLS = 0x1p64, MINOR_SHARE = 1. / 16;

typedef struct runner {
  const strategy *strategy; /* NULL when it is out of the race */
  pool *memory;
  void *self;
  const char *bound;
  double work; /* done so far, plus any handicap */
} runner;

typedef struct race {
  pool *memory;
  const task *task;
  runner runners[RUNNERS], *current, *winner, *salvager;
  cost proved; /* the best of their bounds before any salvage */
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
  r->runners[ELIMINATOR].strategy = ablating ? NULL : &BEST_FIRST;
  r->runners[ELIMINATOR].work = early && f->clauses;
  r->runners[LEARNER].strategy = !learns ? NULL : t->ordered ? &NCB : &CB;
  r->runners[LEARNER].work = early ? 0 : scaled(t->ctx, HEAD_START, 1);
  r->winner = r->salvager = NULL;
  r->proved = t->floor;
}

static void *open(pool *p, const task *t) {
  race *r = RAW(p, race, 1);
  *r = (race){.memory = p, .task = t};
  line_up(r);
  return r;
}

static void retire(runner *loser) {
  pool_free(loser->memory);
  *loser = (runner){0};
}

static bool restart(void *self) {
  race *r = self;
  const runner *first = &r->runners[ELIMINATOR];
  if (!first->self || !first->strategy->restart(first->self)) return false;
  retire(&r->runners[LEARNER]);
  line_up(r);
  return true;
}

static double share_of(const race *r, const runner *one) {
  const runner *first = &r->runners[ELIMINATOR];
  if (!r->task->formula->clauses) return one == first ? 1 : MINOR_SHARE;
  const bool hopeless = first->self && best_first_cells(first->self) > HOPELESS_CELLS;
  return one == first && hopeless ? MINOR_SHARE : 1;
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

static void run_slice(race *r) {
  context *ctx = r->task->ctx;
  runner *one = &r->runners[ELIMINATOR], *other = &r->runners[LEARNER];
  if (!one->strategy || (other->strategy && other->work < one->work)) {
    other = one;
    one = &r->runners[LEARNER];
  }
  r->current = one;
  if (!other->strategy) {
    r->winner = one;
    return;
  }
  const uint64_t before = ctx->report.work;
  const double slice = greatest(LEAST_SLICE, (double)SLICE_PER_DOMAIN * r->task->formula->domains);
  ctx->pause_at = before + (uint64_t)(scaled(ctx, slice, 500) + one->work / 8 * share_of(r, one));
  const bool fits = context_try(ctx, 1, run_current, r);
  ctx->pause_at = UINT64_MAX;
  one->work += (double)(ctx->report.work - before) / share_of(r, one);
  if (!fits) retire(one);
  if (fits && r->step != STEP_PAUSED) {
    r->winner = one;
    retire(other);
  }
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

static bool salvage_from(const runner *one, int32_t *states, cost *c) {
  return one->self && one->strategy->salvage(one->self, states, c);
}

/* Both may hold the same models, so only the one with the better best is heard. */
static bool salvage(void *self, int32_t *states, cost *c) {
  race *r = self;
  if (r->salvager) return salvage_from(r->salvager, states, c);
  r->salvager = &r->runners[ELIMINATOR];
  const bool found = salvage_from(r->salvager, states, c);
  if (!r->runners[LEARNER].self) return found;
  const int32_t domains = r->task->formula->domains;
  int32_t *others = found ? RAW(r->memory, int32_t, domains) : states;
  cost other;
  if (!salvage_from(&r->runners[LEARNER], others, &other) || (found && *c <= other)) return found;
  r->salvager = &r->runners[LEARNER];
  for (int32_t d = 0; d < domains; d++) states[d] = others[d];
  *c = other;
  return true;
}

static cost bound(void *self) {
  race *r = self;
  if (!r->salvager)
    for (const runner *one = r->runners; one < r->runners + RUNNERS; one++)
      if (one->self) r->proved = greatest(r->proved, one->strategy->bound(one->self));
  if (!r->salvager || !r->salvager->self) return r->proved;
  return greatest(r->proved, r->salvager->strategy->bound(r->salvager->self));
}

const strategy AUTO = {"auto", open, next, salvage, bound, restart};
