#include "components/semiring_sum.h"

#include "components/decomposer.h"

value *semiring_sum(pool *p, const task *t, semiring *ring) {
  node *root = decomposer_run(decomposer_new(p, t, ring, FORBIDDEN));
  if (root && root->stage == FAILED) root->product.size = 0;
  return root ? &root->product : NULL;
}

bool total_by_components(pool *p, const task *t, uint64_t most_work, double *log10_total) {
  context *ctx = t->ctx;
  const uint64_t pause_at = ctx->pause_at, now = ctx->report.work;
  ctx->pause_at = most_work < NEVER - now ? now + most_work : NEVER;
  pool *scratch = pool_new(p);
  const value *sum = semiring_sum(scratch, t, sum_product_new(scratch, t->formula));
  if (sum) *log10_total = sum_product_log10(view_of(sum));
  const bool finished = sum;
  pool_free(scratch);
  ctx->pause_at = pause_at;
  return finished;
}
