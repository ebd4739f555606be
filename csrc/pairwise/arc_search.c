#include "pairwise/arc_search.h"

#include "pairwise/consistency.h"

/* At a root, sweeps go on until one adds less than this share of what they all have. */
static const double ROOT_TOLERANCE = 0.003;
/* Below a root, they go on while one closes this share of the gap between bound and limit. */
static const double USEFUL_SHARE = 0.1;
/* There, a change in a variable's costs spreads only if it is at least this share of the gap. */
static const double NEGLIGIBLE_SHARE = 0.005;
enum { FEWEST_ROOT_SWEEPS = 5, FEWEST_SWEEPS = 2 };
/* Each pass should take between these multiples of the work of the one before. */
static const double LEAST_WORK_GROWTH = 2.5, MOST_WORK_GROWTH = 8;
/* If not, the threshold's step, which is half a bit at first, grows or shrinks by this factor. */
static const double STEP_FACTOR = 1.5;

typedef enum activity { SWEEPING, BRANCHING, BACKTRACKING, BETWEEN_PASSES } activity;

/* A state that was taken, and will be ruled out once the search returns to it. */
typedef struct choice {
  int32_t variable, place;
  cost bound; /* before it was taken */
} choice;

struct arc_search {
  pool *memory;
  const task *task;
  consistency consistency;
  activity activity;
  VECTOR(choice) path;

  int sweeps;       /* at the present node */
  cost first_bound; /* before those */
  bool at_root;

  cost proved;     /* Earlier passes have given all the wanted assignments that cost less. */
  cost root_bound; /* Each pass starts from the costs as they were shifted before the first. */
  cost threshold, step;
  uint64_t work, last_work; /* of this pass and of the one before */
};

static cost limit_of(const arc_search *s) {
  return least(least(s->threshold, s->task->cutoff), COST_RANGE);
}

static void enter_node(arc_search *s, bool at_root) {
  s->activity = SWEEPING;
  s->at_root = at_root;
  s->sweeps = 0;
  s->first_bound = s->consistency.bound;
}

arc_search *arc_search_new(pool *p, const task *t, problem *pr) {
  arc_search *s = RAW(p, arc_search, 1);
  *s = (arc_search){p, t, consistency_new(p, pr), .threshold = COST_RANGE,
                    .step = ceil(t->scale.per_bit / 2)};
  enter_node(s, true);
  return s;
}

static bool is_in_pass(const arc_search *s) { return s->consistency.domains.levels.size; }

static void sweep(arc_search *s) {
  consistency *c = &s->consistency;
  const cost before = c->bound, limit = limit_of(s), gap = limit - before;
  const bool forwards = ++s->sweeps % 2;
  if (!consistency_sweep(c, forwards, limit, s->at_root ? 0 : NEGLIGIBLE_SHARE * gap)) {
    s->activity = BACKTRACKING;
    return;
  }
  const cost too_little =
      s->at_root ? ROOT_TOLERANCE * (c->bound - s->first_bound) : USEFUL_SHARE * gap;
  if (s->sweeps < (s->at_root ? FEWEST_ROOT_SWEEPS : FEWEST_SWEEPS)) return;
  if (c->bound - before > too_little) return;
  s->activity = is_in_pass(s) ? BRANCHING : BETWEEN_PASSES;
  if (!is_in_pass(s)) s->proved = s->root_bound = c->bound;
}

static void begin_pass(arc_search *s) {
  consistency *c = &s->consistency;
  c->bound = s->root_bound;
  c->least_cut = FORBIDDEN;
  domains_begin_level(&c->domains);
  s->threshold = s->proved + s->step;
  s->work = 0;
  enter_node(s, true);
}

static void end_pass(arc_search *s) {
  assert(s->consistency.least_cut > limit_of(s));
  s->proved = s->consistency.least_cut < COST_RANGE ? s->consistency.least_cut : FORBIDDEN;
  const double growth = s->last_work ? (double)s->work / (double)s->last_work : 0;
  if (growth < LEAST_WORK_GROWTH) s->step = ceil(s->step * STEP_FACTOR);
  if (growth > MOST_WORK_GROWTH) s->step = ceil(s->step / STEP_FACTOR);
  s->last_work = s->work;
  s->activity = BETWEEN_PASSES;
  debug_log(s->memory->ctx, "soft arcs: a pass of %.3g work ends at log10 bound %.6f",
            (double)s->work, cost_to_log10(&s->task->scale, s->proved));
}

/* Prefers many open neighbours, and then few states. NO_VARIABLE if each has just one. */
static int32_t choose_variable(const arc_search *s) {
  const domains *all = &s->consistency.domains;
  int32_t best = NO_VARIABLE;
  double best_score = -1;
  uint64_t work = 0;
  for (int32_t v = 0; v < s->consistency.problem->variables; v++, work++) {
    if (!all->of[v] || !is_open(all, v)) continue;
    int32_t open = 0;
    for (size_t i = 0; i < all->arcs[v].size; i++, work++)
      open += is_open(all, all->arcs[v].at[i].neighbour);
    const double score = (double)open * open / all->of[v]->count;
    if (score <= best_score) continue;
    best = v;
    best_score = score;
  }
  spend(s->memory->ctx, work);
  return best;
}

static void decide(arc_search *s, choice made, bool taken) {
  s->memory->ctx->report.decisions++;
  consistency_decide(&s->consistency, made.variable, made.place, taken);
  enter_node(s, false);
}

/* Returns false at a leaf. */
static bool branch(arc_search *s) {
  consistency *c = &s->consistency;
  const int32_t v = choose_variable(s);
  if (v == NO_VARIABLE) return false;
  const choice made = {v, c->domains.of[v]->favourite, c->bound};
  PUSH(s->memory, s->path, made);
  domains_begin_level(&c->domains);
  decide(s, made, true);
  return true;
}

static void backtrack(arc_search *s) {
  /* If the sweeps before the first pass have failed, there is no level to undo. */
  if (is_in_pass(s)) domains_undo_level(&s->consistency.domains);
  if (!s->path.size) {
    end_pass(s);
    return;
  }
  const choice made = s->path.at[--s->path.size];
  s->consistency.bound = made.bound;
  decide(s, made, false);
}

/* Returns whether the leaf's assignment is new and within the limit. */
static bool take_leaf(arc_search *s, int32_t *states, cost *c) {
  consistency *own = &s->consistency;
  for (int32_t v = 0; v < own->problem->variables; v++)
    if (own->domains.of[v]) states[v] = own->domains.of[v]->states[0];
  *c = problem_cost(own->problem, states);
  assert(*c >= own->bound);
  s->activity = BACKTRACKING;
  if (*c > limit_of(s)) own->least_cut = least(own->least_cut, *c);
  return s->proved <= *c && *c <= limit_of(s);
}

step arc_search_next(arc_search *s, int32_t *states, cost *c) {
  const context *ctx = s->memory->ctx;
  bool found = false;
  while (!found && s->proved <= s->task->cutoff) {
    if (should_pause(ctx)) return STEP_PAUSED;
    const uint64_t before = ctx->report.work;
    if (s->activity == BETWEEN_PASSES)
      begin_pass(s);
    else if (s->activity == SWEEPING)
      sweep(s);
    else if (s->activity == BACKTRACKING)
      backtrack(s);
    else
      found = !branch(s) && take_leaf(s, states, c);
    s->work += ctx->report.work - before;
  }
  return found ? STEP_MODEL : STEP_DONE;
}

cost arc_search_bound(const arc_search *s) { return s->proved; }
