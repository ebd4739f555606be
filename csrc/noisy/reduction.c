#include "noisy/reduction.h"

#include "model/unrounded.h"

static problem *states_under_assumptions(pool *p, const task *t) {
  const formula *f = t->formula;
  int32_t *sizes = RAW(p, int32_t, f->domains);
  for (int32_t d = 0; d < f->domains; d++) sizes[d] = domain_size(f, d);
  problem *pr = problem_new(p, f->domains, sizes);
  pr->operation = SUM;
  for (int32_t s = 0; s < f->domain_starts[f->domains]; s++)
    pr->unary[s] = -f->state_log10_weights[s] * LOG2_10;
  for (size_t i = 0; i < t->assumption_count; i++) {
    const int32_t d = literal_domain(f, t->assumptions[i]);
    for (int32_t s = 0; s < sizes[d]; s++)
      if (!literal_holds(f, t->assumptions[i], s)) problem_unary(pr, d)[s] = FORBIDDEN;
    spend(p->ctx, 5 * (uint64_t)sizes[d]);
  }
  return pr;
}

static void add_ordinary(reduction *r, const table *t) {
  problem *pr = r->problem;
  if (t->arity > 1) PUSH(pr->memory, r->tables, t);
  if (t->arity == 0) problem_add_constant(pr, -log2(*t->weights));
  for (size_t s = 0; t->arity == 1 && s < t->cells; s++) {
    problem_unary(pr, t->scope[0])[s] -= log2(t->weights[s]);
    spend(pr->memory->ctx, 20);
  }
}

static void add_noisy(reduction *r, const table *t) {
  effect e = effect_of_table(r->problem, t);
  const int32_t observed = only_state(r->problem, e.child);
  if (observed >= 0) {
    int32_t y = 0;
    while (e.states[y] != observed) y++;
    effect_restrict(r->problem, &e, y, y);
  }
  PUSH(r->problem->memory, r->effects, e);
}

void simplify_effects(problem *pr, effects *all) {
  size_t kept = 0;
  for (size_t i = 0; i < all->size; i++)
    if (effect_simplify(pr, &all->at[i])) all->at[kept++] = all->at[i];
  all->size = kept;
}

reduction *reduce_noisy(pool *p, const task *t, const bool *barren) {
  const formula *f = t->formula;
  assert(!f->clauses);
  reduction *r = NEW(p, reduction, 1);
  r->task = t;
  problem *pr = r->problem = states_under_assumptions(p, t);
  RESERVE(p, r->effects, 1);
  for (int32_t i = 0; i < f->tables; i++) {
    const table *each = &f->table[i];
    if (barren && barren[i])
      problem_fix(pr, pr->unary, each->scope[each->arity - 1], 0);
    else if (each->levels)
      add_noisy(r, each);
    else
      add_ordinary(r, each);
  }
  simplify_effects(pr, &r->effects);
  return r;
}

reduction *reduce_for_search(pool *p, const task *t) {
  return reduce_noisy(p, t, t->sum_hidden ? barren_tables(p, t, t->shown) : NULL);
}
