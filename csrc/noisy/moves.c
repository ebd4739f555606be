#include "noisy/moves.h"

/* A move must gain more than rounding could, in bits and as a share of the cost. */
static const double LEAST_GAIN = 1e-12, LEAST_GAIN_SHARE = 1e-14;
/* The cost of one level takes two logarithms. */
enum { LEVEL_WORK = 60 };

struct moves {
  context *ctx;
  const causal_problem *problem;
  bool *is_leaf;  /* by variable: a child that is in no factor and no other effect */
  bool following; /* the leaves count as being in their best states */
  cost *changes;
  level *suffixes; /* by cause of the effect at hand: its draw, the later ones' and the leak's */
  level *prefix, *joined;
};

moves *moves_new(pool *p, const causal_problem *cp) {
  const problem *pr = cp->problem;
  int32_t *uses = NEW(p, int32_t, pr->variables);
  size_t most_rows = 0;
  for (const effect *e = cp->effects.at; e < cp->effects.at + cp->effects.size; e++) {
    if (!is_finding(e)) uses[e->child]++;
    for (size_t i = 0; i < e->causes.size; i++) uses[e->causes.at[i].variable]++;
    const size_t rows = (e->causes.size + 1) * (size_t)e->levels;
    if (rows > most_rows) most_rows = rows;
  }
  moves *m = NEW(p, moves, 1);
  *m = (moves){p->ctx,
               cp,
               NEW(p, bool, pr->variables),
               .changes = RAW(p, cost, pr->starts[pr->variables]),
               .suffixes = RAW(p, level, most_rows),
               .prefix = RAW(p, level, most_levels(cp)),
               .joined = RAW(p, level, most_levels(cp))};
  for (const effect *e = cp->effects.at; e < cp->effects.at + cp->effects.size; e++)
    if (!is_finding(e) && !e->summed)
      m->is_leaf[e->child] = uses[e->child] == 1 && !pr->degree[e->child];
  pool_release(p, uses);
  return m;
}

static bool follows(const moves *m, const effect *e) {
  return m->following && !is_finding(e) && m->is_leaf[e->child];
}

static cost level_cost_with_child(const moves *m, const effect *e, const level *joined, int32_t y) {
  return problem_unary(m->problem->problem, e->child)[e->states[y]] + level_cost(joined[y]);
}

static int32_t best_level(const moves *m, const effect *e, const level *joined, cost *best) {
  int32_t level_of_best = 0;
  *best = FORBIDDEN;
  for (int32_t y = 0; y < e->levels; y++) {
    const cost c = level_cost_with_child(m, e, joined, y);
    if (c < *best) *best = c, level_of_best = y;
  }
  return level_of_best;
}

/* The cost of an effect given all its draws. It includes the unary cost of a child that follows. */
static cost effect_cost(const moves *m, const effect *e, const level *joined,
                        const int32_t *assignment) {
  if (is_finding(e)) return level_cost(joined[PRESENT]);
  if (e->summed) return effect_summed_cost(m->problem->problem, e, joined);
  if (follows(m, e)) {
    cost best;
    best_level(m, e, joined, &best);
    return best;
  }
  int32_t y = 0;
  while (e->states[y] != assignment[e->child]) y++;
  return level_cost(joined[y]);
}

/* Fills in the suffixes. The first of them is all the effect's draws together. */
static const level *join_draws(moves *m, const effect *e, const int32_t *assignment) {
  level *row = m->suffixes + e->causes.size * (size_t)e->levels;
  for (int32_t y = 0; y < e->levels; y++) row[y] = e->leak[y];
  for (size_t i = e->causes.size; i--;) {
    const cause *c = &e->causes.at[i];
    const level *drawn = row_of(e, c, assignment[c->variable]);
    row -= e->levels;
    for (int32_t y = 0; y < e->levels; y++) row[y] = level_join(row[e->levels + y], drawn[y]);
  }
  spend(m->ctx, (LEVEL_WORK + 4 * e->causes.size) * (uint64_t)e->levels);
  return row;
}

cost assignment_cost(moves *m, const int32_t *assignment) {
  assert(!m->following);
  const effects *all = &m->problem->effects;
  compensated total = {problem_cost(m->problem->problem, assignment), 0};
  for (const effect *e = all->at; e < all->at + all->size; e++)
    compensated_add(&total, effect_cost(m, e, join_draws(m, e, assignment), assignment));
  return compensated_value(total);
}

/* The draws of the other causes are joined anew and never subtracted, as they may be infinite. */
static void add_effect_changes(moves *m, const effect *e, const int32_t *assignment) {
  const problem *pr = m->problem->problem;
  const level *all = join_draws(m, e, assignment);
  const cost now = effect_cost(m, e, all, assignment);
  for (int32_t y = 0; y < e->levels; y++) {
    m->prefix[y] = (level){0, 0};
    if (!is_finding(e) && !e->summed)
      m->changes[pr->starts[e->child] + e->states[y]] += level_cost(all[y]) - now;
  }
  const level *suffix = all;
  for (const cause *c = e->causes.at; c < e->causes.at + e->causes.size; c++) {
    suffix += e->levels;
    for (int32_t s = 0; s < pr->sizes[c->variable]; s++) {
      if (s == assignment[c->variable]) continue;
      for (int32_t y = 0; y < e->levels; y++)
        m->joined[y] = level_join(level_join(m->prefix[y], suffix[y]), row_of(e, c, s)[y]);
      m->changes[pr->starts[c->variable] + s] += effect_cost(m, e, m->joined, assignment) - now;
      spend(m->ctx, LEVEL_WORK * (uint64_t)(is_finding(e) ? 1 : e->levels));
    }
    for (int32_t y = 0; y < e->levels; y++)
      m->prefix[y] = level_join(m->prefix[y], row_of(e, c, assignment[c->variable])[y]);
  }
}

static void add_factor_changes(moves *m, const factor *f, const int32_t *assignment) {
  const problem *pr = m->problem->problem;
  const cost *cell = factor_cell(f, assignment);
  for (int32_t axis = 0; axis < f->arity; axis++) {
    const int32_t v = f->scope[axis];
    for (int32_t s = 0; s < pr->sizes[v]; s++)
      m->changes[pr->starts[v] + s] += cell[(s - assignment[v]) * f->strides[axis]] - *cell;
    spend(m->ctx, 5 * (uint64_t)pr->sizes[v]);
  }
}

const cost *move_costs(moves *m, const int32_t *assignment) {
  const causal_problem *cp = m->problem;
  const problem *pr = cp->problem;
  for (const int32_t *v = cp->variables.at; v < cp->variables.at + cp->variables.size; v++)
    for (int32_t s = 0; s < pr->sizes[*v]; s++)
      m->changes[pr->starts[*v] + s] =
          problem_unary(pr, *v)[s] - problem_unary(pr, *v)[assignment[*v]];
  spend(m->ctx, 5 * cp->variables.size);
  for (size_t i = 0; i < pr->factors.size; i++)
    if (pr->factors.at[i]) add_factor_changes(m, pr->factors.at[i], assignment);
  for (size_t i = 0; i < cp->effects.size; i++)
    add_effect_changes(m, &cp->effects.at[i], assignment);
  return m->changes;
}

/* Puts the leaves in their best states, and returns the cost. */
static cost settle_leaves(moves *m, int32_t *assignment) {
  const effects *all = &m->problem->effects;
  cost ignored;
  for (const effect *e = all->at; e < all->at + all->size; e++)
    if (!is_finding(e) && m->is_leaf[e->child])
      assignment[e->child] = e->states[best_level(m, e, join_draws(m, e, assignment), &ignored)];
  return assignment_cost(m, assignment);
}

/* Returns false if no move gains more than this. */
static bool take_best_move(moves *m, int32_t *assignment, cost least_gain) {
  const causal_problem *cp = m->problem;
  m->following = true;
  const cost *changes = move_costs(m, assignment);
  m->following = false;
  int32_t chosen = NO_VARIABLE, state = 0;
  for (const int32_t *v = cp->variables.at; v < cp->variables.at + cp->variables.size; v++) {
    const cost *own = changes + cp->problem->starts[*v];
    const int32_t best = cheapest_state(own, cp->problem->sizes[*v]);
    if (m->is_leaf[*v] || -own[best] <= least_gain) continue;
    least_gain = -own[best];
    chosen = *v;
    state = best;
  }
  if (chosen != NO_VARIABLE) assignment[chosen] = state;
  return chosen != NO_VARIABLE;
}

cost climb(moves *m, int32_t *assignment) {
  cost c = settle_leaves(m, assignment);
  for (cost before = FORBIDDEN;
       c < before && take_best_move(m, assignment, LEAST_GAIN + LEAST_GAIN_SHARE * fabs(c));) {
    before = c;
    c = settle_leaves(m, assignment);
  }
  return c;
}
