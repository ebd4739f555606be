#include "strategies/noisy_max.h"

#include <string.h>

#include "model/unrounded.h"
#include "noisy/cause_search.h"
#include "noisy/plain_form.h"
#include "strategies/portfolio.h"
#include "strategies/registry.h"
#include "strategies/top_k.h"

enum { OVER_CAUSES, OVER_CHAINS };
/* Positive findings are expanded only while that takes less than a millisecond. */
static const double FEW_CELLS = 1 << 12, MINIATURE_FEW_CELLS = 4;
/* In two layers the search over causes leads by some seconds and keeps most of the work. Elsewhere
 * it leads by some hundredths of a second, and shares equally. */
static const double TWO_LAYER_LEAD = 4e9, TWO_LAYER_SHARE = 0.25, OTHER_LEAD = 3e7,
                    MINIATURE_LEAD = 1 << 15;
/* The monitor hears of the bound after this much work. */
static const uint64_t TURN = 1 << 24;

const formula *noisy_as_ordinary(pool *p, const task *t, const strategy *named) {
  const reduction *r = reduce_for_search(p, t);
  if (t->shown && !t->sum_hidden) return expanded_or_stop(p, r);
  bool only_findings = true;
  for (size_t i = 0; i < r->effects.size; i++) only_findings &= is_finding(&r->effects.at[i]);
  const bool free_to_choose = named == &AUTO || named == &MARGINAL_MAP;
  if (free_to_choose && only_findings &&
      expansion_cells(r) > scaled(t->ctx, FEW_CELLS, MINIATURE_FEW_CELLS))
    return NULL;
  return is_worth_expanding(r) ? expanded_formula(p, r) : NULL;
}

/* ---- The search over causes, as a strategy. It runs in rounds, as marginal MAP does. ---- */

typedef struct over_causes {
  const task *task;
  const causal_problem *problem;
  incumbents *best;
  pool *round_memory;
  cause_search *search; /* NULL between rounds */
  cost known;           /* a lower bound on the wanted models that have not been offered */
  bool exhausted;
} over_causes;

static void *open_over_causes(pool *p, const task *t) {
  over_causes *o = NEW(p, over_causes, 1);
  *o = (over_causes){t, causal_problem_new(p, reduce_for_search(p, t), t->shown),
                     .round_memory = pool_new(p), .known = -INFINITY};
  o->best = incumbents_new(p, t, (int32_t)o->problem->variables.size);
  return o;
}

static cost unoffered(const over_causes *o) {
  return o->search ? greatest(o->known, cause_search_bound(o->search)) : o->known;
}

static bool give(void *self, int32_t *states, cost *c) {
  over_causes *o = self;
  const int32_t *row = incumbents_take(o->best, c);
  if (!row) return false;
  const problem *pr = o->problem->problem;
  for (int32_t v = 0; v < pr->variables; v++)
    states[v] = cheapest_state(problem_unary(pr, v), pr->sizes[v]);
  for (size_t i = 0; i < o->best->width; i++) states[o->problem->variables.at[i]] = row[i];
  return true;
}

static void take_turn(over_causes *o) {
  const context *ctx = o->task->ctx;
  const uint64_t until = ctx->report.work + TURN;
  const bool finished = cause_search_run(o->search, until < ctx->pause_at ? until : ctx->pause_at);
  o->known = least(unoffered(o), incumbents_limit(o->best));
  report_bound(o->task, least(o->known, o->best->best_cost));
  if (!finished) return;
  o->exhausted = !incumbents_are_full(o->best);
  o->search = NULL;
  pool_clear(o->round_memory);
}

static step next_over_causes(void *self, int32_t *states, cost *c) {
  over_causes *o = self;
  if (!o->search && !o->best->held.size && !o->exhausted) {
    incumbents_expect(o->best, (size_t)top_k_round_size(o->task, (int64_t)o->best->delivered));
    debug_log(o->task->ctx, "search over causes: %d variables, %d effects",
              (int)o->problem->variables.size, (int)o->problem->effects.size);
    o->search = cause_search_new(o->round_memory, o->problem, o->best);
  }
  while (o->search && !should_pause(o->task->ctx)) take_turn(o);
  return o->search ? STEP_PAUSED : give(o, states, c) ? STEP_MODEL : STEP_DONE;
}

static cost bound_over_causes(void *self) {
  over_causes *o = self;
  const cost held = incumbents_least(o->best);
  return least(least(held, o->best->unheld), unoffered(o));
}

static const strategy CAUSES = {"best-first", open_over_causes,  next_over_causes,
                                give,         bound_over_causes, NULL};

/* ---- Marginal MAP on the plain form, whose models are longer by the helpers. ---- */

typedef struct over_chains {
  void *search;
  int32_t *states;
  size_t bytes; /* of a model without them */
} over_chains;

static void *open_over_chains(pool *p, const task *t) {
  const task *plain = unrounded_task(p, plain_task(p, reduce_for_search(p, t)), NULL);
  const over_chains o = {MARGINAL_MAP.open(p, plain), NEW(p, int32_t, plain->formula->domains),
                         (size_t)t->formula->domains * sizeof(int32_t)};
  return COPY(p, over_chains, &o, 1);
}

static step next_over_chains(void *self, int32_t *states, cost *c) {
  const over_chains *o = self;
  const step taken = MARGINAL_MAP.next(o->search, o->states, c);
  if (taken == STEP_MODEL) memcpy(states, o->states, o->bytes);
  return taken;
}

static bool salvage_over_chains(void *self, int32_t *states, cost *c) {
  const over_chains *o = self;
  const bool found = MARGINAL_MAP.salvage(o->search, o->states, c);
  if (found) memcpy(states, o->states, o->bytes);
  return found;
}

static cost bound_over_chains(void *self) {
  return MARGINAL_MAP.bound(((over_chains *)self)->search);
}

static const strategy CHAINS = {"best-first",        open_over_chains,  next_over_chains,
                                salvage_over_chains, bound_over_chains, NULL};

/* ---- The two together. ---- */

static bool suits_causes(const portfolio *pf) {
  const over_causes *o = pf->members[OVER_CAUSES].self;
  return o && !o->problem->has_factors;
}

static double share_of(const portfolio *pf, const member *one) {
  return one == &pf->members[OVER_CHAINS] && suits_causes(pf) ? TWO_LAYER_SHARE : 1;
}

static void *open(pool *p, const task *t) {
  assert(t->scale.unrounded && (t->sum_hidden || !t->shown));
  portfolio *pf = portfolio_new(p, t, share_of);
  member *first = &pf->members[OVER_CAUSES];
  *first = (member){&CAUSES, .memory = pool_new(p), .bound = "linear"};
  const over_causes *o = first->self = open_over_causes(first->memory, t);
  if (o->problem->has_hidden) portfolio_keep_only(pf, NULL);
  const double lead =
      scaled(t->ctx, suits_causes(pf) ? TWO_LAYER_LEAD : OTHER_LEAD, MINIATURE_LEAD);
  pf->members[OVER_CHAINS] = (member){&CHAINS, .work = lead};
  return pf;
}

const strategy NOISY_MAX = {"best-first",    open, portfolio_next, portfolio_salvage,
                            portfolio_bound, NULL};
