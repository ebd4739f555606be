#include "mmap/local_search.h"

#include <string.h>

#include "andor/rounded_search.h"
#include "base/hash.h"
#include "eliminate/conditioning.h"
#include "mmap/hidden_first.h"

/* The first look for a full assignment takes about 30 ms, and each later one twice as long. */
static const double FIRST_START_WORK = 3e7;
/* A step may take this many cells for each that scoring one explanation takes, and a few more. */
static const double CELLS_PER_SCORING_CELL = 3, FREE_CELLS = 1 << 17;
/* After a sweep that found nothing, steps may take this many times more. */
static const double EFFORT_GROWTH = 3;
/* A step that has summed its hidden variables searches for no longer than this many times as long.
 */
static const double SEARCH_WORK_PER_CELL = 20;

/* The first step frees this many targets. Later ones free more while that stays within the budget.
 */
enum { FIRST_FREED = 4 };

struct local_search {
  pool *memory, *step_memory;
  const subproblem *whole;
  incumbents *best;
  /* The best one under the task's threshold, to climb from while `best` is empty. */
  incumbents *below;

  double start_work;
  int32_t *start; /* the explanation to begin from while there is no incumbent; or NULL */
  const order *scoring_order;
  double most_cells;

  int32_t freed; /* how many targets a step frees */
  bool *covered; /* by variable: freed in this sweep */
  uint64_t steps, accepted_before_sweep;
  int32_t idle_sweeps;
};

local_search *local_search_new(pool *p, const subproblem *whole, incumbents *best) {
  local_search *s = NEW(p, local_search, 1);
  task *any = COPY(p, task, best->task, 1);
  any->silent = true;
  any->cutoff = NO_CUTOFF;
  any->log10_mass = INFINITY;
  incumbents *below = incumbents_new(p, any, whole->targets->count);
  incumbents_expect(below, 1);
  *s = (local_search){p,
                      pool_new(p),
                      whole,
                      best,
                      below,
                      .start_work = scaled(p->ctx, FIRST_START_WORK, 1),
                      .freed = FIRST_FREED,
                      .covered = NEW(p, bool, whole->problem->variables)};
  return s;
}

int32_t local_search_idle_sweeps(const local_search *s) { return s->idle_sweeps; }

/* The list that a step offers to. */
static incumbents *list_of(const local_search *s) {
  return s->best->best_cost == FORBIDDEN && s->best->task->cutoff < NO_CUTOFF ? s->below : s->best;
}

static uint64_t accepted(const local_search *s) { return s->best->accepted + s->below->accepted; }

static void find_start(local_search *s) {
  task t = *s->best->task;
  t.k = 1;
  rounded_search *search = rounded_search_new(s->step_memory, &t, s->whole->problem, FORBIDDEN);
  const int32_t *assignment;
  const uint64_t until = t.ctx->report.work + (uint64_t)s->start_work;
  s->start_work = least(2 * s->start_work, HOPELESS_CELLS);
  if (rounded_search_next(search, until, &assignment) != STEP_MODEL) {
    s->idle_sweeps++;
    return;
  }
  s->start = RAW(s->memory, int32_t, s->whole->targets->count);
  subproblem_explanation(s->whole, assignment, s->start);
}

/* Fixes the targets at the best explanation, but for those marked in `is_free`, which may be NULL.
 */
static const subproblem *neighbourhood(local_search *s, pool *p, const bool *is_free) {
  const targets *all = s->whole->targets;
  const int32_t *row = list_of(s)->best_cost < FORBIDDEN ? list_of(s)->best : s->start;
  cost *unary = subproblem_unary(p, s->whole);
  for (int32_t i = 0; i < all->count; i++)
    if (!is_free || !is_free[all->variables[i]])
      problem_fix(s->whole->problem, unary, all->variables[i], row[i]);
  return subproblem_restrict(p, s->whole, unary);
}

static void solve(local_search *s, const subproblem *part, const order *o) {
  hidden_first *h = hidden_first_new(s->step_memory, part, o, list_of(s));
  const double work = SEARCH_WORK_PER_CELL * (o->total + FREE_CELLS);
  hidden_first_run(h, s->memory->ctx->report.work + (uint64_t)work);
}

/* Scores the first explanation, and learns from that what a step will cost. */
static void score_start(local_search *s) {
  context *ctx = s->memory->ctx;
  const subproblem *single = neighbourhood(s, s->step_memory, NULL);
  const order *o = hidden_order(s->memory, single, HOPELESS_CELLS, NULL);
  debug_log(ctx, "local search: scoring an explanation takes %.3g cells", o->total);
  if (o->total < INFINITY)
    solve(s, single, o);
  else
    score_explanation(s->step_memory, single, list_of(s));
  s->scoring_order = o;
  s->most_cells =
      least(CELLS_PER_SCORING_CELL * o->total + scaled(ctx, FREE_CELLS, 8), HOPELESS_CELLS);
}

/* A target that this sweep has not freed, or NO_VARIABLE. */
static int32_t uncovered_target(const local_search *s) {
  const targets *all = s->whole->targets;
  for (int32_t i = 0; i < all->count; i++) {
    const int32_t v = all->variables[(scramble(s->steps) + (uint64_t)i) % (uint64_t)all->count];
    if (!s->covered[v] && !s->whole->problem->gone[v]) return v;
  }
  return NO_VARIABLE;
}

/* Marks the targets nearest to a seed, by a breadth-first search with random lengths. Where its
 * component has too few, it goes on from another seed. */
static bool *choose_free(local_search *s, bool *covered_before) {
  pool *p = s->step_memory;
  problem *pr = s->whole->problem;
  bool *is_free = NEW(p, bool, pr->variables), *reached = NEW(p, bool, pr->variables);
  memcpy(covered_before, s->covered, (size_t)pr->variables);
  heap nearest = {0};
  for (int32_t count = 0; count < s->freed;) {
    if (!nearest.size) {
      const int32_t seed = uncovered_target(s);
      if (seed == NO_VARIABLE) break;
      reached[seed] = true;
      heap_push(p, &nearest, (heap_entry){0, seed, (size_t)seed});
    }
    const heap_entry next = heap_pop(&nearest);
    const int32_t v = (int32_t)next.item;
    if (s->whole->targets->shown[v]) {
      is_free[v] = s->covered[v] = true;
      count++;
    }
    problem_terms(pr, v, false);
    for (size_t t = 0; t < pr->terms.size; t++)
      for (int32_t j = 0; j < pr->terms.at[t]->arity; j++) {
        const int32_t u = pr->terms.at[t]->scope[j];
        spend(p->ctx, 20);
        if (reached[u]) continue;
        reached[u] = true;
        heap_push(p, &nearest,
                  (heap_entry){next.key + 1 + scatter(s->steps << 32 | (uint32_t)u), u, (size_t)u});
      }
  }
  return is_free;
}

static void end_sweep(local_search *s) {
  const bool idle = accepted(s) == s->accepted_before_sweep;
  s->idle_sweeps = idle ? s->idle_sweeps + 1 : 0;
  if (idle) s->most_cells = least(EFFORT_GROWTH * s->most_cells, HOPELESS_CELLS);
  s->accepted_before_sweep = accepted(s);
  memset(s->covered, 0, (size_t)s->whole->problem->variables);
  debug_log(s->memory->ctx,
            "local search: sweep ended with %d targets free at a time, best log10 weight %.6f",
            s->freed, -list_of(s)->best_cost / LOG2_10);
}

static void improve(local_search *s) {
  const int32_t variables = s->whole->problem->variables;
  bool *covered_before = RAW(s->step_memory, bool, variables);
  const subproblem *part = neighbourhood(s, s->step_memory, choose_free(s, covered_before));
  const order *o = hidden_order(s->step_memory, part, s->most_cells, s->scoring_order);
  if (o->total == INFINITY) o = hidden_order(s->step_memory, part, s->most_cells, NULL);
  if (o->total < INFINITY) {
    solve(s, part, o);
    if (o->total < s->most_cells / 2 && s->freed < s->whole->targets->count)
      s->freed += 1 + s->freed / 2;
  } else if (s->freed > 1) {
    memcpy(s->covered, covered_before, (size_t)variables);
    s->freed -= 1 + s->freed / 3;
  }
  if (uncovered_target(s) == NO_VARIABLE) end_sweep(s);
}

static void take_step(void *argument) {
  local_search *s = argument;
  if (!s->start && s->best->best_cost == FORBIDDEN)
    find_start(s);
  else if (!s->scoring_order)
    score_start(s);
  else
    improve(s);
  if (list_of(s) == s->below) incumbents_offer(s->best, s->below->best, s->below->best_cost);
}

void local_search_step(local_search *s) {
  s->steps++;
  if (!context_try(s->memory->ctx, 1, take_step, s)) {
    s->idle_sweeps++;
    s->most_cells /= EFFORT_GROWTH;
  }
  pool_clear(s->step_memory);
}
