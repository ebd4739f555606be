#include "mmap/subproblem.h"

#include "preprocess/prune.h"
#include "preprocess/simplify.h"

subproblem *subproblem_whole(pool *p, problem *pr, const bool *hidden) {
  bool *shown = RAW(p, bool, pr->variables);
  ints variables = {0};
  int32_t *origin = RAW(p, int32_t, pr->starts[pr->variables]);
  for (int32_t v = 0; v < pr->variables; v++) {
    shown[v] = !hidden[v];
    if (shown[v]) PUSH(p, variables, v);
    for (int32_t s = 0; s < pr->sizes[v]; s++) origin[pr->starts[v] + s] = s;
  }
  const targets all = {(int32_t)variables.size, variables.at, shown, hidden};
  const subproblem whole = {COPY(p, targets, &all, 1), pr, origin};
  return COPY(p, subproblem, &whole, 1);
}

cost *subproblem_unary(pool *p, const subproblem *s) {
  return COPY(p, cost, s->problem->unary, s->problem->starts[s->problem->variables]);
}

subproblem *subproblem_restrict(pool *p, const subproblem *parent, const cost *unary) {
  subproblem *s = COPY(p, subproblem, parent, 1);
  problem *pr = s->problem = prune(p, parent->problem, unary, &s->origin);
  for (int32_t v = 0; v < pr->variables; v++)
    for (int32_t i = pr->starts[v]; i < pr->starts[v + 1]; i++)
      s->origin[i] = parent->origin[parent->problem->starts[v] + s->origin[i]];
  simplify(pr, s->targets->hidden);
  return s;
}

subproblem *subproblem_part(pool *p, const subproblem *whole, const bool *marks, bool side) {
  subproblem *s = COPY(p, subproblem, whole, 1);
  problem *pr = s->problem = problem_view(p, whole->problem);
  if (!side) pr->constant = (compensated){0};
  for (int32_t v = 0; v < pr->variables; v++) {
    if (marks[v] == side) continue;
    problem_terms(pr, v, true);
    pr->gone[v] = true;
  }
  return s;
}

bool subproblem_has_targets(const subproblem *s) {
  for (int32_t i = 0; i < s->targets->count; i++)
    if (!s->problem->gone[s->targets->variables[i]]) return true;
  return false;
}

void subproblem_explanation(const subproblem *s, const int32_t *assignment, int32_t *row) {
  for (int32_t i = 0; i < s->targets->count; i++) {
    const int32_t v = s->targets->variables[i];
    row[i] = s->origin[s->problem->starts[v] + assignment[v]];
  }
}
