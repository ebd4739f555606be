#include "rank/ranked.h"

#include "base/queue.h"

enum { FIRST_BATCH = 4 };
static const size_t NO_PARENT = SIZE_MAX;

typedef struct entry {
  size_t parent;
  union {
    const int32_t *seed; /* without a parent */
    struct {
      int32_t bucket, state;
    };
    cost parent_cost; /* with `skipped` */
  };
  size_t skipped; /* if not 0, this stands for the parent's changes but that many cheapest */
} entry;

struct ranked {
  pool *memory;
  const task *task;
  const problem *problem;
  int32_t hidden, given_count;
  const int32_t *given;

  VECTOR(entry) entries;
  queue waiting, changes; /* `changes` has the dearest first */
  int64_t delivered;
  cost torn; /* the cost of an entry that was taken out and not yet replaced by its successors */
  int32_t *assignment, *forced;
  cost *buffer;
  uint64_t pass_work;
};

ranked *ranked_new(pool *p, const task *t, const problem *pr, size_t hidden, const int32_t *given,
                   int32_t given_count) {
  ranked *r = RAW(p, ranked, 1);
  *r = (ranked){
      .memory = p,
      .task = t,
      .problem = pr,
      .hidden = (int32_t)hidden,
      .given = given,
      .given_count = given_count,
      .torn = FORBIDDEN,
      .assignment = NEW(p, int32_t, pr->variables),
      .forced = NEW(p, int32_t, pr->buckets.size),
      .buffer = problem_state_buffer(p, pr),
      .pass_work = 100 + 40 * pr->buckets.size,
  };
  return r;
}

void ranked_clear(ranked *r) {
  r->entries.size = r->waiting.size = 0;
  r->delivered = 0;
  r->torn = FORBIDDEN;
}

static void enqueue(ranked *r, entry e, cost c) {
  const size_t index = r->entries.size;
  PUSH(r->memory, r->entries, e);
  queue_push(r->memory, &r->waiting, (queued){c, (int64_t)index, index});
}

void ranked_seed(ranked *r, const int32_t *states, cost c) {
  if (c > r->task->cutoff) return;
  const cost torn = r->torn;
  r->torn = least(torn, c);
  enqueue(r, (entry){.parent = NO_PARENT, .seed = states}, c);
  r->torn = torn;
}

cost ranked_least(const ranked *r) { return least(r->torn, queue_least(&r->waiting)); }

static void note_changes(ranked *r, int32_t b, int32_t chosen, cost slack, size_t most) {
  queue *changes = &r->changes;
  for (int32_t s = 0; s < r->problem->buckets.at[b].size; s++) {
    if (s == chosen || r->buffer[s] > slack) continue;
    const queued change = {-r->buffer[s], (int64_t)b << 32 | (INT32_MAX - s), (size_t)s};
    if (changes->size == most && !precedes(changes->at[0], change)) continue;
    if (changes->size == most) queue_pop(changes);
    queue_push(r->memory, changes, change);
  }
}

/* Rebuilds an entry's assignment, and finds its `most` cheapest changes. */
static void rebuild(ranked *r, size_t index, cost c, size_t most) {
  const bucket *buckets = r->problem->buckets.at;
  const int32_t count = (int32_t)r->problem->buckets.size;
  const entry *e = &r->entries.at[index];
  const int32_t free_below = e->parent == NO_PARENT ? count : e->bucket;
  for (int32_t b = 0; b < count; b++) r->forced[b] = -1;
  for (; e->parent != NO_PARENT; e = &r->entries.at[e->parent]) r->forced[e->bucket] = e->state;
  for (int32_t i = 0; i < r->given_count; i++) r->assignment[r->given[i]] = e->seed[i];

  r->changes.size = 0;
  for (int32_t b = count; b--;) {
    int32_t state = r->forced[b];
    if (state < 0) {
      bucket_costs(&buckets[b], r->assignment, r->buffer);
      state = cheapest_state(r->buffer, buckets[b].size);
    }
    r->assignment[buckets[b].variable] = state;
    if (most && b < free_below && b >= r->hidden)
      note_changes(r, b, state, r->task->cutoff - c, most);
  }
}

/* Queues a batch of an entry's changes: as many as were skipped before, or the first few. */
static void branch(ranked *r, size_t index, cost c, size_t skipped) {
  const size_t end = skipped ? 2 * skipped : FIRST_BATCH;
  rebuild(r, index, c, end + 1);
  while (r->changes.size > skipped) {
    const queued change = queue_pop(&r->changes);
    const entry next =
        r->changes.size == end
            ? (entry){index, .parent_cost = c, .skipped = end}
            : (entry){index, .bucket = (int32_t)(change.tie >> 32), .state = (int32_t)change.item};
    enqueue(r, next, c - change.key);
  }
}

const int32_t *ranked_next(ranked *r, cost *c) {
  while (r->waiting.size) {
    spend(r->task->ctx, r->pass_work);
    const queued next = queue_pop(&r->waiting);
    const entry e = r->entries.at[next.item];
    const cost torn = r->torn;
    r->torn = least(torn, next.key);
    if (e.skipped) {
      branch(r, e.parent, e.parent_cost, e.skipped);
      r->torn = torn;
      continue;
    }
    if (++r->delivered < r->task->k) {
      branch(r, next.item, next.key, 0);
      r->torn = torn;
    } else {
      rebuild(r, next.item, next.key, 0); /* the last one wanted needs no successors */
    }
    *c = next.key;
    return r->assignment;
  }
  return NULL;
}
