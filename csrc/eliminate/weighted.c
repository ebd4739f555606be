#include "eliminate/weighted.h"

#include "eliminate/partition.h"

/* After running out of memory, the budget shrinks by this factor. */
static const double RETREAT = 8;

/* A part's terms combined and reduced to the `kept` variables, by the problem's operation. */
static factor *marginal_of(problem *pr, const part *one, const ints *kept) {
  factor *f = problem_message(pr, one->terms.at, one->terms.size, NO_VARIABLE, false);
  for (size_t i = 0; i < one->scope.size; i++) {
    bool is_kept = false;
    for (size_t j = 0; j < kept->size; j++) is_kept |= kept->at[j] == one->scope.at[i];
    if (is_kept) continue;
    factor *smaller = problem_message(pr, &f, 1, one->scope.at[i], false);
    pool_release(pr->memory, f);
    f = smaller;
  }
  /* This gives the marginals of all parts the same layout. */
  const combination same = {pr->sizes, &f, 1, .variable = NO_VARIABLE};
  factor *marginal = combination_eliminate(pr->memory, &same, kept->at, (int32_t)kept->size);
  pool_release(pr->memory, f);
  return marginal;
}

/* Gives each part a further term, such that these add up to nothing and all marginals then agree.
 */
static void match_marginals(pool *p, problem *pr, const parts *all) {
  const ints common = common_variables(p, pr, all);
  factor **shifts = RAW(p, factor *, all->size);
  for (size_t j = 0; j < all->size; j++) {
    shifts[j] = marginal_of(pr, &all->at[j], &common);
    PUSH(p, all->at[j].terms, shifts[j]);
  }
  for (int32_t i = 0; i < shifts[0]->cells; i++) {
    cost mean = 0;
    for (size_t j = 0; j < all->size; j++) mean += shifts[j]->costs[i] / (double)all->size;
    for (size_t j = 0; j < all->size; j++)
      shifts[j]->costs[i] = mean == FORBIDDEN ? FORBIDDEN : mean - shifts[j]->costs[i];
    spend(p->ctx, 3 * all->size);
  }
}

static void eliminate_weighted(problem *pr, int32_t v, bool maximise, double most_cells) {
  pool *scratch = pool_new(pr->memory);
  problem_terms(pr, v, true);
  PUSH(pr->memory, pr->terms, factor_view(pr->memory, pr->sizes, &v, 1, problem_unary(pr, v)));
  const parts all = partition(scratch, pr, most_cells);
  pr->temperature = 1 / (double)all.size;
  const operation op = pr->operation = maximise ? MINIMISE : POWER_SUM;
  if (all.size > 1) match_marginals(scratch, pr, &all);
  for (const part *each = all.at; each < all.at + all.size; each++) {
    pr->operation = op;
    factor *message = problem_message(pr, each->terms.at, each->terms.size, v, false);
    for (size_t t = 0; t < each->terms.size; t++) pool_release(pr->memory, each->terms.at[t]);
    pr->operation = SUM;
    problem_absorb(pr, message);
  }
  pr->gone[v] = true;
  pool_free(scratch);
}

typedef struct bounding {
  pool *memory;
  const problem *problem;
  const order *order;
  const bool *maximised;
  double most_cells;
  cost bound;
} bounding;

static void eliminate_all(void *argument) {
  bounding *b = argument;
  problem *pr = problem_view(b->memory, b->problem);
  problem_follow(pr, b->order);
  for (int32_t i = 0; i < b->order->count; i++) {
    const int32_t v = b->order->vertices[i];
    if (!pr->gone[v]) eliminate_weighted(pr, v, b->maximised && b->maximised[v], b->most_cells);
  }
  b->bound = problem_constant(pr);
}

cost weighted_bound(pool *p, const problem *pr, const order *o, const bool *maximised,
                    double most_cells) {
  bounding b = {pool_new(p), pr, o, maximised, most_cells, 0};
  while (!context_try(p->ctx, 1, eliminate_all, &b)) {
    pool_clear(b.memory);
    if ((b.most_cells /= RETREAT) < 1) context_stop(p->ctx, WME_MEMORY_LIMIT);
  }
  pool_free(b.memory);
  return b.bound;
}
