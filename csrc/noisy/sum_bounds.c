#include "noisy/sum_bounds.h"

#include <string.h>

#include "noisy/branching.h"
#include "noisy/cause_search.h"

/* The whole is bounded from scratch, and a part only mends what its parent left. */
enum { FIRST_PASSES = 20, LATER_PASSES = 3 };
/* Finding an assignment and offering its neighbours takes about this much work for each cause of
 * each effect, and for each variable. */
static const double WORK_PER_INFLUENCE = 150, WORK_PER_VARIABLE = 100;

/* Some assignments: those of the parent in which a state holds, or those in which it does not. */
typedef struct part {
  const struct part *parent; /* NULL for the whole */
  bool holds;                /* of the state that the parent was split on */
  split split;
  double *contacts;
} part;

typedef struct partition {
  pool *memory;
  linear_bound *linear;
  double *stakes;
  heap parts;    /* by bound */
  cost finished; /* the total of the parts that are single assignments */
} partition;

static void select_states(linear_bound *b, const part *selected) {
  const problem *pr = b->problem->problem;
  for (int32_t s = 0; s < pr->starts[pr->variables]; s++) b->live[s] = pr->unary[s] < FORBIDDEN;
  for (const part *at = selected; at->parent; at = at->parent) {
    const split by = at->parent->split;
    for (int32_t s = pr->starts[by.variable]; s < pr->starts[by.variable + 1]; s++)
      b->live[s] &= (s == by.state) == at->holds;
    spend(pr->memory->ctx, 10);
  }
  spend(pr->memory->ctx, (uint64_t)pr->starts[pr->variables]);
}

static void add_part(partition *all, const part *parent, bool holds) {
  linear_bound *b = all->linear;
  const size_t count = b->problem->effects.size;
  part *added = COPY(all->memory, part, (&(part){parent, .holds = holds}), 1);
  select_states(b, added);
  if (parent) memcpy(b->contacts, parent->contacts, count * sizeof *b->contacts);
  linear_bound_prepare(b);
  for (int pass = 0; pass < (parent ? LATER_PASSES : FIRST_PASSES); pass++)
    linear_bound_improve(b, 1);
  const cost bound = linear_bound_value(b, SUM);
  if (bound == FORBIDDEN) return;
  added->split = choose_split(b, 1, all->stakes);
  if (added->split.variable == NO_VARIABLE) {
    all->finished = cost_of_sum(all->finished, bound);
    return;
  }
  added->contacts = COPY(all->memory, double, b->contacts, count);
  heap_push(all->memory, &all->parts, (heap_entry){bound, 0, (size_t)(uintptr_t)added});
}

cost total_from_above(pool *parent, const causal_problem *cp, double work) {
  pool *p = pool_new(parent);
  const double until = (double)p->ctx->report.work + work;
  partition all = {p, linear_bound_new(p, cp),
                   RAW(p, double, cp->problem->starts[cp->problem->variables]),
                   .finished = FORBIDDEN};
  add_part(&all, NULL, false);
  const cost first = least(all.finished, heap_least_key(&all.parts));
  while (all.parts.size && (double)p->ctx->report.work < until) {
    const part *heaviest = (const part *)(uintptr_t)heap_pop(&all.parts).item;
    add_part(&all, heaviest, true);
    add_part(&all, heaviest, false);
    pool_release(p, heaviest->contacts);
  }
  cost total = all.finished;
  for (size_t i = 0; i < all.parts.size; i++) total = cost_of_sum(total, all.parts.at[i].key);
  pool_free(p);
  return greatest(first, total);
}

cost total_from_below(pool *parent, const causal_problem *cp, double work) {
  pool *p = pool_new(parent);
  double work_per_assignment = WORK_PER_VARIABLE * (double)(1 + cp->variables.size);
  for (size_t i = 0; i < cp->effects.size; i++)
    work_per_assignment += WORK_PER_INFLUENCE * (double)cp->effects.at[i].causes.size;
  const task any = {p->ctx, .scale = IN_BITS, .log10_mass = INFINITY, .cutoff = NO_CUTOFF,
                    .silent = true};
  incumbents *best = incumbents_new(p, &any, (int32_t)cp->variables.size);
  incumbents_expect(best, 1 + (size_t)(work / work_per_assignment));
  cause_search_run(cause_search_new(p, cp, best), p->ctx->report.work + (uint64_t)work);
  cost total = FORBIDDEN;
  for (cost c; incumbents_take(best, &c);) total = cost_of_sum(total, c);
  pool_free(p);
  return total;
}
