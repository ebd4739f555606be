#include "preprocess/translate.h"

#include <string.h>

void translate_assumptions(const task *t, cost *unary) {
  const formula *f = t->formula;
  memcpy(unary, f->state_costs, (size_t)f->domain_starts[f->domains] * sizeof(cost));
  for (size_t i = 0; i < t->assumption_count; i++) {
    const int32_t literal = t->assumptions[i], d = literal_domain(f, literal);
    for (int32_t s = 0; s < domain_size(f, d); s++)
      if (!literal_holds(f, literal, s)) unary[f->domain_starts[d] + s] = FORBIDDEN;
  }
}

int32_t draft_variable(problem_draft *d, int32_t size, bool hidden) {
  PUSH(d->memory, d->sizes, size);
  PUSH(d->memory, d->hidden, hidden);
  return (int32_t)d->sizes.size - 1;
}

static void set_claims(translation *tr, int32_t literal, int32_t variable, int32_t state,
                       int32_t size) {
  tr->claims[literal_index(literal)] = (claim){variable, state, true};
  tr->claims[literal_index(-literal)] =
      size == 2 ? (claim){variable, 1 - state, true} : (claim){variable, state, false};
}

static void draft_domain(problem_draft *d, translation *tr, int32_t domain) {
  const formula *f = tr->task->formula;
  const int32_t first = f->domain_starts[domain], size = domain_size(f, domain);
  const int32_t v = draft_variable(d, size, is_hidden(tr->task, f->state_literals[first]));
  if (!tr->structure) return;
  for (int32_t s = 0; s < size; s++) set_claims(tr, f->state_literals[first + s], v, s, size);
  PUSH(d->memory, d->factors, factor_view(d->memory, d->sizes.at, &v, 1, f->state_costs + first));
}

/* A state costs its own literal and the negations of the others. */
static void draft_group(problem_draft *d, translation *tr, size_t group) {
  const formula *f = tr->task->formula;
  const int32_t *negations = tr->structure->literals + tr->structure->starts[group];
  const int32_t size = (int32_t)conjunction_length(tr->structure, group);
  const int32_t v = draft_variable(d, size, is_hidden(tr->task, negations[0]));
  factor *unary = factor_new(d->memory, d->sizes.at, &v, 1);
  cost before = 0, after = 0;
  for (int32_t s = 0; s < size; s++) {
    set_claims(tr, -negations[s], v, s, size);
    unary->costs[s] = before + literal_cost(f, -negations[s]);
    before += literal_cost(f, negations[s]);
  }
  for (int32_t s = size; s--; after += literal_cost(f, negations[s])) unary->costs[s] += after;
  PUSH(d->memory, d->factors, unary);
}

static bool is_gate(const conjunctions *c, int32_t variable) {
  return c->definition[literal_index(variable)] || c->definition[literal_index(-variable)];
}

static void draft_clauses(problem_draft *d, translation *tr) {
  const formula *f = tr->task->formula;
  conjunctions *c = conjunctions_new(d->memory, tr->task);
  find_groups(d->memory, c);
  find_gates(d->memory, c);
  tr->structure = c;
  tr->claims = NEW(d->memory, claim, 2 * f->variables);
  for (int32_t domain = 0; domain < f->domains; domain++) {
    const int32_t variable = abs(f->state_literals[f->domain_starts[domain]]);
    if (!c->grouped[variable] && !is_gate(c, variable)) draft_domain(d, tr, domain);
    spend(d->memory->ctx, 50);
  }
  for (size_t g = 0; g < c->groups.size; g++) draft_group(d, tr, c->groups.at[g]);
  tabulate(d, tr);
}

translation *translate(pool *p, const task *t) {
  const formula *f = t->formula;
  assert(!f->noisy);
  translation *tr = NEW(p, translation, 1);
  tr->task = t;
  problem_draft d = {.memory = p};
  if (f->clauses)
    draft_clauses(&d, tr);
  else
    for (int32_t domain = 0; domain < f->domains; domain++) draft_domain(&d, tr, domain);

  problem *pr = tr->problem = problem_new(p, (int32_t)d.sizes.size, d.sizes.at);
  tr->hidden = t->shown ? d.hidden.at : NULL;
  pr->suggested_order = f->suggested_order;
  if (!f->clauses) translate_assumptions(t, pr->unary);
  for (size_t i = 0; i < d.factors.size; i++) problem_attach(pr, d.factors.at[i]);
  for (const table *given = f->table; given < f->table + f->tables; given++)
    problem_attach(pr, factor_view(p, pr->sizes, given->scope, given->arity, given->costs));
  return tr;
}

static bool gate_holds(const formula *f, const conjunctions *c, int32_t gate,
                       const int32_t *states) {
  const size_t definition = c->definition[literal_index(gate)] - 1;
  for (size_t j = c->starts[definition]; j < c->starts[definition + 1]; j++) {
    const int32_t input = c->literals[j];
    if (input != -gate && !literal_holds(f, input, states[literal_domain(f, input)])) return false;
  }
  return true;
}

void translation_decode(const translation *tr, const int32_t *assignment, int32_t *states) {
  const formula *f = tr->task->formula;
  const conjunctions *c = tr->structure;
  const int32_t direct = c && (c->groups.size || c->gates.size) ? f->spec_domains : f->domains;
  for (int32_t d = 0; d < direct; d++) states[d] = assignment[d];
  for (int32_t d = direct; d < f->domains; d++) {
    const claim *positive = &tr->claims[literal_index(f->state_literals[f->domain_starts[d]])];
    states[d] = (assignment[positive->variable] == positive->state) != positive->equal;
  }
  for (size_t g = c ? c->gates.size : 0; g--;) {
    const int32_t gate = c->gates.at[g];
    states[literal_domain(f, gate)] = gate_holds(f, c, gate, states) != (gate > 0);
  }
}
