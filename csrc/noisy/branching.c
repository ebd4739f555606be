#include "noisy/branching.h"

/* What a factor, or an effect of unknown level, is taken to put at stake, in bits. */
static const double OTHER_STAKE = 1;

static bool is_open(const linear_bound *b, int32_t v) {
  const int32_t *starts = b->problem->problem->starts;
  int32_t live = 0;
  for (int32_t s = starts[v]; s < starts[v + 1]; s++) live += b->live[s];
  return live > 1;
}

static split best_state(const linear_bound *b, int32_t v) {
  const problem *pr = b->problem->problem;
  return (split){v, pr->starts[v] + cheapest_state(b->scores + pr->starts[v], pr->sizes[v])};
}

/* Adds up what each state gains in the bound and may not gain in truth. */
static void weigh_stakes(const linear_bound *b, double *stakes) {
  const causal_problem *cp = b->problem;
  const problem *pr = cp->problem;
  for (const int32_t *v = cp->variables.at; v < cp->variables.at + cp->variables.size; v++)
    for (int32_t s = pr->starts[*v]; s < pr->starts[*v + 1]; s++)
      stakes[s] = OTHER_STAKE * (pr->degree[*v] + (b->assured[s] == FORBIDDEN));
  for (const arc *a = b->arcs.at; a < b->arcs.at + b->arcs.size; a++) stakes[a->state] += a->gain;
  spend(pr->memory->ctx, 10 * cp->variables.size + 2 * b->arcs.size);
}

split choose_split(const linear_bound *b, double temperature, double *stakes) {
  const causal_problem *cp = b->problem;
  const int32_t *starts = cp->problem->starts;
  weigh_stakes(b, stakes);
  split chosen = {NO_VARIABLE, 0};
  double best = -1;
  size_t open = 0;
  for (const int32_t *v = cp->variables.at; v < cp->variables.at + cp->variables.size; v++) {
    if (b->fixed[*v] >= 0 || !is_open(b, *v)) continue;
    open++;
    if (chosen.variable == NO_VARIABLE) chosen = best_state(b, *v);
    for (int32_t s = starts[*v]; s < starts[*v + 1]; s++) {
      if (!b->live[s] || stakes[s] <= greatest(best, 0)) continue;
      const double merit = stakes[s] / (1 + exp2(linear_bound_margin(b, *v, s) / temperature));
      if (merit > best) best = merit, chosen = (split){*v, s};
    }
  }
  /* An effect is bounded well once its level is known or its causes are, so the fewer go first. */
  for (size_t i = 0; 2 * b->open_children.size <= open && i < b->open_children.size; i++)
    if (is_open(b, b->open_children.at[i])) return best_state(b, b->open_children.at[i]);
  return chosen;
}
