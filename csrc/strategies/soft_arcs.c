#include "strategies/soft_arcs.h"

#include "eliminate/k_best.h"
#include "pairwise/arc_search.h"
#include "preprocess/preprocess.h"
#include "strategies/top_k.h"

/* It holds several copies of the tables, which must not crowd out those of elimination. So the
 * tables may take only this share of the memory limit. */
static const double MOST_TABLE_SHARE = 1. / 128;

/* The search assigns the variables that preprocessing leaves. Each of its assignments is then
 * completed with the eliminated ones, in order of cost, for as long as the cutoff allows. */
typedef struct source {
  const task *task;
  task completing; /* the same, but only its cutoff limits the number of models */
  preprocessed *preprocessed;
  arc_search *search; /* NULL if preprocessing has shown that there is no model */
  k_best *completions;
  ints searched;
  int32_t *assignment, *seed; /* by variable, and by place in `searched` */
} source;

bool soft_arcs_suit(const task *t) {
  const formula *f = t->formula;
  if (f->clauses || !t->ordered || t->shown || t->scale.unrounded) return false;
  /* On a long list each round searches from the start, where elimination goes on cheaply. A
   * threshold may keep the list short. */
  if (top_k_round_size(t, 0) < t->k && t->log10_threshold == -INFINITY) return false;
  double bytes = 0;
  for (int32_t i = 0; i < f->tables; i++) {
    if (f->table[i].arity > 2) return false;
    bytes += (double)(f->table[i].cells * sizeof(cost));
  }
  return bytes <= scaled(t->ctx, MOST_TABLE_SHARE, 1) * (double)t->ctx->limits.bytes;
}

static void *open_source(pool *p, const task *t) {
  assert(soft_arcs_suit(t));
  t->ctx->report.bound = "soft arc consistency";
  source *s = RAW(p, source, 1);
  *s = (source){t, *t, .preprocessed = preprocess(p, t, MINIMISE)};
  s->completing.open_ended = true;
  problem *pr = s->preprocessed->problem;
  if (problem_constant(pr) == FORBIDDEN) return s;
  for (int32_t v = 0; v < pr->variables; v++)
    if (!pr->gone[v]) PUSH(p, s->searched, v);
  s->assignment = NEW(p, int32_t, pr->variables);
  s->seed = NEW(p, int32_t, s->searched.size);
  s->completions = k_best_new(p, &s->completing, pr, 0, s->searched.at, (int32_t)s->searched.size);
  s->search = arc_search_new(p, t, pr);
  return s;
}

static step next(void *self, int32_t *states, cost *c) {
  source *s = self;
  if (!s->search) return STEP_DONE;
  s->completing.cutoff = s->task->cutoff;
  for (;;) {
    const int32_t *completed = k_best_next(s->completions, c);
    if (completed && *c <= s->task->cutoff) {
      preprocessed_decode(s->preprocessed, completed, states);
      return STEP_MODEL;
    }
    k_best_clear(s->completions);
    const step taken = arc_search_next(s->search, s->assignment, c);
    if (taken != STEP_MODEL) return taken;
    for (size_t i = 0; i < s->searched.size; i++) s->seed[i] = s->assignment[s->searched.at[i]];
    k_best_seed(s->completions, s->seed, *c);
  }
}

static cost bound(void *self) {
  const source *s = self;
  return s->search ? arc_search_bound(s->search) : FORBIDDEN;
}

static void *open(pool *p, const task *t) {
  static const model_source models = {open_source, next, bound, .long_rounds = true};
  return top_k_open(p, t, &models);
}

const strategy SOFT_ARCS = {.name = "soft-arcs",
                            .open = open,
                            .next = top_k_next,
                            .salvage = top_k_salvage,
                            .bound = top_k_bound,
                            .incumbent = top_k_incumbent};
