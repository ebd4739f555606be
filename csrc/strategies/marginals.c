#include "strategies/marginals.h"

#include "eliminate/bucket_tree.h"
#include "noisy/plain_form.h"
#include "preprocess/prune.h"
#include "preprocess/translate.h"

/* A fifth of a second at most to look for a better order. */
static const double ORDERING_WORK = 2e8;

void find_marginals(pool *p, const task *given, double *log10_totals) {
  const task *t = plain_sum_task(p, given, NULL);
  const formula *f = given->formula;
  problem *whole = translate(p, t)->problem;
  whole->operation = SUM;
  int32_t *origin;
  problem *pr = prune(p, whole, whole->unary, &origin);
  const order *o = problem_order(p, pr, (order_rules){.thorough = true}, ORDERING_WORK);
  debug_log(p->ctx, "marginals: width %d, %.3g cells", o->width, o->total);
  if (o->total > (double)bytes_left(p->ctx)) context_stop(p->ctx, WME_MEMORY_LIMIT);
  problem_follow(pr, o);
  bucket_tree *tree = bucket_tree_new(pr, NULL);
  for (int32_t i = 0; i < o->count; i++) bucket_tree_eliminate(tree, o->vertices[i]);

  for (int32_t s = 0; s < f->domain_starts[f->spec_domains]; s++) log10_totals[s] = -INFINITY;
  const cost total = problem_constant(pr);
  if (total == FORBIDDEN) return;
  /* A variable that pruning has fixed is in no bucket, and its one state has the whole total. */
  cost *marginals = RAW(p, cost, pr->starts[pr->variables]);
  for (int32_t s = 0; s < pr->starts[pr->variables]; s++) marginals[s] = total;
  bucket_tree_marginals(tree, NULL, marginals, NULL);
  for (int32_t d = 0; d < f->spec_domains; d++)
    for (int32_t s = pr->starts[d]; s < pr->starts[d + 1]; s++)
      log10_totals[f->domain_starts[d] + origin[s]] = cost_to_log10(&t->scale, marginals[s]);
}
