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

/* A bucket as it last looked. Successive assignments differ little, so most views stay current. */
typedef struct view {
  cost runner_up;
  int32_t best;
  bool current;
} view;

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
  int32_t *assignment;
  int32_t *forced; /* by bucket, during a rebuild: a state plus one, or 0 */
  view *views;
  cost *costs; /* of the views' states, laid out like the unary costs */
  const size_t *first_reader;
  const int32_t *readers; /* NULL until a second assignment may be wanted */
  uint64_t work;          /* not yet spent */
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
      .views = NEW(p, view, pr->buckets.size),
      .costs = RAW(p, cost, pr->starts[pr->variables]),
  };
  return r;
}

void ranked_clear(ranked *r) {
  r->entries.size = r->waiting.size = 0;
  r->delivered = 0;
  for (size_t b = 0; b < r->problem->buckets.size; b++) r->views[b].current = false;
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

/* Lists, for each variable, the buckets whose costs depend on it. */
static void find_readers(ranked *r) {
  const problem *pr = r->problem;
  size_t *first = NEW(r->memory, size_t, pr->variables + 1);
  int32_t *readers = NULL;
  for (int filling = 0; filling < 2; filling++) {
    for (int32_t v = 0; filling && v < pr->variables; v++) first[v + 1] += first[v];
    if (filling) readers = RAW(r->memory, int32_t, first[pr->variables]);
    for (size_t b = 0; b < pr->buckets.size; b++)
      for (size_t t = 0; t < pr->buckets.at[b].count; t++) {
        const factor *f = pr->buckets.at[b].terms[t].factor;
        for (const int32_t *v = f->scope; v < f->scope + f->arity; v++)
          if (*v == pr->buckets.at[b].variable)
            continue;
          else if (filling)
            readers[--first[*v]] = (int32_t)b;
          else
            first[*v]++;
      }
  }
  r->first_reader = first;
  r->readers = readers;
}

static void assign(ranked *r, int32_t v, int32_t state) {
  if (r->assignment[v] == state) return;
  r->assignment[v] = state;
  if (!r->readers) return;
  for (size_t i = r->first_reader[v]; i < r->first_reader[v + 1]; i++)
    r->views[r->readers[i]].current = false;
}

static void refresh(ranked *r, const bucket *b, view *seen) {
  cost *costs = r->costs + r->problem->starts[b->variable];
  const int32_t was = r->assignment[b->variable];
  bucket_costs(b, r->assignment, costs);
  r->assignment[b->variable] = was;
  seen->best = cheapest_state(costs, b->size);
  seen->runner_up = FORBIDDEN;
  for (int32_t s = 0; s < b->size; s++)
    seen->runner_up = least(seen->runner_up, s == seen->best ? FORBIDDEN : costs[s]);
  seen->current = r->readers;
  r->work += 40;
}

/* Returns the cost below which a further change would be among the `most` cheapest. */
static cost note_changes(ranked *r, int32_t index, cost below, size_t most) {
  const bucket *b = &r->problem->buckets.at[index];
  const cost *costs = r->costs + r->problem->starts[b->variable];
  queue *changes = &r->changes;
  for (int32_t s = 0; s < b->size; s++) {
    if (s == r->views[index].best || costs[s] >= below) continue;
    if (changes->size == most) queue_pop(changes);
    queue_push(r->memory, changes,
               (queued){-costs[s], (int64_t)index << 32 | (INT32_MAX - s), (size_t)s});
    if (changes->size == most) below = -changes->at[0].key;
  }
  return below;
}

/* Rebuilds an entry's assignment, and finds its `most` cheapest changes. */
static void rebuild(ranked *r, size_t index, cost c, size_t most) {
  const bucket *buckets = r->problem->buckets.at;
  const int32_t count = (int32_t)r->problem->buckets.size;
  const entry *e = &r->entries.at[index];
  const int32_t free_below = e->parent == NO_PARENT ? count : e->bucket;
  if (most && !r->readers) find_readers(r);
  r->changes.size = 0;
  RESERVE(r->memory, r->changes, most); /* so that no stop can leave `forced` half used */
  for (; e->parent != NO_PARENT; e = &r->entries.at[e->parent]) r->forced[e->bucket] = e->state + 1;
  for (int32_t i = 0; i < r->given_count; i++) assign(r, r->given[i], e->seed[i]);

  cost below = most ? r->task->cutoff - c + 1 : 0;
  for (int32_t b = count; b--;) {
    view *seen = &r->views[b];
    if (!r->forced[b] && !seen->current) refresh(r, &buckets[b], seen);
    assign(r, buckets[b].variable, r->forced[b] ? r->forced[b] - 1 : seen->best);
    r->forced[b] = 0;
    if (seen->runner_up < below && b < free_below && b >= r->hidden)
      below = note_changes(r, b, below, most);
  }
  r->work += 100 + 4 * (uint64_t)count;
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
    spend(r->task->ctx, r->work);
    r->work = 0;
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
