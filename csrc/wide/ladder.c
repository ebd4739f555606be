#include "wide/ladder.h"

#include "eliminate/shift.h"
#include "rank/ranked.h"
#include "rank/sweep.h"
#include "wide/frontier.h"

static const double FIRST_BUDGET = 1 << 10;
static const double GROWTH = 8;
static const double LEAST_BUDGET = 4, MOST_BUDGET = 1 << 29;
/* Exact elimination is taken at once below this many cells; more when many models are wanted. */
static const double CHEAP_CELLS = 1 << 18, CHEAP_CELLS_FOR_MANY = 1 << 25;
/* A split bucket is read twice, in several parts. */
static const double SPLIT_WORK = 4;
/* Shares of a rung's work to add for a better order, for shifting and for a first answer. */
static const double ORDERING_SHARE = 0.5;
static const double SHIFTING_SHARE = 0.3;
static const double BEAM_SHARE = 0.1;
static const double SEARCH_SHARE = 0.5;
/* The share of the free memory that a rung's tables may take. */
static const double TABLE_SHARE = 0.7;

struct ladder {
  pool *memory;
  const task *task;
  problem *base;
  size_t hidden;
  orderer *orderer;
  const order *order;
  bool shifted;

  double budget, next_budget; /* the next is 0 on the top rung */
  double allowance;           /* of work for search before climbing */
  pool *rung_memory, *bound_memory;
  problem *exact; /* the base, with all that fits eliminated */
  core *core;     /* NULL if that was everything */
  frontier *frontier;
  ranked *ranked;
  bool built, committed, delivered;

  cost known, incumbent_cost; /* bounds on the best assignment */
  int32_t *incumbent, *assignment, *core_states;
  cost core_cost; /* of the incumbent's `core_states` on this rung */
  cost *buffer;
  sweep *outer, *inner;
};

ladder *ladder_new(pool *p, const task *t, problem *pr, size_t hidden) {
  ladder *l = RAW(p, ladder, 1);
  *l = (ladder){
      .memory = p,
      .task = t,
      .base = pr,
      .hidden = hidden,
      .orderer = orderer_new(p, problem_graph(p, pr), (order_rules){0}),
      .rung_memory = pool_new(p),
      .known = t->floor,
      .incumbent_cost = FORBIDDEN,
      .incumbent = NEW(p, int32_t, pr->variables),
      .assignment = NEW(p, int32_t, pr->variables),
      .core_states = NEW(p, int32_t, pr->variables + 1),
      .buffer = problem_state_buffer(p, pr),
      .next_budget = scaled(p->ctx, FIRST_BUDGET, LEAST_BUDGET),
  };
  return l;
}

double ladder_cells(const ladder *l) { return l->order ? l->order->total : 0; }

static double rung_work(const ladder *l, double budget) {
  double work = 0;
  for (int32_t i = 0; i < l->order->count; i++)
    work += 500 + (l->order->cells[i] <= budget ? l->order->cells[i] : SPLIT_WORK * (budget + 500));
  return work;
}

static double cheap_cells(const ladder *l) {
  const double many = 100 * (double)l->task->k * (double)l->base->variables;
  return greatest(CHEAP_CELLS, least(many, CHEAP_CELLS_FOR_MANY));
}

/* A variable can go exactly if it fits and none of its neighbours before it had to stay. */
static bool eliminate_what_fits(ladder *l) {
  problem *pr = l->exact;
  bool all = true;
  for (int32_t i = 0; i < l->order->count; i++) {
    const int32_t v = l->order->vertices[i];
    problem_terms(pr, v, false);
    problem_scope(pr, pr->terms.at, pr->terms.size, v);
    const double cells = pr->sizes[v] * scope_cells(pr->sizes, pr->scope.at, pr->scope.size);
    bool fits = cells <= l->budget || !pr->scope.size;
    for (size_t j = 0; fits && j < pr->scope.size; j++) fits = pr->position[pr->scope.at[j]] > i;
    if (fits) problem_eliminate(pr, v);
    all &= fits;
  }
  return all;
}

static void build_bound(void *argument) {
  ladder *l = argument;
  core_bound(l->bound_memory, l->core, l->budget);
}

static void build_rung(void *argument) {
  ladder *l = argument;
  pool *p = l->rung_memory;
  l->exact = problem_copy(p, l->base);
  problem_follow(l->exact, l->order);
  l->core = eliminate_what_fits(l) ? NULL : core_new(p, l->exact, l->order);
  if (!l->core) return;
  l->bound_memory = pool_new(p);
  build_bound(l);
}

/* Builds within the budget or, failing that, within what memory allows; then sets the next. */
static void build_in_memory(ladder *l, pool *p, void (*build)(void *)) {
  context *ctx = l->task->ctx;
  pool_clear(p);
  const double room = TABLE_SHARE * (double)bytes_left(ctx), before = (double)ctx->bytes;
  bool top = false;
  while (!context_try(ctx, TABLE_SHARE, build, l)) {
    pool_clear(p);
    if (l->budget <= LEAST_BUDGET) context_stop(ctx, WME_MEMORY_LIMIT);
    l->budget = least(l->budget, room / sizeof(cost)) / 4;
    top = true;
  }
  const double growth = least(scaled(ctx, GROWTH, 2), room / ((double)ctx->bytes - before));
  l->next_budget = top || growth < 2 || l->budget >= MOST_BUDGET ? 0 : l->budget * growth;
  l->allowance = l->next_budget ? SEARCH_SHARE * rung_work(l, l->next_budget) : INFINITY;
  ctx->report.bound = l->core ? "mini-buckets" : "exact";
}

static void look_for_incumbent(ladder *l, double work) {
  const core *c = l->core;
  const cost found = core_beam(l->memory, c, work, l->core_states);
  if (found < l->incumbent_cost) {
    for (int32_t n = 1; n < c->nodes; n++) l->incumbent[c->variable[n]] = l->core_states[n];
    problem_complete(l->exact, l->exact->buckets.size, l->incumbent, l->buffer);
    l->incumbent_cost = found;
    report_model(l->task, found);
  }
  for (int32_t n = 1; n < c->nodes; n++) l->core_states[n] = l->incumbent[c->variable[n]];
  if (l->incumbent_cost == FORBIDDEN) return;
  /* Under a new rung's buckets, an older incumbent may complete to something better. */
  l->core_cost = c->floor + core_range_cost(c, 1, c->nodes, l->core_states, l->buffer);
  frontier_suggest(l->frontier, l->core_states, l->core_cost);
}

static void climb_freely(ladder *l) {
  l->known = ladder_bound(l);
  l->built = false;
  pool_clear(l->rung_memory);
  l->budget = l->next_budget;
  l->order = orderer_improve(l->orderer, 0);
  const double work = rung_work(l, l->budget);
  const double enough = scaled(l->task->ctx, greatest(cheap_cells(l), 2 * work), l->budget);
  l->order = orderer_improve(l->orderer, ORDERING_SHARE * greatest(work, cheap_cells(l)));
  if (l->order->total <= enough) {
    l->budget = greatest(l->budget, l->order->total);
  } else {
    if (!l->shifted) shift_prepare(l->base);
    l->shifted = true;
    shift_costs(l->base, SHIFTING_SHARE * work);
  }
  build_in_memory(l, l->rung_memory, build_rung);

  const core *c = l->core;
  l->ranked = ranked_new(l->rung_memory, l->task, l->exact, l->hidden, c ? c->variable + 1 : NULL,
                         c ? c->nodes - 1 : 0);
  l->known = greatest(l->known, c ? c->floor : l->exact->constant);
  report_bound(l->task, l->known);
  if (c) {
    l->frontier = frontier_new(l->rung_memory, l->task, c, l->known);
    look_for_incumbent(l, BEAM_SHARE * work);
  }
  l->built = true;
}

static void climb(ladder *l) {
  if (!l->committed) {
    climb_freely(l);
    return;
  }
  frontier_forget(l->frontier);
  l->budget = l->next_budget;
  build_in_memory(l, l->bound_memory, build_bound);
}

/* Searches the core until its next assignment is known, if that is cheaper than `limit`. */
static bool settle_core(ladder *l, cost limit) {
  context *ctx = l->task->ctx;
  while (l->core) {
    const uint64_t before = ctx->report.work;
    const bool capped = l->allowance < (double)ctx->pause_at - (double)before;
    const uint64_t until = capped ? before + (uint64_t)greatest(l->allowance, 0) : ctx->pause_at;
    const bool settled = frontier_settle(l->frontier, limit, until);
    l->allowance -= (double)(ctx->report.work - before);
    if (settled) break;
    if (should_pause(ctx)) return false;
    climb(l);
  }
  return true;
}

static cost next_limit(const ladder *l) {
  return least(ranked_least(l->ranked), l->task->cutoff + 1);
}

static void seed_from_core(ladder *l) {
  cost c;
  const int32_t *states = l->core ? frontier_take(l->frontier, next_limit(l), &c) : NULL;
  if (states) ranked_seed(l->ranked, states + 1, c);
}

static void commit(ladder *l) {
  l->known = ladder_bound(l);
  if (l->task->ordered) {
    if (!l->core) ranked_seed(l->ranked, NULL, l->exact->constant);
  } else {
    l->inner = sweep_new(l->rung_memory, l->exact, l->hidden, l->assignment);
    if (l->core) l->outer = sweep_new(l->rung_memory, l->core->bounded, 0, l->core_states);
    const cost slack = l->task->cutoff - (l->core ? l->core->floor : l->exact->constant);
    if (l->known <= l->task->cutoff) sweep_begin(l->core ? l->outer : l->inner, slack);
  }
  l->committed = true;
}

static const int32_t *next_unordered(ladder *l, cost *c) {
  cost slack;
  while (!sweep_next(l->inner, &slack)) {
    if (!l->core || !sweep_next(l->outer, &slack)) return NULL;
    for (int32_t n = 1; n < l->core->nodes; n++)
      l->assignment[l->core->variable[n]] = l->core_states[n];
    sweep_begin(l->inner, slack);
  }
  problem_complete(l->exact, l->hidden, l->assignment, l->buffer);
  *c = l->task->cutoff - slack;
  return l->assignment;
}

step ladder_next(ladder *l, const int32_t **assignment, cost *c) {
  if (!l->built) climb(l);
  if ((l->task->ordered || !l->committed) && !settle_core(l, next_limit(l))) return STEP_PAUSED;
  if (!l->committed) commit(l);
  if (l->task->ordered) seed_from_core(l);
  *assignment = l->task->ordered ? ranked_next(l->ranked, c) : next_unordered(l, c);
  l->delivered = true;
  return *assignment ? STEP_MODEL : STEP_DONE;
}

const int32_t *ladder_salvage(ladder *l, cost *c) {
  if (l->delivered) {
    if (!l->task->ordered) return NULL;
    seed_from_core(l);
    return ranked_next(l->ranked, c);
  }
  *c = l->incumbent_cost;
  l->incumbent_cost = FORBIDDEN;
  /* With its rung standing and memory to spare, the incumbent's variations follow it. */
  if (!l->built || l->committed || l->task->ctx->report.status == WME_MEMORY_LIMIT)
    return *c <= l->task->cutoff ? l->incumbent : NULL;
  if (*c < FORBIDDEN) ranked_seed(l->ranked, l->core_states + 1, l->core_cost);
  return ranked_next(l->ranked, c);
}

cost ladder_bound(const ladder *l) {
  if (!l->built || (l->committed && !(l->delivered && l->task->ordered))) return l->known;
  const cost in_core = l->core ? frontier_least(l->frontier) : FORBIDDEN;
  if (l->committed) return least(in_core, ranked_least(l->ranked));
  return l->core ? in_core : l->known;
}
