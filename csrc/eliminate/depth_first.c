#include "eliminate/depth_first.h"

typedef struct level {
  const bucket *bucket;
  cost *costs, slack;
  int32_t next_state;
} level;

struct depth_first {
  context *ctx;
  int32_t *assignment;
  level *levels; /* one more than there are buckets */
  ptrdiff_t count, depth;
};

depth_first *depth_first_new(pool *p, const problem *pr, size_t first, int32_t *assignment) {
  const size_t count = pr->buckets.size - first;
  depth_first *s = RAW(p, depth_first, 1);
  *s = (depth_first){p->ctx, assignment, NEW(p, level, count + 1), (ptrdiff_t)count, .depth = -1};
  cost *costs = RAW(p, cost, pr->starts[pr->variables]);
  for (size_t i = 0; i < count; i++) {
    const bucket *b = &pr->buckets.at[pr->buckets.size - 1 - i];
    s->levels[i] = (level){.bucket = b, .costs = costs + pr->starts[b->variable]};
  }
  return s;
}

static void descend(depth_first *s, cost slack) {
  level *r = &s->levels[++s->depth];
  r->slack = slack;
  r->next_state = 0;
  if (r->bucket) bucket_costs(r->bucket, s->assignment, r->costs);
}

void depth_first_begin(depth_first *s, cost slack) {
  s->depth = -1;
  if (slack >= 0) descend(s, slack);
}

bool depth_first_next(depth_first *s, cost *slack) {
  while (s->depth >= 0 && s->depth < s->count) {
    level *r = &s->levels[s->depth];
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
  *slack = s->levels[s->depth--].slack;
  return true;
}
