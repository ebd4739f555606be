#include "preprocess/simplify.h"

/* Looking at a variable in many factors again and again would take quadratic time. */
enum { MOST_TERMS = 24 };
/* Larger messages seldom forbid a whole state, and scanning them would double their cost. */
enum { MOST_REVISED_CELLS = 512 };

typedef struct simplifier {
  problem *problem;
  pool *memory;
  const bool *only;
  bool *waiting;
  ints queue;
  cost *minima;
} simplifier;

static void schedule(simplifier *s, int32_t v) {
  if (s->waiting[v] || s->problem->gone[v] || (s->only && !s->only[v])) return;
  s->waiting[v] = true;
  PUSH(s->memory, s->queue, v);
}

/* Forbids the states that a new factor forbids everywhere. */
static void revise(simplifier *s, const factor *f) {
  const problem *pr = s->problem;
  if (!f || f->cells > MOST_REVISED_CELLS || !factor_forbids(f)) return;
  for (int32_t axis = 0; axis < f->arity; axis++) {
    const int32_t v = f->scope[axis];
    for (int32_t i = 0; i < pr->sizes[v]; i++) s->minima[i] = FORBIDDEN;
    factor_minima(f, axis, pr->sizes[v], s->minima);
    for (int32_t i = 0; i < pr->sizes[v]; i++)
      if (s->minima[i] == FORBIDDEN) problem_unary(pr, v)[i] = FORBIDDEN;
  }
}

static void schedule_scope(simplifier *s) {
  for (size_t i = 0; i < s->problem->scope.size; i++) schedule(s, s->problem->scope.at[i]);
}

static void pass_on(simplifier *s, factor *const *terms, size_t count, int32_t v, bool unary) {
  factor *message = problem_message(s->problem, terms, count, v, unary);
  schedule_scope(s);
  revise(s, problem_absorb(s->problem, message));
}

/* With one state left, each of the variable's factors can lose it separately. */
static bool try_fixing(simplifier *s, int32_t v) {
  problem *pr = s->problem;
  cost *unary = problem_unary(pr, v);
  int32_t live = 0;
  for (int32_t i = 0; i < pr->sizes[v]; i++) live += unary[i] < FORBIDDEN;
  if (live > 1) return false;
  const int32_t state = cheapest_state(unary, pr->sizes[v]);
  problem_add_constant(pr, unary[state]);
  unary[state] = 0;
  problem_terms(pr, v, true);
  for (size_t t = 0; t < pr->terms.size; t++) pass_on(s, pr->terms.at + t, 1, v, true);
  problem_retire(pr, v, NULL, 0);
  return true;
}

/* Whether eliminating the variable, whose factors are in `terms`, makes no larger one. */
static bool is_cheap(problem *pr, int32_t v) {
  if (pr->terms.size < 2) return true;
  problem_scope(pr, pr->terms.at, pr->terms.size, v);
  const int32_t *others = pr->scope.at, *sizes = pr->sizes;
  bool cheap =
      pr->scope.size < 2 ||
      (pr->scope.size == 2 && (sizes[others[0]] <= sizes[v] || sizes[others[1]] <= sizes[v]));
  for (size_t t = 0; t < pr->terms.size; t++)
    cheap |= (size_t)pr->terms.at[t]->arity == pr->scope.size + 1;
  return cheap;
}

static bool try_eliminating(simplifier *s, int32_t v) {
  if (!is_cheap(s->problem, v)) return false;
  const factor *message = problem_eliminate(s->problem, v);
  schedule_scope(s);
  revise(s, message);
  return true;
}

/* Whether each state of the other variable of `f`, which has no more states, allows one of `v`. */
static bool determines(const problem *pr, const factor *f, int32_t v) {
  if (f->arity != 2) return false;
  const int32_t own = factor_axis(f, v), others = pr->sizes[f->scope[1 - own]];
  if (others > pr->sizes[v]) return false;
  for (int32_t other = 0; other < others; other++) {
    const cost *cells = f->costs + other * f->strides[1 - own];
    int32_t allowed = 0;
    for (int32_t i = 0; i < pr->sizes[v]; i++)
      allowed += cells[i * f->strides[own]] + problem_unary(pr, v)[i] < FORBIDDEN;
    if (allowed > 1) return false;
  }
  return true;
}

static void try_substituting(simplifier *s, int32_t v) {
  problem *pr = s->problem;
  factor *definition = NULL;
  for (size_t t = 0; t < pr->terms.size && !definition; t++)
    if (determines(pr, pr->terms.at[t], v)) definition = pr->terms.at[t];
  if (!definition) return;

  factor *function = factor_new(s->memory, pr->sizes, definition->scope, 2);
  const int32_t stride = factor_stride(function, v);
  for (int32_t i = 0; i < function->cells; i++) {
    const cost c = definition->costs[i] + problem_unary(pr, v)[i / stride % pr->sizes[v]];
    function->costs[i] = c < FORBIDDEN ? 0 : FORBIDDEN;
  }
  problem_terms(pr, v, true);
  for (size_t t = 0; t < pr->terms.size; t++) {
    factor *const pair[] = {pr->terms.at[t], function};
    pass_on(s, pair, 2, v, pair[0] == definition);
  }
  problem_retire(pr, v, &definition, 1);
  pool_release(s->memory, function);
}

void simplify(problem *pr, const bool *only) {
  pool *p = pool_new(pr->memory);
  simplifier s = {pr, p, only, NEW(p, bool, pr->variables), {0}, problem_state_buffer(p, pr)};
  for (int32_t v = pr->variables; v--;) schedule(&s, v);
  for (size_t next = 0; next < s.queue.size && problem_constant(pr) < FORBIDDEN; next++) {
    const int32_t v = s.queue.at[next];
    s.waiting[v] = false;
    spend(p->ctx, 100);
    if (pr->gone[v] || try_fixing(&s, v) || pr->degree[v] > MOST_TERMS) continue;
    problem_terms(pr, v, false);
    if (!try_eliminating(&s, v)) try_substituting(&s, v);
  }
  pool_free(p);
}
