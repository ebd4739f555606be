#include "strategies/marginals.h"

#include "eliminate/bucket_tree.h"
#include "model/unrounded.h"
#include "noisy/plain_form.h"
#include "preprocess/prune.h"
#include "preprocess/simplify.h"
#include "preprocess/translate.h"
#include "strategies/total.h"

/* Setting up a problem takes as long as this many cells, so a group whose tree has fewer for each
 * of its domains gains nothing from being split. */
static const double CELLS_PER_DOMAIN = 1 << 17, MINIATURE_CELLS_PER_DOMAIN = 2;
/* Nor does it if the tree is within this factor of the one that the evidence alone needs. */
static const double LEAST_SPLITTING_GAIN = 8;
/* About one attempt in eight then fails. */
static const double GROUP_GROWTH = 1.1;
/* Further trials may shrink the first order by about this factor. They take a second at most. */
static const double ORDERING_GAIN = 1 << 10, ORDERING_WORK = 1e9;
/* The messages of both passes are kept, each for at most half of a bucket's cells. */
static const double BYTES_PER_CELL = sizeof(cost), MINIATURE_MOST_CELLS = 100;

/* Some of the wanted domains. */
typedef struct group {
  const int32_t *domains;
  size_t count;
} group;

typedef struct job {
  pool *memory; /* of the attempt at hand */
  const task *task;
  marginals *result;
  double evidence_cells; /* of the tree that the evidence alone needs; 0 until that is known */

  group group;
  bool *wanted; /* by problem variable */
  problem *problem;
  int32_t *origin;
  order *order;
} job;

static double most_cells(const context *ctx) {
  return scaled(ctx, (double)bytes_left(ctx) / BYTES_PER_CELL, MINIATURE_MOST_CELLS);
}

/* The cells up to which a group is not worth splitting. */
static double cheap_cells(const job *j, group g) {
  const context *ctx = j->memory->ctx;
  const double own = (double)g.count * scaled(ctx, CELLS_PER_DOMAIN, MINIATURE_CELLS_PER_DOMAIN);
  return least(greatest(own, LEAST_SPLITTING_GAIN * j->evidence_cells), most_cells(ctx));
}

static bool *marks_of(pool *p, group g, int32_t size) {
  bool *marks = NEW(p, bool, size);
  for (size_t i = 0; i < g.count; i++) marks[g.domains[i]] = true;
  return marks;
}

/* Sets up the problem of a group, and looks for an order unless the first exceeds these cells. */
static void prepare(job *j, group g, double cells) {
  pool *p = j->memory;
  pool_clear(p);
  const bool *barren = barren_tables(p, j->task, marks_of(p, g, j->task->formula->domains));
  problem *whole = translate(p, plain_sum_task(p, j->task, barren))->problem;
  whole->operation = SUM;
  problem *pr = j->problem = prune(p, whole, whole->unary, &j->origin);
  j->group = g;
  j->wanted = marks_of(p, g, pr->variables);
  bool *others = RAW(p, bool, pr->variables);
  for (int32_t v = 0; v < pr->variables; v++) others[v] = !j->wanted[v];
  simplify(pr, others);
  const order_rules rules = {.give_up = cells, .thorough = true};
  j->order = problem_constant(pr) == FORBIDDEN ? NEW(p, order, 1)
                                               : problem_order(p, pr, rules, ORDERING_WORK);
  debug_log(p->ctx, "marginals of %d domains: width %d, %.3g cells", (int)g.count, j->order->width,
            j->order->total);
}

/* Turns the costs of a domain's states into shares. `states` says which they are; the rest get 0.
 */
static void set_shares(job *j, int32_t domain, const cost *costs, const int32_t *states,
                       int32_t count) {
  const formula *f = j->task->formula;
  double *shares = j->result->shares + f->domain_starts[domain], sum = 0;
  const cost low = costs[cheapest_state(costs, count)];
  for (int32_t s = 0; s < domain_size(f, domain); s++) shares[s] = 0;
  for (int32_t i = 0; i < count; i++) sum += shares[states[i]] = exp2(low - costs[i]);
  for (int32_t i = 0; i < count; i++) shares[states[i]] /= sum;
}

static void note_total(job *j, double log10_total) {
  if (isnan(j->result->log10_total)) j->result->log10_total = log10_total;
}

/* Returns the cost of the total, or NaN if plain weights have left the range of doubles. */
static cost pass_up_and_down(const job *j, pool *p, bool plain, cost *costs) {
  feclearexcept(OUT_OF_RANGE);
  bucket_tree *tree =
      plain ? bucket_tree_of_weights(p, j->problem) : bucket_tree_new(j->problem, NULL);
  for (int32_t i = 0; i < j->order->count; i++) {
    if (plain && fetestexcept(OUT_OF_RANGE)) return NAN;
    bucket_tree_eliminate(tree, j->order->vertices[i]);
  }
  const cost total = bucket_tree_total(tree);
  if (total < FORBIDDEN) bucket_tree_marginals(tree, j->wanted, costs, NULL);
  return plain && fetestexcept(OUT_OF_RANGE) ? NAN : total;
}

static void run_tree(void *argument) {
  job *j = argument;
  problem *pr = j->problem;
  problem_follow(pr, j->order);
  /* A variable that pruning has fixed is in no bucket, and its one state keeps a cost of 0. */
  cost *costs = NEW(j->memory, cost, pr->starts[pr->variables]);
  pool *scratch = pool_new(j->memory);
  cost total =
      problem_constant(pr) == FORBIDDEN ? FORBIDDEN : pass_up_and_down(j, scratch, true, costs);
  pool_clear(scratch);
  if (isnan(total)) {
    debug_log(scratch->ctx, "marginals: again in logarithms, as the weights are too far apart");
    total = pass_up_and_down(j, scratch, false, costs);
  }
  note_total(j, -total / LOG2_10);
  if (total == FORBIDDEN) return;
  for (const int32_t *d = j->group.domains; d < j->group.domains + j->group.count; d++)
    set_shares(j, *d, costs + pr->starts[*d], j->origin + pr->starts[*d], pr->sizes[*d]);
}

/* The total weight, with one further assumption unless that is 0. */
static double log10_total_given(job *j, int32_t literal) {
  pool *p = pool_new(j->memory);
  task t = *j->task;
  ints assumptions = {0};
  for (size_t i = 0; i < t.assumption_count; i++) PUSH(p, assumptions, t.assumptions[i]);
  if (literal) PUSH(p, assumptions, literal);
  t.assumptions = assumptions.at;
  t.assumption_count = assumptions.size;
  const double log10_total = total_solver_run(&(total_solver){.memory = p}, &t, true);
  pool_free(p);
  return log10_total;
}

static void sum_state_by_state(job *j, int32_t domain) {
  const formula *f = j->task->formula;
  const int32_t size = domain_size(f, domain);
  cost *costs = RAW(j->memory, cost, size), total = FORBIDDEN;
  int32_t *states = RAW(j->memory, int32_t, size);
  debug_log(j->memory->ctx, "marginals: a sum for each of %d states", size);
  for (int32_t s = 0; s < size; s++) {
    states[s] = s;
    costs[s] = -log10_total_given(j, f->state_literals[f->domain_starts[domain] + s]) * LOG2_10;
    total = cost_of_sum(total, costs[s]);
  }
  note_total(j, -total / LOG2_10);
  if (total < FORBIDDEN) set_shares(j, domain, costs, states, size);
}

/* Runs the prepared tree if it has no more than these cells, and if memory allows. A tree that has
 * run out of memory has used up its problem, so it counts as endless from then on. */
static bool try_tree(job *j, double cells) {
  context *ctx = j->memory->ctx;
  if (j->order->total > least(cells, most_cells(ctx))) return false;
  const bool fits = context_try(ctx, 1, run_tree, j);
  if (!fits) j->order->total = INFINITY;
  return fits;
}

/* Returns false, having done nothing, if the group is better split. */
static bool try_group(job *j, group g) {
  const double cells = g.count > 1 ? cheap_cells(j, g) : most_cells(j->memory->ctx);
  prepare(j, g, g.count > 1 ? cells : ORDERING_GAIN * cells);
  if (try_tree(j, cells)) return true;
  pool_clear(j->memory);
  if (g.count == 1) sum_state_by_state(j, *g.domains);
  return g.count == 1;
}

/* Takes one group after another. Their size halves when one is too wide, and creeps up otherwise.
 */
static void solve_in_groups(job *j, group left) {
  for (double size = (double)left.count; left.count && j->result->log10_total != -INFINITY;) {
    const group next = {left.domains, (size_t)least(greatest(size, 1), (double)left.count)};
    const bool solved = try_group(j, next);
    size = solved ? GROUP_GROWTH * greatest(size, 1) : (double)next.count / 2;
    if (solved) left = (group){left.domains + next.count, left.count - next.count};
  }
}

/* Moves to the front the domains that are not barren under the assumptions alone, and counts them.
 */
static size_t put_needed_first(pool *p, const task *t, ints *domains) {
  const formula *f = t->formula;
  const bool *barren = barren_tables(p, t, NULL);
  bool *is_barren = NEW(p, bool, f->domains);
  for (int32_t i = 0; barren && i < f->tables; i++)
    if (barren[i]) is_barren[f->table[i].scope[f->table[i].arity - 1]] = true;
  const int32_t *given = COPY(p, int32_t, domains->at, domains->size);
  size_t needed = 0;
  for (size_t i = 0; i < domains->size; i++)
    if (!is_barren[given[i]]) domains->at[needed++] = given[i];
  for (size_t i = 0, next = needed; i < domains->size; i++)
    if (is_barren[given[i]]) domains->at[next++] = given[i];
  return needed;
}

void find_marginals(pool *p, const task *t, marginals *m) {
  job j = {pool_new(p), t, .result = m};
  ints domains = {0};
  RESERVE(p, domains, 1);
  for (int32_t d = 0; d < t->formula->domains; d++)
    if (m->wanted[d]) PUSH(p, domains, d);
  const group all = {domains.at, domains.size};
  prepare(&j, all, ORDERING_GAIN * most_cells(p->ctx));
  if (try_tree(&j, cheap_cells(&j, all))) return;

  const double all_at_once = j.order->total;
  const size_t needed = put_needed_first(p, t, &domains);
  if (needed < all.count)
    prepare(&j, (group){all.domains, needed}, ORDERING_GAIN * most_cells(p->ctx));
  j.evidence_cells = j.order->total;
  if (needed < all.count && all_at_once <= cheap_cells(&j, all)) {
    prepare(&j, all, INFINITY);
    if (!try_tree(&j, INFINITY)) solve_in_groups(&j, all);
    return;
  }
  if (!try_tree(&j, INFINITY)) {
    pool_clear(j.memory);
    note_total(&j, log10_total_given(&j, 0));
    for (size_t i = 0; m->log10_total > -INFINITY && i < needed; i++)
      sum_state_by_state(&j, all.domains[i]);
  }
  solve_in_groups(&j, (group){all.domains + needed, all.count - needed});
}
