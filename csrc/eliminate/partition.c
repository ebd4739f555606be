#include "eliminate/partition.h"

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
parts partition(pool *p, problem *pr, double most_cells) {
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

ints common_variables(pool *p, problem *pr, const parts *all) {
  ints common = {0};
  problem_scope(pr, all->at[0].terms.at, all->at[0].terms.size, NO_VARIABLE);
  for (size_t i = 0; i < pr->scope.size; i++) {
    bool everywhere = true;
    for (size_t j = 1; j < all->size; j++) everywhere &= holds(&all->at[j].scope, pr->scope.at[i]);
    if (everywhere) PUSH(p, common, pr->scope.at[i]);
  }
  return common;
}
