#include "rank/sweep.h"

typedef struct rung {
  const bucket *bucket;
  cost *costs, slack;
  int32_t next_state;
} rung;

struct sweep {
  context *ctx;
  int32_t *assignment;
  rung *rungs; /* one more than there are buckets */
  ptrdiff_t count, depth;
};

sweep *sweep_new(pool *p, const problem *pr, size_t first, int32_t *assignment) {
  const size_t count = pr->buckets.size - first;
  sweep *s = RAW(p, sweep, 1);
  *s = (sweep){p->ctx, assignment, NEW(p, rung, count + 1), (ptrdiff_t)count, .depth = -1};
  cost *costs = RAW(p, cost, pr->starts[pr->variables]);
  for (size_t i = 0; i < count; i++) {
    const bucket *b = &pr->buckets.at[pr->buckets.size - 1 - i];
    s->rungs[i] = (rung){.bucket = b, .costs = costs + pr->starts[b->variable]};
  }
  return s;
}

static void descend(sweep *s, cost slack) {
  rung *r = &s->rungs[++s->depth];
  r->slack = slack;
  r->next_state = 0;
  if (r->bucket) bucket_costs(r->bucket, s->assignment, r->costs);
}

void sweep_begin(sweep *s, cost slack) {
  s->depth = -1;
  if (slack >= 0) descend(s, slack);
}

bool sweep_next(sweep *s, cost *slack) {
  while (s->depth >= 0 && s->depth < s->count) {
    rung *r = &s->rungs[s->depth];
    int32_t state = r->next_state;
    while (state < r->bucket->size && r->costs[state] > r->slack) state++;
    if (state == r->bucket->size) {
      s->depth--;
      continue;
    }
    spend(s->ctx, 30);
    r->next_state = state + 1;
    s->assignment[r->bucket->variable] = state;
    descend(s, r->slack - r->costs[state]);
  }
  if (s->depth < 0) return false;
  *slack = s->rungs[s->depth--].slack;
  return true;
}
