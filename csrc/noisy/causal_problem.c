#include "noisy/causal_problem.h"

#include "preprocess/simplify.h"

/* Summing this many cells takes some milliseconds. */
static const double CHEAP_CELLS = 1 << 21, MINIATURE_CELLS = 16;
/* A strength is not a logarithm, so one that stands for a dearer chance could underflow. */
static const cost DEAREST_STRENGTH = 900;

static void attach_tables(problem *pr, const reduction *r) {
  for (size_t i = 0; i < r->tables.size; i++) {
    const table *t = r->tables.at[i];
    factor *f = factor_new(pr->memory, pr->sizes, t->scope, t->arity);
    for (size_t cell = 0; cell < t->cells; cell++) {
      f->costs[cell] = -log2(t->weights[cell]);
      spend(pr->memory->ctx, 10);
    }
    problem_absorb(pr, f);
  }
}

/* By variable: the number of effects that it is a cause or the child of. */
static void count_effects(const causal_problem *cp, int32_t *counts) {
  for (int32_t v = 0; v < cp->problem->variables; v++) counts[v] = 0;
  for (const effect *e = cp->effects.at; e < cp->effects.at + cp->effects.size; e++) {
    if (!is_finding(e)) counts[e->child]++;
    for (size_t i = 0; i < e->causes.size; i++) counts[e->causes.at[i].variable]++;
  }
}

/* Sums out the cheap ones among the variables that are hidden or fixed, and in no effect. */
static void sum_ordinary(pool *p, problem *pr, const bool *shown, const int32_t *counts) {
  bool *summable = RAW(p, bool, pr->variables), *kept = RAW(p, bool, pr->variables), any = false;
  for (int32_t v = 0; v < pr->variables; v++) {
    summable[v] = !counts[v] && ((shown && !shown[v]) || only_state(pr, v) >= 0);
    kept[v] = !summable[v];
  }
  simplify(pr, summable);
  for (int32_t v = 0; v < pr->variables; v++) any |= summable[v] && !pr->gone[v];
  if (!any || problem_constant(pr) == FORBIDDEN) return;
  const order_rules rules = {
      .late = kept, .without_late = true, .give_up = scaled(p->ctx, CHEAP_CELLS, MINIATURE_CELLS)};
  const order *o = problem_order(p, pr, rules, 0);
  for (int32_t i = 0; o->total < INFINITY && i < o->count; i++)
    problem_eliminate(pr, o->vertices[i]);
}

/* The strength of a draw that triggers with a chance of this cost; NaN if that could underflow. */
static double strength_of_chance(cost c) {
  return c > DEAREST_STRENGTH && c < FORBIDDEN ? NAN : -log1p(-exp2(-greatest(c, 0)));
}

/* Sums a cause into the leak, unless that would lose digits. `mixed` is room for one row. */
static bool sum_cause(problem *pr, effect *e, const cause *c, level *mixed) {
  const cost *unary = problem_unary(pr, c->variable);
  cost total = FORBIDDEN;
  for (int32_t s = 0; s < pr->sizes[c->variable]; s++) total = cost_of_sum(total, unary[s]);
  if (total == FORBIDDEN) return false;
  for (int32_t y = 0; y < e->levels; y++) {
    cost at_most = FORBIDDEN, exactly = FORBIDDEN;
    for (int32_t s = 0; s < pr->sizes[c->variable]; s++) {
      at_most = cost_of_sum(at_most, unary[s] - total + row_of(e, c, s)[y].at_most);
      exactly = cost_of_sum(exactly, unary[s] - total + level_cost(row_of(e, c, s)[y]));
      spend(pr->memory->ctx, 100);
    }
    mixed[y] = (level){at_most, exactly == FORBIDDEN ? 0 : strength_of_chance(exactly - at_most)};
    if (isnan(mixed[y].strength)) return false;
  }
  for (int32_t y = 0; y < e->levels; y++) e->leak[y] = level_join(e->leak[y], mixed[y]);
  problem_add_constant(pr, total);
  problem_retire(pr, c->variable, NULL, 0);
  return true;
}

/* Suppose that the child has one weight from some level `low` to `high`, none above, and one lesser
 * weight below. That is the finding of this range, with the ratio of the weights as a second leak.
 */
static void sum_child(problem *pr, effect *e) {
  const cost *unary = problem_unary(pr, e->child);
  problem_retire(pr, e->child, NULL, 0);
  int32_t high = e->levels - 1;
  while (high && unary[e->states[high]] == FORBIDDEN) high--;
  const cost inside = unary[e->states[high]];
  int32_t low = high;
  while (low && unary[e->states[low - 1]] == inside) low--;
  const cost below = low ? unary[e->states[0]] : FORBIDDEN;
  bool is_step = inside < below;
  for (int32_t y = 0; y < low; y++) is_step &= unary[e->states[y]] == below;
  const double leak = is_step ? strength_of_chance(below - inside) : NAN;
  e->summed = isnan(leak);
  if (e->summed) return;
  effect_restrict(pr, e, low, high);
  problem_add_constant(pr, inside);
  e->leak[ABSENT].at_most += leak * LOG2_E;
  e->leak[PRESENT].strength += leak;
}

static bool is_private(const problem *pr, const bool *shown, const int32_t *counts, int32_t v) {
  return ((shown && !shown[v]) || only_state(pr, v) >= 0) && counts[v] == 1 && !pr->degree[v];
}

/* Sums out the hidden or fixed variables that are in one effect and in nothing else. */
static void sum_private(pool *p, causal_problem *cp, const bool *shown, const int32_t *counts) {
  problem *pr = cp->problem;
  level *mixed = RAW(p, level, most_levels(cp));
  for (effect *e = cp->effects.at; e < cp->effects.at + cp->effects.size; e++) {
    if (!is_finding(e) && !e->summed && is_private(pr, shown, counts, e->child)) sum_child(pr, e);
    size_t kept = 0;
    for (const cause *c = e->causes.at; c < e->causes.at + e->causes.size; c++)
      if (!is_private(pr, shown, counts, c->variable) || !sum_cause(pr, e, c, mixed))
        e->causes.at[kept++] = *c;
    e->causes.size = kept;
  }
}

/* This falls with every step that makes the problem simpler. */
static size_t size_of(const causal_problem *cp) {
  size_t size = (size_t)problem_remaining(cp->problem);
  for (size_t i = 0; i < cp->effects.size; i++) size += cp->effects.at[i].causes.size;
  return size;
}

static bool is_plainly_empty(const problem *pr) {
  for (int32_t v = 0; v < pr->variables; v++) {
    const cost *unary = problem_unary(pr, v);
    if (!pr->gone[v] && unary[cheapest_state(unary, pr->sizes[v])] == FORBIDDEN) return true;
  }
  return problem_constant(pr) == FORBIDDEN;
}

causal_problem *causal_problem_new(pool *p, reduction *r, const bool *shown) {
  causal_problem *cp = NEW(p, causal_problem, 1);
  problem *pr = cp->problem = r->problem;
  cp->effects = r->effects;
  attach_tables(pr, r);
  for (size_t before = SIZE_MAX; size_of(cp) < before;) {
    before = size_of(cp);
    pool *scratch = pool_new(p);
    int32_t *counts = RAW(scratch, int32_t, pr->variables);
    count_effects(cp, counts);
    sum_ordinary(scratch, pr, shown, counts);
    sum_private(scratch, cp, shown, counts);
    simplify_effects(pr, &cp->effects);
    pool_free(scratch);
    spend(p->ctx, 20 * (before + (uint64_t)pr->variables));
  }

  /* A problem without a model may be left half simplified, and nothing of it matters. */
  if (is_plainly_empty(pr)) {
    cp->problem = pr = problem_new(p, 0, NULL);
    problem_add_constant(pr, FORBIDDEN);
    cp->effects.size = 0;
  }
  RESERVE(p, cp->variables, 1);
  for (int32_t v = 0; v < pr->variables; v++) {
    if (pr->gone[v]) continue;
    PUSH(p, cp->variables, v);
    cp->has_factors |= pr->degree[v] > 0;
    if (shown && !shown[v]) cp->hidden_bits += log2(pr->sizes[v]);
  }
  for (const effect *e = cp->effects.at; e < cp->effects.at + cp->effects.size; e++)
    cp->has_children |= !is_finding(e) && !e->summed;
  return cp;
}

int32_t most_levels(const causal_problem *cp) {
  int32_t most = FINDING_LEVELS;
  for (size_t i = 0; i < cp->effects.size; i++)
    if (cp->effects.at[i].levels > most) most = cp->effects.at[i].levels;
  return most;
}
