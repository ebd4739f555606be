#include "eliminate/marginals.h"

#include "preprocess/prune.h"
#include "preprocess/translate.h"

/* A fifth of a second at most to look for a better order. */
static const double ORDERING_WORK = 2e8;

typedef struct clique {
  factors terms; /* with the unary costs and, on the way down, what the rest of the tree says */
  factor *message;
  ints children;
} clique;

/* `f` summed over the variables that `kept` lacks, in a factor of its own. */
static factor *sum_onto(problem *pr, factor *f, const factor *kept) {
  factor *sum = f;
  for (int32_t i = 0; i < f->arity; i++) {
    if (factor_axis(kept, f->scope[i]) >= 0) continue;
    factor *smaller = problem_message(pr, &sum, 1, f->scope[i], false);
    if (sum != f) pool_release(pr->memory, sum);
    sum = smaller;
  }
  return sum == f ? problem_message(pr, &f, 1, NO_VARIABLE, false) : sum;
}

/* Returns the total. */
static cost pass_up(problem *pr, const order *o, clique *cliques) {
  pool *p = pr->memory;
  cost total = pr->constant;
  for (int32_t i = 0; i < o->count; i++) {
    const int32_t v = o->vertices[i];
    clique *c = &cliques[i];
    PUSH(p, c->terms, factor_view(p, pr->sizes, &v, 1, problem_unary(pr, v)));
    problem_terms(pr, v, true);
    for (size_t t = 0; t < pr->terms.size; t++) PUSH(p, c->terms, pr->terms.at[t]);
    c->message = problem_message(pr, c->terms.at, c->terms.size, v, false);
    problem_attach(pr, c->message);
    if (c->message->arity)
      PUSH(p, cliques[problem_receiver(pr, c->message)].children, i);
    else
      total += *c->message->costs;
  }
  return total;
}

/* Leaves the variable's marginal in its unary costs. */
static void pass_down(problem *pr, clique *cliques, clique *c, cost total) {
  pool *p = pr->memory;
  if (!c->message->arity)
    PUSH(p, c->terms, factor_filled(p, pr->sizes, NULL, 0, total - *c->message->costs));
  factor *belief = problem_message(pr, c->terms.at, c->terms.size, NO_VARIABLE, false);
  for (size_t i = 0; i < c->children.size; i++) {
    clique *child = &cliques[c->children.at[i]];
    /* Dividing out the child's own message; where that forbids, so does the belief. */
    factor *const pair[] = {sum_onto(pr, belief, child->message), child->message};
    for (cost *cell = pair[1]->costs; cell < pair[1]->costs + pair[1]->cells; cell++)
      *cell = *cell == FORBIDDEN ? 0 : -*cell;
    factor *from_above = problem_message(pr, pair, 2, NO_VARIABLE, false);
    PUSH(p, child->terms, from_above);
    pool_release(p, pair[0]);
  }
  const factor *unary = c->terms.at[0], *marginal = sum_onto(pr, belief, unary);
  for (int32_t s = 0; s < unary->cells; s++) unary->costs[s] = marginal->costs[s];
  pool_release(p, belief);
  pool_release(p, c->terms.at[c->terms.size - 1]);
}

void find_marginals(pool *p, const task *t, cost *marginals) {
  const formula *f = t->formula;
  const int32_t *origin;
  problem *pr = prune(p, translate(p, t)->problem, &origin);
  pr->operation = SUM;
  const order *o =
      orderer_improve(orderer_new(p, problem_graph(p, pr), (order_rules){0}), ORDERING_WORK);
  if (o->total > (double)bytes_left(p->ctx)) context_stop(p->ctx, WME_MEMORY_LIMIT);
  problem_follow(pr, o);
  clique *cliques = NEW(p, clique, o->count);
  const cost total = pass_up(pr, o, cliques);
  for (int32_t i = o->count; i-- && total < FORBIDDEN;) pass_down(pr, cliques, &cliques[i], total);

  for (int32_t s = 0; s < f->domain_starts[f->spec_domains]; s++) marginals[s] = FORBIDDEN;
  for (int32_t d = 0; d < f->spec_domains && total < FORBIDDEN; d++)
    for (int32_t s = pr->starts[d]; s < pr->starts[d + 1]; s++)
      marginals[f->domain_starts[d] + origin[s]] = pr->gone[d] ? total : pr->unary[s];
}
