#include "mmap/relaxation.h"

#include "eliminate/bucket_tree.h"

/* Setting up a bucket takes as long as this many cells do. */
static const double CELLS_PER_BUCKET = 1000;
/* An order that sums more hidden variables early may take this many times the cells. */
static const double ORDER_GROWTH = 2;
/* The largest bucket that such an order accepts for a hidden variable shrinks by this factor at
 * each try, down to one that costs nothing. */
static const double BUCKET_SHRINKAGE = 4, FREE_BUCKET = 256;
/* A bucket may carry targets up to this many cells plus this share of the whole order's. */
static const double LEAST_CARRYING_CELLS = 1 << 12, CARRYING_SHARE = 0.02;

typedef struct relaxer {
  problem *problem;
  const targets *targets;
  bucket_tree *tree;
  bool *carried; /* by variable: a target that is in one message only, and past its turn */
  bool *relaxed;

} relaxer;

/* The carried variable that has waited longest, whose influence has had most time to fade. */
static int32_t oldest_carried(const relaxer *r, const int32_t *scope, size_t arity) {
  const int32_t *position = r->problem->position;
  int32_t oldest = NO_VARIABLE;
  for (size_t i = 0; i < arity; i++)
    if (r->carried[scope[i]] && (oldest == NO_VARIABLE || position[scope[i]] < position[oldest]))
      oldest = scope[i];
  return oldest;
}

static bool has_hidden(const relaxer *r, const int32_t *scope, size_t arity) {
  for (size_t i = 0; i < arity; i++)
    if (r->targets->hidden[scope[i]]) return true;
  return false;
}

static const factor *maximise(relaxer *r, int32_t v) {
  const factor *message = bucket_tree_eliminate(r->tree, v);
  r->carried[v] = false;
  r->relaxed[v] = has_hidden(r, message->scope, (size_t)message->arity);
  return message;
}

/* Gives up carried targets until the bucket of `v` fits, and leaves its other variables in the
 * problem's `scope`. Returns its cells. */
static double make_room(relaxer *r, int32_t v, double most_cells) {
  problem *pr = r->problem;
  for (;;) {
    problem_terms(pr, v, false);
    problem_scope(pr, pr->terms.at, pr->terms.size, v);
    const double cells = pr->sizes[v] * scope_cells(pr->sizes, pr->scope.at, pr->scope.size);
    const int32_t oldest = oldest_carried(r, pr->scope.at, pr->scope.size);
    if (cells <= most_cells || oldest == NO_VARIABLE) return cells;
    maximise(r, oldest);
  }
}

static void take_turn(relaxer *r, int32_t v, double most_cells) {
  const problem *pr = r->problem;
  const double cells = make_room(r, v, most_cells);
  const factor *message;
  if (r->targets->hidden[v]) {
    message = bucket_tree_eliminate(r->tree, v);
  } else if (cells <= most_cells && has_hidden(r, pr->scope.at, pr->scope.size)) {
    message = bucket_tree_postpone(r->tree, v);
    r->carried[v] = true;
  } else {
    message = maximise(r, v);
  }
  /* With no hidden variable left beside them, the carried targets can go at no loss. */
  if (has_hidden(r, message->scope, (size_t)message->arity)) return;
  for (int32_t u; (u = oldest_carried(r, message->scope, (size_t)message->arity)) != NO_VARIABLE;)
    message = maximise(r, u);
}

double remaining_cells(const problem *pr, const order *o) {
  double cells = 0;
  for (int32_t i = 0; i < o->count; i++)
    if (!pr->gone[o->vertices[i]])
      cells += o->cells[i] + scaled(pr->memory->ctx, CELLS_PER_BUCKET, 0);
  return cells;
}

static const order *favour_hidden(pool *p, const subproblem *s, const order *o) {
  const double most_cells = ORDER_GROWTH * remaining_cells(s->problem, o);
  for (double cells = greatest(order_largest_bucket(o), LEAST_CARRYING_CELLS); cells >= FREE_BUCKET;
       cells /= BUCKET_SHRINKAGE) {
    const order_rules rules = {.late = s->targets->shown, .relax = cells, .give_up = most_cells};
    const order *found = problem_order(p, s->problem, rules, 0);
    if (found->total < INFINITY) return found;
  }
  return o;
}

const order *sum_what_is_cheap(pool *p, subproblem *s, const order *unconstrained) {
  const order *o = favour_hidden(p, s, unconstrained);
  problem *pr = s->problem;
  problem_follow(pr, o);
  for (int32_t i = 0; i < o->count; i++)
    if (s->targets->hidden[o->vertices[i]] && problem_is_ready(pr, o->vertices[i]))
      problem_eliminate(pr, o->vertices[i]);
  return o;
}

relaxation relax(pool *p, const subproblem *s, const order *o, cost limit) {
  const double most_cells =
      scaled(p->ctx, LEAST_CARRYING_CELLS + CARRYING_SHARE * remaining_cells(s->problem, o), 8);
  const int32_t variables = s->problem->variables, states = s->problem->starts[variables];
  relaxation result = {.relaxed = NEW(p, bool, variables)};
  pool *scratch = pool_new(p);
  problem *pr = problem_view(scratch, s->problem);
  problem_follow(pr, o);
  relaxer r = {pr, s->targets, bucket_tree_new(pr, s->targets->shown),
               NEW(scratch, bool, variables), result.relaxed};
  for (int32_t i = 0; i < o->count; i++)
    if (!pr->gone[o->vertices[i]]) take_turn(&r, o->vertices[i], most_cells);

  result.bound = problem_constant(pr);
  if (result.bound < limit) {
    result.local_bounds = RAW(p, cost, variables);
    result.state_bounds = RAW(p, cost, states);
    for (int32_t i = 0; i < states; i++) result.state_bounds[i] = result.bound;
    bucket_tree_marginals(r.tree, s->targets->shown, result.state_bounds, result.local_bounds);
  }
  pool_free(scratch);
  return result;
}
