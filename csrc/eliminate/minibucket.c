#include "eliminate/minibucket.h"

#include "eliminate/partition.h"

static factor *last_term(const part *one) { return one->terms.at[one->terms.size - 1]; }

/* Gives each part a further term, such that these add up to nothing and all parts then have the
 * same minima over their common variables. What one part forbids there, all do. */
static void match_moments(pool *p, problem *pr, const parts *all) {
  const ints common = common_variables(p, pr, all);
  for (part *each = all->at; each < all->at + all->size; each++) {
    problem_scope(pr, each->terms.at, each->terms.size, NO_VARIABLE);
    const combination input = {pr->sizes, each->terms.at, each->terms.size,
                               .variable = NO_VARIABLE};
    factor *minima = combination_project(p, &input, pr->scope.at, (int32_t)pr->scope.size,
                                         common.at, (int32_t)common.size);
    PUSH(p, each->terms, minima);
  }
  const double count = (double)all->size, to_share = 1 / count;
  for (int32_t i = 0; i < last_term(all->at)->cells; i++) {
    cost sum = 0;
    for (size_t j = 0; j < all->size; j++) sum += last_term(&all->at[j])->costs[i];
    const cost share = whole(sum * to_share);
    for (size_t j = 0; j < all->size; j++) {
      cost *cell = &last_term(&all->at[j])->costs[i];
      *cell = sum == FORBIDDEN ? FORBIDDEN : (j ? share : sum - share * (count - 1)) - *cell;
    }
    spend(p->ctx, 3 * all->size);
  }
}

static void pass_on_parts(pool *p, problem *pr, int32_t v, const parts *all) {
  PUSH(p, all->at[0].terms, factor_view(p, pr->sizes, &v, 1, problem_unary(pr, v)));
  match_moments(p, pr, all);
  problem_terms(pr, v, true);
  bucket *b = problem_retire(pr, v, pr->terms.at, pr->terms.size);
  b->messages = RAW(pr->memory, factor *, all->size);
  for (const part *each = all->at; each < all->at + all->size; each++) {
    factor *message = problem_message(pr, each->terms.at, each->terms.size, v, false);
    factor_narrow(message, pr->sizes);
    b->messages[b->message_count++] = message;
    if (!message->arity) problem_add_constant(pr, *message->costs);
    problem_attach(pr, message);
  }
}

void eliminate_within(problem *pr, int32_t v, double most_cells) {
  assert(pr->operation == MINIMISE);
  pool *scratch = pool_new(pr->memory);
  problem_terms(pr, v, false);
  const parts all = partition(scratch, pr, most_cells);
  if (all.size > 1)
    pass_on_parts(scratch, pr, v, &all);
  else
    problem_eliminate(pr, v);
  pool_free(scratch);
}
