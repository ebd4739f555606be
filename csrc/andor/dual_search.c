#include "andor/dual_search.h"

#include "andor/escalation.h"
#include "eliminate/cost_shifting.h"
#include "eliminate/smoothing.h"
#include "preprocess/simplify.h"

/* The root is smoothed from scratch, and each other node only mends what its parent left. The
 * temperatures are in bits; the last leaves the bound within a fraction of a bit of its limit. */
enum { ROOT_PASSES = 200, NODE_PASSES = 25, MINIATURE_PASSES = 3 };
static const double ROOT_TEMPERATURE = 0.1, NODE_TEMPERATURE = 0.03, LAST_TEMPERATURE = 0.005;
/* The first threshold lies this many bits above the root's bound, and the gap then doubles. */
static const double FIRST_GAP = 1.5;
/* Eliminating this many cells takes no longer than bounding a node. */
static const double NARROW_CELLS = 1 << 19, MINIATURE_NARROW_CELLS = 16;
/* A node that has lost this many states for each variable is bounded again before it branches. */
static const double MANY_RULED_OUT = 0.05;
/* In the choice of a variable, a state counts half for each this many bits of reduced cost. */
static const double RIVAL_BITS = 2;

typedef enum stage { TO_BOUND, BRANCHING, ENUMERATING, FINISHED } stage;

typedef struct node {
  pool *memory;
  problem *problem; /* its buckets go back to the root */
  stage stage;
  cost bound;
  int32_t variable;   /* to branch on */
  cost *state_bounds; /* of that variable; FORBIDDEN for the states that were tried */
  escalation *leaf;
} node;

struct dual_search {
  pool *memory;
  const task *task;
  problem *root;
  cost root_bound;
  cost searched, threshold; /* earlier passes gave all that cost less than the first */
  VECTOR(node) path;
  cost *costs, *scratch;
};

static cost pass_cutoff(const dual_search *d) { return least(d->threshold, d->task->cutoff); }

static void smooth(const dual_search *d, problem *pr, int passes, double temperature) {
  const double bit = d->task->scale.per_bit;
  shift_prepare(pr);
  shift_smoothly(pr, (int)scaled(d->task->ctx, passes, MINIATURE_PASSES), temperature * bit,
                 LAST_TEMPERATURE * bit);
}

static problem *push_copy(dual_search *d, const problem *pr, cost bound) {
  pool *p = pool_new(d->memory);
  const node n = {p, problem_copy(p, pr), TO_BOUND, bound,
                  .state_bounds = problem_state_buffer(p, pr)};
  PUSH(d->memory, d->path, n);
  return n.problem;
}

double dual_search_setup_work(const problem *pr) { return ROOT_PASSES * smoothing_pass_work(pr); }

dual_search *dual_search_new(pool *p, const task *t, const problem *pr) {
  dual_search *d = NEW(p, dual_search, 1);
  *d = (dual_search){p, t, problem_copy(p, pr), .costs = problem_state_buffer(p, pr),
                     .scratch = problem_state_buffer(p, pr)};
  smooth(d, d->root, ROOT_PASSES, ROOT_TEMPERATURE);
  d->root_bound = d->searched = greatest(dual_bound(d->root), 0);
  d->threshold = d->root_bound + ceil(FIRST_GAP * t->scale.per_bit);
  debug_log(p->ctx, "dual search: %d variables, log10 bound %.6f", problem_remaining(d->root),
            cost_to_log10(&t->scale, d->root_bound));
  push_copy(d, d->root, d->root_bound);
  return d;
}

static bool is_narrow(const node *n) {
  const order_rules rules = {.give_up =
                                 scaled(n->memory->ctx, NARROW_CELLS, MINIATURE_NARROW_CELLS)};
  return problem_order(n->memory, n->problem, rules, 0)->total < INFINITY;
}

/* Forbids the states whose reduced costs, in `costs`, exceed the slack. Returns how many. */
static int32_t rule_out(problem *pr, int32_t v, const cost *costs, cost slack) {
  cost *unary = problem_unary(pr, v);
  int32_t count = 0;
  for (int32_t s = 0; s < pr->sizes[v]; s++) {
    if (costs[s] <= slack || unary[s] == FORBIDDEN) continue;
    unary[s] = FORBIDDEN;
    count++;
  }
  return count;
}

/* A variable is worth branching on if it is in many factors, and its best state has close rivals.
 */
static double branching_score(const dual_search *d, const problem *pr, int32_t v, cost slack) {
  const cost low = d->costs[cheapest_state(d->costs, pr->sizes[v])];
  double rivals = -1;
  for (int32_t s = 0; s < pr->sizes[v]; s++)
    if (d->costs[s] <= slack)
      rivals += exp2((low - d->costs[s]) / (RIVAL_BITS * d->task->scale.per_bit));
  return rivals * pr->degree[v];
}

/* Rules out states and chooses the variable. Returns whether the node is now much smaller. */
static bool use_reduced_costs(dual_search *d, node *n, cost dual) {
  problem *pr = n->problem;
  const cost slack = pass_cutoff(d) - dual;
  int32_t ruled_out = 0;
  double best_score = -INFINITY;
  for (int32_t v = 0; v < pr->variables; v++) {
    if (pr->gone[v]) continue;
    reduced_costs(pr, v, d->costs, d->scratch);
    const double score = branching_score(d, pr, v, slack);
    ruled_out += rule_out(pr, v, d->costs, slack);
    if (score <= best_score) continue;
    best_score = score;
    n->variable = v;
    for (int32_t s = 0; s < pr->sizes[v]; s++)
      n->state_bounds[s] = greatest(n->bound, dual + d->costs[s]);
  }
  return ruled_out > MANY_RULED_OUT * problem_remaining(pr);
}

static stage bound_node(dual_search *d, node *n) {
  problem *pr = n->problem;
  d->task->ctx->report.decisions++;
  if (n->bound > pass_cutoff(d)) return FINISHED;
  simplify(pr, NULL);
  if (problem_constant(pr) == FORBIDDEN) return FINISHED;
  if (is_narrow(n)) {
    task *t = COPY(n->memory, task, d->task, 1);
    t->silent = true;
    t->cutoff = pass_cutoff(d);
    n->leaf = escalation_new(n->memory, t, pr, 0);
    return ENUMERATING;
  }
  smooth(d, pr, NODE_PASSES, NODE_TEMPERATURE);
  const cost dual = dual_bound(pr);
  n->bound = greatest(n->bound, dual);
  if (n->bound > pass_cutoff(d)) return FINISHED;
  return use_reduced_costs(d, n, dual) ? TO_BOUND : BRANCHING;
}

static int32_t next_state(const node *n) {
  return cheapest_state(n->state_bounds, n->problem->sizes[n->variable]);
}

static void branch(dual_search *d, node *n) {
  const int32_t v = n->variable, state = next_state(n);
  cost *bounds = n->state_bounds;
  if (bounds[state] > pass_cutoff(d)) {
    n->stage = FINISHED;
    return;
  }
  problem *child = push_copy(d, n->problem, bounds[state]); /* this may move `n` */
  bounds[state] = FORBIDDEN;
  problem_fix(child, child->unary, v, state);
}

/* Returns false if the last pass reached the cutoff. */
static bool begin_pass(dual_search *d) {
  if (d->threshold >= least(d->task->cutoff, COST_RANGE)) return false;
  d->searched = d->threshold + 1;
  push_copy(d, d->root, d->root_bound);
  d->threshold += d->threshold - d->root_bound;
  return true;
}

step dual_search_next(dual_search *d, const int32_t **assignment, cost *c) {
  while (d->path.size || begin_pass(d)) {
    if (should_pause(d->task->ctx)) return STEP_PAUSED;
    node *n = &d->path.at[d->path.size - 1];
    if (n->stage == TO_BOUND) {
      n->stage = bound_node(d, n);
    } else if (n->stage == BRANCHING) {
      branch(d, n);
    } else if (n->stage == ENUMERATING) {
      const step s = escalation_next(n->leaf, assignment, c);
      if (s == STEP_PAUSED || (s == STEP_MODEL && *c <= pass_cutoff(d))) return s;
      n->stage = FINISHED;
    } else {
      d->path.size--;
      pool_free(n->memory);
    }
  }
  return STEP_DONE;
}

cost dual_search_bound(const dual_search *d) {
  cost bound = d->threshold + 1;
  for (size_t i = 0; i < d->path.size; i++) {
    const node *n = &d->path.at[i];
    if (n->stage != FINISHED)
      bound = least(bound, n->stage == BRANCHING ? n->state_bounds[next_state(n)] : n->bound);
  }
  return greatest(bound, d->searched);
}
