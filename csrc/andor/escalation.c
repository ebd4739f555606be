#include "andor/escalation.h"

#include "andor/incumbent.h"
#include "andor/subspaces.h"
#include "eliminate/cost_shifting.h"
#include "eliminate/depth_first.h"
#include "eliminate/k_best.h"

/* Budgets count the cells of one bucket. The first costs little more than reading the problem, and
 * the last is a table of 4 GiB. */
static const double FIRST_BUDGET = 1 << 10, LEAST_BUDGET = 4, MOST_BUDGET = 1 << 29;
/* The budget grows by this factor, so all earlier rounds together cost a fraction of the last. */
static const double GROWTH = 8, LEAST_GROWTH = 2;
/* After running out of memory, the budget shrinks by this factor. */
static const double RETREAT = 4;
/* Exact elimination is taken at once below this many cells. With many models wanted, it may take
 * what search would spend on them: about WORK_PER_STATE for each variable of each. */
static const double CHEAP_CELLS = 1 << 18, CHEAP_CELLS_FOR_MANY = 1 << 25, WORK_PER_STATE = 100;
/* A round of mini-buckets copies, shifts and reads every table several times, whatever its budget.
 * So exact elimination is also taken at once if it has this many cells for each of theirs. */
static const double CHEAP_CELLS_PER_INPUT = 64;
/* Any bucket takes this much to set up, and a split one is read twice, in several parts. */
static const double BUCKET_WORK = 500, SPLIT_WORK = 4;
/* Shares of a round's work to add for a better order and for cost shifting. */
static const double ORDERING_SHARE = 0.5, SHIFTING_SHARE = 0.3;
/* A round of less work than this is likely to be the last, so a better order has little to gain. */
static const double LONG_ROUND = 1 << 23, SHORT_ROUND_ORDERING_SHARE = 0.15;
/* Search goes on until it has cost this share of building the next round. */
static const double SEARCH_SHARE = 0.5;
/* Until the best assignment is proved, search stops for local search after this much work. */
static const double SEARCH_TURN = 1 << 22, MINIATURE_SEARCH_TURN = 400;
/* The share of the free memory that a round's tables may take. */
static const double TABLE_SHARE = 0.7;

typedef enum phase {
  BUILDING,    /* No round stands, so only the incumbent and `known` are valid. */
  OPTIMISING,  /* The best assignment is not proved yet, and a new round may change everything. */
  BEST_PROVED, /* From here on the order and the exact buckets are final. */
  ENUMERATING  /* The best assignment has been delivered. */
} phase;

struct escalation {
  pool *memory;
  const task *task;
  problem *base;
  size_t hidden;
  orderer *orderer;
  const order *order;
  bool owns_factors; /* `base` has the copies that cost shifting needs */
  cost shifted;      /* how far that has raised its bound */
  phase phase;

  double budget, next_budget; /* the next is 0 in the last round */
  double allowance;           /* the work left for search before the next round */
  pool *round_memory, *bound_memory;
  problem *exact;    /* the base, with all that fits eliminated */
  pseudo_tree *tree; /* over the rest; NULL if everything fitted */
  subspaces *subspaces;
  k_best *k_best;

  cost known; /* a lower bound on the best assignment */
  incumbent best;
  int32_t *assignment, *tree_states;
  cost *buffer;
  depth_first *outer, *inner; /* for an unordered task: over the tree, and over the exact buckets */
};

escalation *escalation_new(pool *p, const task *t, problem *pr, size_t hidden) {
  escalation *e = RAW(p, escalation, 1);
  *e = (escalation){
      .memory = p,
      .task = t,
      .base = pr,
      .hidden = hidden,
      .orderer = orderer_new(p, problem_graph(p, pr), (order_rules){0}),
      .round_memory = pool_new(p),
      .best = incumbent_new(p, t, pr),
      .assignment = NEW(p, int32_t, pr->variables),
      .tree_states = NEW(p, int32_t, pr->variables + 1),
      .buffer = problem_state_buffer(p, pr),
      .next_budget = scaled(p->ctx, FIRST_BUDGET, LEAST_BUDGET),
  };
  return e;
}

double escalation_cells(const escalation *e) { return e->order ? e->order->total : 0; }

const int32_t *escalation_incumbent(const escalation *e, cost *c) {
  *c = e->best.cost;
  return *c < FORBIDDEN ? e->best.states : NULL;
}

bool escalation_is_exact(const escalation *e) { return e->phase != BUILDING && !e->tree; }

static double round_work(const escalation *e, double budget) {
  double work = 0;
  for (int32_t i = 0; i < e->order->count; i++)
    work += BUCKET_WORK + (e->order->cells[i] <= budget ? e->order->cells[i]
                                                        : SPLIT_WORK * (budget + BUCKET_WORK));
  return work;
}

static double cheap_cells(const escalation *e) {
  const double many = WORK_PER_STATE * (double)e->task->k * (double)e->base->variables;
  double inputs = 0;
  for (size_t i = 0; i < e->base->factors.size; i++)
    inputs += e->base->factors.at[i] ? e->base->factors.at[i]->cells : 0;
  return greatest(CHEAP_CELLS,
                  least(greatest(many, CHEAP_CELLS_PER_INPUT * inputs), CHEAP_CELLS_FOR_MANY));
}

/* A variable can go exactly if it fits and none of its neighbours before it had to stay. */
static bool eliminate_what_fits(escalation *e) {
  problem *pr = e->exact;
  bool all = true;
  for (int32_t i = 0; i < e->order->count; i++) {
    const int32_t v = e->order->vertices[i];
    const bool ready = problem_is_ready(pr, v);
    const double cells = pr->sizes[v] * scope_cells(pr->sizes, pr->scope.at, pr->scope.size);
    const bool fits = ready && (cells <= e->budget || !pr->scope.size);
    if (fits) problem_eliminate(pr, v);
    all &= fits;
  }
  return all;
}

static void build_bound(void *argument) {
  escalation *e = argument;
  pseudo_tree_bound(e->bound_memory, e->tree, e->budget);
}

static void build_round(void *argument) {
  escalation *e = argument;
  pool *p = e->round_memory;
  e->exact = problem_copy(p, e->base);
  problem_follow(e->exact, e->order);
  e->tree = eliminate_what_fits(e) ? NULL : pseudo_tree_new(p, e->exact, e->order);
  if (!e->tree) return;
  e->bound_memory = pool_new(p);
  build_bound(e);
}

/* Builds within the budget or, failing that, within what memory allows; then sets the next. */
static void build_in_memory(escalation *e, pool *p, void (*build)(void *)) {
  context *ctx = e->task->ctx;
  pool_clear(p);
  const double room = TABLE_SHARE * (double)bytes_left(ctx), before = (double)ctx->bytes;
  bool last_round = false;
  while (!context_try(ctx, TABLE_SHARE, build, e)) {
    pool_clear(p);
    if (e->budget <= LEAST_BUDGET) context_stop(ctx, WME_MEMORY_LIMIT);
    e->budget = least(e->budget, room / sizeof(cost)) / RETREAT;
    last_round = true;
  }
  const double growth =
      least(scaled(ctx, GROWTH, LEAST_GROWTH), room / ((double)ctx->bytes - before));
  e->next_budget =
      last_round || growth < LEAST_GROWTH || e->budget >= MOST_BUDGET ? 0 : e->budget * growth;
  e->allowance = e->next_budget ? SEARCH_SHARE * round_work(e, e->next_budget) : INFINITY;
  ctx->report.bound = e->tree ? "mini-buckets" : "exact";
  debug_log(
      ctx,
      "escalation: %s, width %d, %.3g cells, budget %.3g, %d variables to search, log10 bound %.6f",
      ctx->report.bound, e->order->width, e->order->total, e->budget,
      e->tree ? e->tree->nodes - 1 : 0,
      cost_to_log10(&e->task->scale, e->tree ? e->tree->floor : problem_constant(e->exact)));
}

static void suggest_incumbent(escalation *e) {
  assert(e->known <= e->best.tree_cost);
  if (e->best.cost < FORBIDDEN)
    subspaces_suggest(e->subspaces, e->best.tree_states, e->best.tree_cost);
}

/* Before the best assignment is proved, a round may also change the order and shift costs. */
static void begin_new_round(escalation *e) {
  e->known = escalation_bound(e);
  e->phase = BUILDING;
  pool_clear(e->round_memory);
  e->budget = e->next_budget;
  e->order = orderer_improve(e->orderer, 0);
  const double work = round_work(e, e->budget);
  const double enough = scaled(e->task->ctx, greatest(cheap_cells(e), 2 * work), e->budget);
  const double share = work < LONG_ROUND ? SHORT_ROUND_ORDERING_SHARE : ORDERING_SHARE;
  e->order = orderer_improve(e->orderer, share * greatest(work, cheap_cells(e)));
  if (e->order->total <= enough) {
    e->budget = greatest(e->budget, e->order->total);
  } else {
    if (!e->owns_factors) shift_prepare(e->base);
    e->owns_factors = true;
    e->shifted = shift_costs(e->base, SHIFTING_SHARE * work, e->shifted);
  }
  build_in_memory(e, e->round_memory, build_round);

  const pseudo_tree *tree = e->tree;
  e->k_best = k_best_new(e->round_memory, e->task, e->exact, e->hidden,
                         tree ? tree->variable + 1 : NULL, tree ? tree->nodes - 1 : 0);
  e->known = greatest(e->known, tree ? tree->floor : problem_constant(e->exact));
  report_bound(e->task, e->known);
  if (tree) {
    e->subspaces = subspaces_new(e->round_memory, e->task, tree, e->known);
    incumbent_begin_round(&e->best, e->round_memory, e->exact, tree, e->order->total, work);
    suggest_incumbent(e);
  }
  e->phase = OPTIMISING;
}

/* Afterwards the subspaces rest on the tree, so a round only replaces its mini-buckets. */
static void tighten_bound(escalation *e) {
  subspaces_forget(e->subspaces);
  e->budget = e->next_budget;
  build_in_memory(e, e->bound_memory, build_bound);
}

/* Searches the tree until its next assignment is known, if that is cheaper than `limit`. */
static bool settle_tree(escalation *e, cost limit) {
  context *ctx = e->task->ctx;
  while (e->tree) {
    const uint64_t before = ctx->report.work;
    const double turn =
        e->phase == OPTIMISING ? scaled(ctx, SEARCH_TURN, MINIATURE_SEARCH_TURN) : INFINITY;
    const double most_work = greatest(least(e->allowance, turn), 0);
    const bool capped = most_work < (double)ctx->pause_at - (double)before;
    const bool settled = subspaces_settle(e->subspaces, limit,
                                          capped ? before + (uint64_t)most_work : ctx->pause_at);
    const double work = (double)(ctx->report.work - before);
    e->allowance -= work;
    if (settled) break;
    if (e->phase == OPTIMISING && incumbent_improve(&e->best, work)) suggest_incumbent(e);
    if (should_pause(ctx)) return false;
    if (e->allowance >= 1) continue;
    if (e->phase == OPTIMISING)
      begin_new_round(e);
    else
      tighten_bound(e);
  }
  return true;
}

static cost next_limit(const escalation *e) {
  return least(k_best_bound(e->k_best), e->task->cutoff + 1);
}

static void seed_from_tree(escalation *e) {
  cost c;
  const int32_t *states = e->tree ? subspaces_take(e->subspaces, next_limit(e), &c) : NULL;
  if (states) k_best_seed(e->k_best, states + 1, c);
}

static void begin_enumeration(escalation *e) {
  assert(e->phase == OPTIMISING);
  e->known = escalation_bound(e);
  if (e->task->ordered) {
    if (!e->tree) k_best_seed(e->k_best, NULL, problem_constant(e->exact));
  } else {
    e->inner = depth_first_new(e->round_memory, e->exact, e->hidden, e->assignment);
    if (e->tree) e->outer = depth_first_new(e->round_memory, e->tree->bounded, 0, e->tree_states);
    const cost slack = e->task->cutoff - (e->tree ? e->tree->floor : problem_constant(e->exact));
    if (e->known <= e->task->cutoff) depth_first_begin(e->tree ? e->outer : e->inner, slack);
  }
  e->phase = BEST_PROVED;
  debug_log(e->task->ctx, "escalation: the best is proved, at log10 weight %.6f",
            cost_to_log10(&e->task->scale, e->known));
}

static const int32_t *next_unordered(escalation *e, cost *c) {
  cost slack;
  while (!depth_first_next(e->inner, &slack)) {
    if (!e->tree || !depth_first_next(e->outer, &slack)) return NULL;
    for (int32_t n = 1; n < e->tree->nodes; n++)
      e->assignment[e->tree->variable[n]] = e->tree_states[n];
    depth_first_begin(e->inner, slack);
  }
  problem_complete(e->exact, e->hidden, e->assignment, e->buffer);
  *c = e->task->cutoff - slack;
  return e->assignment;
}

step escalation_next(escalation *e, const int32_t **assignment, cost *c) {
  if (e->phase == BUILDING) begin_new_round(e);
  const bool must_search = e->task->ordered || e->phase == OPTIMISING;
  if (must_search && !settle_tree(e, next_limit(e))) return STEP_PAUSED;
  if (e->phase == OPTIMISING) begin_enumeration(e);
  if (e->task->ordered) seed_from_tree(e);
  *assignment = e->task->ordered ? k_best_next(e->k_best, c) : next_unordered(e, c);
  assert(!*assignment || (e->known <= *c && *c <= e->task->cutoff));
  e->phase = ENUMERATING;
  return *assignment ? STEP_MODEL : STEP_DONE;
}

const int32_t *escalation_salvage(escalation *e, cost *c) {
  if (e->phase == ENUMERATING) {
    if (!e->task->ordered) return NULL;
    seed_from_tree(e);
    return k_best_next(e->k_best, c);
  }
  *c = e->best.cost;
  e->best.cost = FORBIDDEN;
  /* With its round standing and memory to spare, the incumbent's variations follow it. */
  if (e->phase != OPTIMISING || e->task->ctx->report.status == WME_MEMORY_LIMIT)
    return *c <= e->task->cutoff ? e->best.states : NULL;
  if (*c < FORBIDDEN) k_best_seed(e->k_best, e->best.tree_states + 1, e->best.tree_cost);
  return k_best_next(e->k_best, c);
}

cost escalation_bound(const escalation *e) {
  if (e->phase == OPTIMISING && e->tree) return subspaces_bound(e->subspaces);
  if (e->phase != ENUMERATING || !e->task->ordered) return e->known;
  return least(e->tree ? subspaces_bound(e->subspaces) : FORBIDDEN, k_best_bound(e->k_best));
}
