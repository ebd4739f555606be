#include "noisy/effect.h"

/* Working out one level takes two logarithms. */
enum { LEVEL_WORK = 40 };

static void read_row(const double *weights, const int32_t *states, int32_t count, level *row) {
  double below = 0;
  for (int32_t y = 0; y < count; y++) {
    const double own = weights[states[y]];
    row[y].at_most = -log2(below + own);
    row[y].strength = y == 0 ? INFINITY : own == 0 ? 0 : log1p(own / below);
    below += own;
  }
}

effect effect_of_table(problem *pr, const table *t) {
  const int32_t child = t->scope[t->arity - 1];
  effect e = {child, pr->sizes[child], .states = t->levels};
  const size_t width = (size_t)e.levels;
  level *rows = RAW(pr->memory, level, t->cells);
  for (size_t first = 0; first < t->cells; first += width) {
    read_row(t->weights + first, t->levels, e.levels, rows + first);
    spend(pr->memory->ctx, LEVEL_WORK * width);
  }
  RESERVE(pr->memory, e.causes, (size_t)t->arity);
  for (int32_t j = 0; j + 1 < t->arity; j++) {
    e.causes.at[e.causes.size++] = (cause){t->scope[j], rows};
    rows += (size_t)pr->sizes[t->scope[j]] * width;
  }
  e.leak = rows;
  return e;
}

/* Writes the row of the finding, and returns the cost of drawing `high` or less. */
static cost restrict_row(const level *row, int32_t low, int32_t high, level *restricted) {
  double strength = 0;
  for (int32_t y = low; y <= high; y++) strength += row[y].strength;
  restricted[ABSENT] = (level){strength * LOG2_E, INFINITY};
  restricted[PRESENT] = (level){0, strength};
  return row[high].at_most;
}

void effect_restrict(problem *pr, effect *e, int32_t low, int32_t high) {
  for (cause *c = e->causes.at; c < e->causes.at + e->causes.size; c++) {
    const int32_t size = pr->sizes[c->variable];
    level *rows = RAW(pr->memory, level, FINDING_LEVELS * size);
    for (int32_t s = 0; s < size; s++)
      problem_unary(pr, c->variable)[s] +=
          restrict_row(row_of(e, c, s), low, high, rows + FINDING_LEVELS * s);
    c->rows = rows;
    spend(pr->memory->ctx, 50 + 5 * (uint64_t)size * (uint64_t)e->levels);
  }
  level *leak = RAW(pr->memory, level, FINDING_LEVELS);
  problem_add_constant(pr, restrict_row(e->leak, low, high, leak));
  *e = (effect){NO_VARIABLE, FINDING_LEVELS, .leak = leak, .causes = e->causes};
}

int32_t only_state(const problem *pr, int32_t v) {
  const cost *unary = problem_unary(pr, v);
  const int32_t best = cheapest_state(unary, pr->sizes[v]);
  for (int32_t s = 0; s < pr->sizes[v]; s++)
    if (s != best && unary[s] < FORBIDDEN) return -1;
  return best;
}

/* The row that all possible states of a cause share, or NULL. */
static const level *shared_row(const problem *pr, const effect *e, const cause *c) {
  const cost *unary = problem_unary(pr, c->variable);
  const level *shared = row_of(e, c, cheapest_state(unary, pr->sizes[c->variable]));
  for (int32_t s = 0; s < pr->sizes[c->variable]; s++) {
    const level *row = row_of(e, c, s);
    for (int32_t y = 0; unary[s] < FORBIDDEN && y < e->levels; y++)
      if (row[y].at_most != shared[y].at_most || row[y].strength != shared[y].strength) return NULL;
  }
  return shared;
}

bool effect_simplify(problem *pr, effect *e) {
  size_t kept = 0;
  for (const cause *c = e->causes.at; c < e->causes.at + e->causes.size; c++) {
    const level *row = shared_row(pr, e, c);
    for (int32_t y = 0; row && y < e->levels; y++) e->leak[y] = level_join(e->leak[y], row[y]);
    if (!row) e->causes.at[kept++] = *c;
    spend(pr->memory->ctx, 5 * (uint64_t)pr->sizes[c->variable] * (uint64_t)e->levels);
  }
  const bool certain = is_finding(e) && e->leak[PRESENT].strength == INFINITY;
  e->causes.size = certain ? 0 : kept;
  if (e->causes.size) return true;
  if (is_finding(e))
    problem_add_constant(pr, level_cost(e->leak[PRESENT]));
  else if (e->summed)
    problem_add_constant(pr, effect_summed_cost(pr, e, e->leak));
  else
    for (int32_t y = 0; y < e->levels; y++)
      problem_unary(pr, e->child)[e->states[y]] += level_cost(e->leak[y]);
  return false;
}

cost effect_summed_cost(const problem *pr, const effect *e, const level *joined) {
  cost total = FORBIDDEN;
  for (int32_t y = 0; y < e->levels; y++)
    total = cost_of_sum(total, problem_unary(pr, e->child)[e->states[y]] + level_cost(joined[y]));
  return total;
}
