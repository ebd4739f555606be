#include "andor/split_search.h"

#include "andor/branch_and_bound.h"
#include "base/parallel.h"

/* With several parts for each of two threads, a thread that runs faster takes more of them. */
enum { PARTS = 6 };
/* The work of one part's turn, against which starting a thread costs little. A search is split
 * once it has taken that much. */
static const double TURN = 1 << 21, MINIATURE_TURN = 300;
/* Room for what a part finds in a turn. */
enum { RECENT_SLOTS = 1 << 14 };
/* Every part repeats the search outside the split subtree, so that may take only this share of it.
 */
static const double MOST_REPEATED = 1. / 64, MINIATURE_MOST_REPEATED = 0.9;
/* The parts may take this share of the free memory. */
static const double MEMORY_SHARE = 0.25;

typedef struct runner {
  aobb *search;
  search_part part;
  bool finished;
  cost value;
} runner;

struct split_search {
  pool *memory;
  const pseudo_tree *tree;
  subtree_cache *cache;
  aobb *whole;
  runner *runners[PARTS]; /* NULL until they are first needed */
  bool too_large;         /* they did not fit in memory */

  const int32_t *states; /* these four are as given to `split_search_begin` */
  int32_t node, state;
  cost bound;
  int32_t split;       /* 0 while the search is whole */
  uint64_t turns;      /* that the parts have taken */
  uint64_t turn, work; /* `work` is that of the whole search, since its last turn ended */
};

split_search *split_search_new(pool *p, const pseudo_tree *tree) {
  split_search *s = NEW(p, split_search, 1);
  *s = (split_search){p, tree, subtree_cache_new(p, tree),
                      .turn = (uint64_t)scaled(p->ctx, TURN, MINIATURE_TURN)};
  s->whole = aobb_new(p, tree, s->cache);
  return s;
}

/* The deepest node that suits, judging by the search so far, or 0. A part cannot cache the nodes
 * above it, so none of them may be one where the cache merges paths. */
static int32_t choose_split(const split_search *s) {
  const int32_t *parent = s->tree->parent, *ends = s->tree->end, end = ends[s->node];
  const uint64_t *visits = aobb_visits(s->whole);
  double total = 0, outside = 0;
  for (int32_t n = s->node; n < end; n++) total += (double)visits[n];
  const double most_outside =
      scaled(s->memory->ctx, MOST_REPEATED, MINIATURE_MOST_REPEATED) * total;
  int32_t split = 0;
  for (int32_t n = s->node; n < end && outside <= most_outside; outside += (double)visits[n++]) {
    if (ends[n] < end || n == s->node) continue;
    if (parent[n] != s->node) split = n; /* the first node has just one state to try */
    if (subtree_cache_merges_paths(s->cache, n)) break;
  }
  return split;
}

static void make_runners(void *argument) {
  split_search *s = argument;
  pool *p = s->memory;
  for (uint64_t i = 0; i < PARTS; i++) {
    runner *r = ISOLATED(p, runner, 1);
    r->search = aobb_new(p, s->tree, s->cache);
    r->part = (search_part){
        .index = i,
        .count = PARTS,
        .clock.next_poll = NEVER,
        .recent = value_table_new(p, (size_t)scaled(p->ctx, RECENT_SLOTS, FEWEST_VALUE_SLOTS))};
    aobb_restrict(r->search, &r->part);
    s->runners[i] = r;
  }
}

static void begin_parts(split_search *s, int32_t split) {
  for (size_t i = 0; i < PARTS; i++) {
    runner *r = s->runners[i];
    r->part.split = split;
    r->finished = false;
    aobb_begin(r->search, s->states, s->node, s->state, s->bound);
    aobb_restrict(r->search, &r->part);
  }
  s->split = split;
  debug_log(s->memory->ctx, "search: %d parts, split at node %d of %d", PARTS, split,
            s->tree->nodes);
}

/* The parts begin anew. The cache lets them skip most of what the whole search has done. */
static void try_splitting(split_search *s) {
  const int32_t split = choose_split(s);
  if (!split || s->too_large) return;
  s->too_large = !s->runners[0] && !context_try(s->memory->ctx, MEMORY_SHARE, make_runners, s);
  if (!s->too_large) begin_parts(s, split);
}

/* A search from the same node as the last has a higher bound, and so will be long if that was. */
void split_search_begin(split_search *s, const int32_t *states, int32_t node, int32_t state,
                        cost bound) {
  const int32_t split = node == s->node && s->turns > 1 ? s->split : 0;
  s->states = states;
  s->node = node;
  s->state = state;
  s->bound = bound;
  s->split = 0;
  s->work = s->turns = 0;
  if (split)
    begin_parts(s, split);
  else
    aobb_begin(s->whole, states, node, state, bound);
}

static void run_part(void *argument, size_t index) {
  const split_search *s = argument;
  runner *r = s->runners[index];
  if (!r->finished) r->finished = aobb_run(r->search, s->turn, &r->value);
}

/* Returns whether all parts have finished. */
static bool take_turn(split_search *s) {
  context *ctx = s->memory->ctx;
  run_jobs(ctx, PARTS, run_part, s);
  s->turns++;
  bool finished = true;
  for (size_t i = 0; i < PARTS; i++) {
    runner *r = s->runners[i];
    const wme_report done = r->part.clock.report;
    r->part.clock.report = (wme_report){0};
    ctx->report.decisions += done.decisions;
    spend(ctx, done.work);
    if (r->part.recent.used) subtree_cache_merge(s->cache, &r->part.recent);
    finished &= r->finished;
  }
  return finished;
}

static runner *best_runner(const split_search *s) {
  runner *best = s->runners[0];
  for (size_t i = 1; i < PARTS; i++)
    if (s->runners[i]->value < best->value) best = s->runners[i];
  return best;
}

bool split_search_run(split_search *s, uint64_t until, cost *value) {
  const uint64_t *clock = &s->memory->ctx->report.work;
  while (!s->split && *clock < until) {
    const uint64_t before = *clock, turn_ends = before + s->turn - s->work;
    if (aobb_run(s->whole, turn_ends < until ? turn_ends : until, value)) return true;
    if ((s->work += *clock - before) < s->turn) continue;
    s->work = 0;
    try_splitting(s);
  }
  while (*clock < until)
    if (take_turn(s)) {
      *value = best_runner(s)->value;
      return true;
    }
  return false;
}

const int32_t *split_search_solution(split_search *s, cost value) {
  aobb *finder = s->split ? best_runner(s)->search : s->whole;
  aobb_restrict(finder, NULL);
  return aobb_solution(finder, value);
}
