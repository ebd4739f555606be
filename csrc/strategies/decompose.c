/* The `decompose` strategy, which enumerates models by walking over the search with components.
 * That search gives the exact cost of any branch, mostly from its cache, so a walk that takes only
 * branches within a ceiling meets a model at the end of every path.
 *
 * For an ordered task the ceiling starts at the optimum and rises from pass to pass, as in
 * iterative deepening. Each pass gives the models that lie above the previous ceiling. */
#include "components/decomposer.h"
#include "strategies/registry.h"
#include "strategies/top_k.h"

enum { GUESS_EFFORT = 20 }; /* times the work of building a solver */
/* Each pass reaches this much further from the optimum, so that few passes are needed. */
static const double SLACK_GROWTH = 1.5;

/* Components that wait to be walked: a range of their stack, and then those of an earlier choice
 * point. */
typedef struct agenda {
  size_t next, end;
  size_t then; /* a number of choice points; 0 if nothing follows */
} agenda;

typedef struct choice_point {
  choice choice;
  agenda rest;
  cost others; /* the least that the model costs outside this component */
} choice_point;

typedef struct walk {
  pool *memory;
  const task *task;
  decomposer *search;
  VECTOR(choice_point) points;
  bool running; /* a branch is begun: the top choice point's, or the root */
  bool rooted;
  checkpoint root;
  cost optimum;
  cost from, ceiling; /* this pass gives the models of these costs */
  cost beyond;        /* the least that a model which it passes over may cost */

  int32_t *guess; /* a model given ahead of the search, so that a stop has something to show */
  cost guess_cost;
  solver *guesser; /* NULL once that is done */
  uint64_t guess_effort;
} walk;

/* A moment of branch and bound, in the place of the paper's local search. Without a threshold it
 * first waits for a model, which the search would have to find anyway. False if it paused. */
static bool make_guess(walk *w) {
  const task *t = w->task;
  context *ctx = t->ctx;
  solver *s = w->guesser;
  const bool any_will_do = t->cutoff >= COST_RANGE;
  if (any_will_do && sat_search(s) == SAT_PAUSED) return false;
  const uint64_t pause_at = ctx->pause_at;
  ctx->pause_at = ctx->report.work + w->guess_effort;
  while (!should_pause(ctx) && sat_search(s) == SAT_FOUND) {
    sat_states(s, w->guess);
    w->guess_cost = model_cost(t->formula, w->guess);
    sat_backtrack(s, 0);
    s->cutoff = w->guess_cost - 1;
  }
  ctx->pause_at = pause_at;
  pool_free(s->memory);
  w->guesser = NULL;
  return true;
}

static void *open_walk(pool *p, const task *t) {
  walk *w = NEW(p, walk, 1);
  *w = (walk){.memory = p, .task = t, .guess_cost = FORBIDDEN};
  t->ctx->report.bound = "components";
  if (!t->ordered || t->shown) return w;
  const uint64_t start = t->ctx->report.work;
  w->guesser = sat_new(pool_new(p), t, SAT_WEIGHTED);
  w->guess_effort = GUESS_EFFORT * (t->ctx->report.work - start);
  w->guess = RAW(p, int32_t, t->formula->domains);
  return w;
}

/* Opens a choice point at the next component that waits, and returns false if none does. */
static bool descend(walk *w, agenda waiting, cost total) {
  decomposer *d = w->search;
  if (waiting.next == waiting.end && waiting.then) waiting = w->points.at[waiting.then - 1].rest;
  if (waiting.next == waiting.end) return false;
  const size_t index = waiting.next++;
  if (waiting.next == waiting.end && waiting.then) waiting = w->points.at[waiting.then - 1].rest;
  const choice_point next = {branching_choose(d, index, true), waiting,
                             total - d->components.at[index].lower};
  PUSH(w->memory, w->points, next);
  return true;
}

static bool begin_pass(walk *w) {
  const cost slack = whole(SLACK_GROWTH * (w->ceiling - w->optimum));
  w->from = w->beyond;
  w->ceiling = w->task->ordered ? greatest(w->from, w->optimum + slack) : w->task->cutoff;
  w->beyond = FORBIDDEN;
  decomposer_return(w->search, w->root);
  return descend(w, (agenda){1, w->root.components, 0}, w->optimum);
}

/* Begins the top choice point's next branch, or leaves it. */
static void advance(walk *w) {
  choice_point *top = &w->points.at[w->points.size - 1];
  const component *c = &w->search->components.at[top->choice.component];
  const cost limit = least(w->ceiling, w->task->cutoff) - top->others;
  w->running = top->choice.next < top->choice.end && c->lower <= limit;
  if (w->running)
    decomposer_branch(w->search, &top->choice, c->shown ? limit : c->lower);
  else
    w->points.size--;
}

/* Follows a finished branch of the top choice point. Returns the cost if that completes a model. */
static cost follow(walk *w, const node *branch) {
  choice_point *top = &w->points.at[w->points.size - 1];
  const bool shown = w->search->components.at[top->choice.component].shown;
  const cost total = top->others + branch->total;
  if (branch->stage == FAILED) {
    if (shown) w->beyond = least(w->beyond, total);
    return FORBIDDEN;
  }
  if (!shown) top->choice.next = top->choice.end; /* one best extension is enough */
  const agenda waiting = {top->choice.start.components, w->search->components.size, w->points.size};
  return descend(w, waiting, total) ? FORBIDDEN : total;
}

static void take_root(walk *w, const node *root) {
  w->root = checkpoint_now(w->search);
  w->optimum = w->ceiling = w->from = w->beyond = root->total;
  w->rooted = true;
}

static step next_model(void *self, int32_t *states, cost *c) {
  walk *w = self;
  const task *t = w->task;
  const size_t bytes = (size_t)t->formula->domains * sizeof *states;
  if (w->guesser) {
    if (!make_guess(w)) return STEP_PAUSED;
    if ((*c = w->guess_cost) <= t->cutoff) {
      memcpy(states, w->guess, bytes);
      return STEP_MODEL;
    }
  }
  if (!w->search) {
    w->search = decomposer_new(w->memory, t, min_plus_new(w->memory, t->formula), t->cutoff);
    w->running = true;
  }
  do {
    *c = FORBIDDEN;
    if (w->running) {
      const node *branch = decomposer_run(w->search);
      if (!branch) break;
      w->running = false;
      if (w->rooted)
        *c = follow(w, branch);
      else
        take_root(w, branch);
    } else if (w->points.size) {
      advance(w);
    } else if (w->beyond > t->cutoff) {
      return STEP_DONE;
    } else if (!begin_pass(w)) {
      *c = w->optimum;
    }
    if (*c < w->from || *c > t->cutoff) continue;
    sat_states(w->search->solver, states);
    if (*c != w->guess_cost || memcmp(states, w->guess, bytes)) return STEP_MODEL;
  } while (!should_pause(t->ctx));
  return STEP_PAUSED;
}

static cost bound(void *self) {
  const walk *w = self;
  return w->rooted ? w->from : w->search ? w->search->nodes.at->total : 0;
}

static const model_source WALK = {open_walk, next_model, .bound = bound};

static void *open_top_k(pool *p, const task *t) { return top_k_open(p, t, &WALK); }

const strategy DECOMPOSE = {.name = "decompose",
                            .open = open_top_k,
                            .next = top_k_next,
                            .salvage = top_k_salvage,
                            .bound = top_k_bound,
                            .incumbent = top_k_incumbent};
