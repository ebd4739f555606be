#include "mmap/target_search.h"

#include "eliminate/weighted.h"
#include "mmap/branching.h"
#include "mmap/hidden_first.h"
#include "mmap/split.h"

/* A node is solved exactly if that takes this many times the cells of its order, which is about
 * what bounding it would. */
static const double EXACT_GROWTH = 4;
/* An order of more cells takes seconds for each node. It gives way to weighted mini-buckets. */
static const double MOST_ORDER_CELLS = 1 << 28, MINIATURE_ORDER_CELLS = 100;
/* The order, the one that favours hidden variables, and the second pass all keep tables. */
static const double BYTES_PER_ORDER_CELL = 3 * sizeof(cost);
/* The budget of a mini-bucket. */
static const double BUCKET_CELLS = 1 << 14, MINIATURE_BUCKET_CELLS = 8;
/* Looking for a better order than the parent's takes a twentieth of a second at most. */
static const double ORDERING_WORK = 5e7;

typedef enum stage { TO_BOUND, SOLVING, BRANCHING, IN_FIRST_PART, IN_SECOND_PART, FINISHED } stage;

typedef struct node {
  pool *memory;
  subproblem *subproblem;
  const order *order; /* unconstrained; its parent's until it is bounded */
  stage stage;
  cost bound;
  cost least_seen; /* of the explanations offered below it */
  fingerprint fingerprint;
  bool cacheable;

  hidden_first *exact; /* while SOLVING */

  /* While BRANCHING. The states that were tried get forbidden bounds. */
  cost *state_bounds;
  int32_t variable; /* NO_VARIABLE for a single child, which only lacks the states ruled out */

  /* While in a part. */
  const bool *marks;
  const subproblem *second_part;
  incumbents *part_best[2];
  pool *part_memory;
  target_search *part_search;
} node;

struct target_search {
  pool *memory;
  incumbents *best;
  bound_cache *cache;
  VECTOR(node) path;
};

/* The child has the parent's variables, under these unary costs. */
static void push_child(target_search *s, pool *p, const subproblem *parent, const cost *unary,
                       const order *o, cost bound) {
  subproblem *child = subproblem_restrict(p, parent, unary);
  PUSH(s->memory, s->path, (node){p, child, o, TO_BOUND, bound, .least_seen = FORBIDDEN});
}

target_search *target_search_new(pool *p, const subproblem *whole, const order *o, incumbents *best,
                                 bound_cache *cache) {
  target_search *s = NEW(p, target_search, 1);
  *s = (target_search){p, best, cache, {0}};
  push_child(s, pool_new(p), whole, whole->problem->unary, o, -INFINITY);
  return s;
}

/* Searches a part for as many explanations as the whole needs, among those under `limit`. */
static void begin_part(target_search *s, node *n, int index, const subproblem *part, cost limit) {
  task *t = COPY(n->memory, task, s->best->task, 1);
  t->silent = true;
  t->log10_mass = INFINITY;
  t->cutoff = least(limit, NO_CUTOFF);
  incumbents *list = n->part_best[index] = incumbents_new(n->memory, t, part->targets->count);
  incumbents_expect(list, incumbents_depth(s->best));
  pool_clear(n->part_memory);
  n->part_search = target_search_new(n->part_memory, part, n->order, list, s->cache);
}

static stage split_node(target_search *s, node *n, const order *o) {
  debug_log(n->memory->ctx, "marginal MAP: a node falls into independent parts");
  n->part_memory = pool_new(n->memory);
  n->second_part = subproblem_part(n->memory, n->subproblem, n->marks, false);
  const cost second_bound = relax(n->memory, n->second_part, o, -INFINITY).bound;
  begin_part(s, n, 0, subproblem_part(n->memory, n->subproblem, n->marks, true),
             incumbents_limit(s->best) - second_bound);
  return IN_FIRST_PART;
}

static stage finish_part(target_search *s, node *n) {
  const cost first_best = n->part_best[0]->best_cost;
  if (first_best == FORBIDDEN) return FINISHED;
  if (n->stage == IN_FIRST_PART) {
    begin_part(s, n, 1, n->second_part, incumbents_limit(s->best) - first_best);
    return IN_SECOND_PART;
  }
  n->least_seen = offer_pairs(n->memory, n->subproblem->targets, n->marks, n->part_best[0],
                              n->part_best[1], s->best);
  return FINISHED;
}

static void note_bound(const target_search *s, const node *n, const char *kind) {
  context *ctx = s->memory->ctx;
  ctx->report.bound = kind;
  debug_log(ctx, "marginal MAP: depth %d, %s, width %d, log10 bound %.6f, limit %.6f",
            (int)s->path.size - 1, kind, n->order->width, -n->bound / LOG2_10,
            -incumbents_limit(s->best) / LOG2_10);
}

static stage bound_by_relaxed_order(target_search *s, node *n) {
  const cost limit = incumbents_limit(s->best);
  const order *o = sum_what_is_cheap(n->memory, n->subproblem, n->order);
  const relaxation r = relax(n->memory, n->subproblem, o, limit);
  n->bound = greatest(n->bound, r.bound);
  note_bound(s, n, "relaxed order");
  if (n->bound >= limit) return FINISHED;
  if ((n->marks = find_split(n->memory, n->subproblem, r.relaxed))) return split_node(s, n, o);
  n->state_bounds = r.state_bounds;
  n->variable = choose_by_bounds(n->subproblem, &r, limit);
  return BRANCHING;
}

static stage bound_by_mini_buckets(const target_search *s, node *n) {
  const subproblem *sub = n->subproblem;
  const problem *pr = sub->problem;
  const double budget = scaled(n->memory->ctx, BUCKET_CELLS, MINIATURE_BUCKET_CELLS);
  n->bound =
      greatest(n->bound, weighted_bound(n->memory, pr, n->order, sub->targets->shown, budget));
  note_bound(s, n, "weighted mini-buckets");
  n->state_bounds = RAW(n->memory, cost, pr->starts[pr->variables]);
  for (int32_t i = 0; i < pr->starts[pr->variables]; i++) n->state_bounds[i] = n->bound;
  n->variable = choose_by_load(n->memory, sub, n->order);
  return BRANCHING;
}

static stage bound_node(target_search *s, node *n) {
  pool *p = n->memory;
  const subproblem *sub = n->subproblem;
  p->ctx->report.decisions++;
  if (subproblem_is_empty(sub)) return FINISHED;
  n->fingerprint = fingerprint_of(sub->problem);
  n->bound = greatest(n->bound, bound_cache_find(s->cache, n->fingerprint));
  if (n->bound >= incumbents_limit(s->best)) return FINISHED;
  n->cacheable = true;
  if (!subproblem_has_targets(sub)) {
    n->least_seen = score_explanation(p, sub, s->best);
    return FINISHED;
  }
  n->order = problem_order(p, sub->problem, (order_rules){.hint = n->order}, ORDERING_WORK);
  const double cells = remaining_cells(sub->problem, n->order);
  const double most_cells = least(scaled(p->ctx, MOST_ORDER_CELLS, MINIATURE_ORDER_CELLS),
                                  (double)bytes_left(p->ctx) / BYTES_PER_ORDER_CELL);
  const order *exact =
      hidden_order(p, sub, scaled(p->ctx, EXACT_GROWTH, 0.5) * least(cells, most_cells), NULL);
  if (exact->total < INFINITY) {
    n->exact = hidden_first_new(p, sub, exact, s->best);
    return SOLVING;
  }
  return n->order->total <= most_cells ? bound_by_relaxed_order(s, n) : bound_by_mini_buckets(s, n);
}

/* The place among the state bounds of the best state that was not tried. */
static int32_t next_state(const node *n) {
  const problem *pr = n->subproblem->problem;
  const int32_t first = pr->starts[n->variable];
  return first + cheapest_state(n->state_bounds + first, pr->sizes[n->variable]);
}

static cost open_bound(const node *n) {
  if (n->stage == FINISHED) return FORBIDDEN;
  if (n->stage == SOLVING) return greatest(n->bound, hidden_first_bound(n->exact));
  if (n->stage != BRANCHING || n->variable == NO_VARIABLE) return n->bound;
  return greatest(n->bound, n->state_bounds[next_state(n)]);
}

static void branch(target_search *s) {
  const size_t depth = s->path.size - 1;
  const node n = s->path.at[depth];
  const problem *pr = n.subproblem->problem;
  const cost limit = incumbents_limit(s->best), bound = open_bound(&n);
  if (bound < limit) {
    pool *p = pool_new(s->memory);
    cost *unary = subproblem_unary(p, n.subproblem);
    for (int32_t i = 0; i < pr->starts[pr->variables]; i++)
      if (n.state_bounds[i] >= limit) unary[i] = FORBIDDEN;
    if (n.variable != NO_VARIABLE)
      problem_fix(pr, unary, n.variable, next_state(&n) - pr->starts[n.variable]);
    push_child(s, p, n.subproblem, unary, n.order, bound);
  }
  if (bound < limit && n.variable != NO_VARIABLE)
    n.state_bounds[next_state(&n)] = FORBIDDEN;
  else
    s->path.at[depth].stage = FINISHED;
}

/* Whatever was not offered below a finished node costs at least the limit. */
static void leave(target_search *s) {
  const node n = s->path.at[--s->path.size];
  node *parent = s->path.size ? &s->path.at[s->path.size - 1] : NULL;
  if (parent) parent->least_seen = least(parent->least_seen, n.least_seen);
  pool_free(n.memory);
  if (n.cacheable)
    bound_cache_store(s->cache, n.fingerprint, least(n.least_seen, incumbents_limit(s->best)));
}

static void take_step(target_search *s, uint64_t until) {
  node *n = &s->path.at[s->path.size - 1];
  switch (n->stage) {
  case TO_BOUND:
    n->stage = bound_node(s, n);
    break;
  case SOLVING:
    if (hidden_first_run(n->exact, until)) n->stage = FINISHED;
    n->least_seen = hidden_first_least_seen(n->exact);
    break;
  case BRANCHING:
    branch(s);
    break;
  case IN_FIRST_PART:
  case IN_SECOND_PART:
    if (target_search_run(n->part_search, until)) n->stage = finish_part(s, n);
    break;
  case FINISHED:
    leave(s);
  }
}

bool target_search_run(target_search *s, uint64_t until) {
  while (s->path.size && s->memory->ctx->report.work < until) take_step(s, until);
  return !s->path.size;
}

cost target_search_bound(const target_search *s) {
  cost bound = FORBIDDEN;
  for (size_t i = 0; i < s->path.size; i++) bound = least(bound, open_bound(&s->path.at[i]));
  return bound;
}
