#include "eliminate/minibucket.h"

typedef struct part {
  factors terms;
  ints scope; /* with the bucket's variable */
  double cells;
  factor *minima;
} part;

typedef VECTOR(part) parts;

static bool holds(const ints *scope, int32_t v) {
  for (size_t i = 0; i < scope->size; i++)
    if (scope->at[i] == v) return true;
  return false;
}

static double growth(const problem *pr, const part *into, const factor *f) {
  double times = 1;
  for (int32_t i = 0; i < f->arity; i++)
    if (!holds(&into->scope, f->scope[i])) times *= pr->sizes[f->scope[i]];
  return times;
}

static void join(pool *p, const problem *pr, part *into, factor *f) {
  into->cells *= growth(pr, into, f);
  for (int32_t i = 0; i < f->arity; i++)
    if (!holds(&into->scope, f->scope[i])) PUSH(p, into->scope, f->scope[i]);
  PUSH(p, into->terms, f);
}

static void sort_largest_first(factors *terms) {
  for (size_t gap = terms->size / 2; gap; gap = gap == 2 ? 1 : gap * 5 / 11)
    for (size_t i = gap; i < terms->size; i++) {
      factor *f = terms->at[i];
      size_t j = i;
      for (; j >= gap && terms->at[j - gap]->cells < f->cells; j -= gap)
        terms->at[j] = terms->at[j - gap];
      terms->at[j] = f;
    }
}

/* Each term, largest first, joins the part that it makes grow least. */
static parts partition(pool *p, problem *pr, double most_cells) {
  parts all = {0};
  sort_largest_first(&pr->terms);
  for (size_t t = 0; t < pr->terms.size; t++) {
    factor *f = pr->terms.at[t];
    size_t best = all.size;
    double least_growth = INFINITY;
    for (size_t i = 0; i < all.size; i++) {
      const double times = growth(pr, &all.at[i], f);
      if (times >= least_growth || (times > 1 && all.at[i].cells * times > most_cells)) continue;
      best = i;
      least_growth = times;
    }
    if (best == all.size) PUSH(p, all, (part){.cells = 1});
    join(p, pr, &all.at[best], f);
    spend(p->ctx, 100 * all.size);
  }
  return all;
}

/* Gives each part a further term, such that these add up to nothing and all parts then have the
 * same minima over their common variables. What one part forbids there, all do. */
static void match_moments(pool *p, problem *pr, const parts *all) {
  ints common = {0};
  problem_scope(pr, all->at[0].terms.at, all->at[0].terms.size, NO_VARIABLE);
  for (size_t i = 0; i < pr->scope.size; i++) {
    bool everywhere = true;
    for (size_t j = 1; j < all->size; j++) everywhere &= holds(&all->at[j].scope, pr->scope.at[i]);
    if (everywhere) PUSH(p, common, pr->scope.at[i]);
  }
  for (part *each = all->at; each < all->at + all->size; each++) {
    problem_scope(pr, each->terms.at, each->terms.size, NO_VARIABLE);
    const combination m = {pr->sizes, each->terms.at, each->terms.size, .variable = NO_VARIABLE};
    each->minima = combination_project(p, &m, pr->scope.at, (int32_t)pr->scope.size, common.at,
                                       (int32_t)common.size);
    PUSH(p, each->terms, each->minima);
  }
  const double count = (double)all->size, to_share = 1 / count;
  for (int32_t i = 0; i < all->at[0].minima->cells; i++) {
    cost sum = 0;
    for (size_t j = 0; j < all->size; j++) sum += all->at[j].minima->costs[i];
    const cost share = whole(sum * to_share);
    for (size_t j = 0; j < all->size; j++) {
      cost *cell = &all->at[j].minima->costs[i];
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
    factor_narrow(message, pr->sizes, 0);
    b->messages[b->message_count++] = message;
    if (!message->arity) pr->constant += *message->costs;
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
