#include "wide/frontier.h"

#include "base/queue.h"
#include "wide/andor.h"

/* Below this much work, a refinement says nothing about how the work grows. */
enum { TRIVIAL_WORK = 20000 };

/* All assignments that follow `states` before `node` and have `state` there. */
typedef struct lead {
  const int32_t *states; /* its own best ones once it is solved; until then its parent's */
  int32_t node, state;
  cost parent_cost;
  cost outside; /* of all but the nodes below; NaN when the core's bound has changed */
  cost step;
  uint64_t last_work;
} lead;

struct frontier {
  pool *memory, *search_memory;
  const task *task;
  const core *core;
  andor *andor;
  VECTOR(lead) leads;
  queue open, solved;

  queued taken; /* its successors are still to be listed; the key is FORBIDDEN for none */
  queued refining;
  cost horizon, optimum;
  uint64_t work;
  const int32_t *suggestion;
  cost suggestion_cost;

  int32_t *states;
  cost *costs, *below;
};

static void add_lead(frontier *f, lead l, cost key) {
  const size_t index = f->leads.size;
  PUSH(f->memory, f->leads, l);
  queue_push(f->memory, &f->open, (queued){key, (int64_t)index, index});
}

frontier *frontier_new(pool *p, const task *t, const core *c, cost known) {
  frontier *f = RAW(p, frontier, 1);
  *f = (frontier){
      .memory = p,
      .search_memory = pool_new(p),
      .task = t,
      .core = c,
      .taken.key = FORBIDDEN,
      .refining.key = FORBIDDEN,
      .optimum = FORBIDDEN,
      .suggestion_cost = FORBIDDEN,
      .states = NEW(p, int32_t, c->nodes),
      .costs = RAW(p, cost, c->problem->starts[c->nodes]),
      .below = RAW(p, cost, c->nodes + 1),
  };
  const lead everything = {f->states, .outside = c->floor, .step = ceil(t->formula->per_bit / 2)};
  add_lead(f, everything, greatest(known, c->floor));
  return f;
}

void frontier_forget(frontier *f) {
  if (f->refining.key < FORBIDDEN) queue_push(f->memory, &f->open, f->refining);
  f->refining.key = FORBIDDEN;
  pool_clear(f->search_memory);
  f->andor = NULL;
  for (size_t i = 0; i < f->leads.size; i++) f->leads.at[i].outside = NAN;
}

void frontier_suggest(frontier *f, const int32_t *states, cost c) {
  f->suggestion = COPY(f->memory, int32_t, states, f->core->nodes);
  f->suggestion_cost = c;
}

/* Fills `costs` and `below` (the terms from each node on) for the nodes from `first` to `end`. */
static void weigh(frontier *f, const int32_t *states, int32_t first, int32_t end) {
  const int32_t *starts = f->core->problem->starts;
  for (int32_t n = 0; n < f->core->nodes; n++) f->states[n] = states[n];
  f->below[end] = 0;
  for (int32_t n = end; n-- > first;) {
    core_costs(f->core, n, f->states, f->costs + starts[n]);
    f->below[n] = f->below[n + 1] + f->costs[starts[n] + states[n]];
  }
  spend(f->task->ctx, 100 * (uint64_t)(end - first) + (uint64_t)f->core->nodes);
}

static cost outside_cost(const frontier *f, cost parent_cost, int32_t node, int32_t state) {
  const cost subtree = f->below[node] - f->below[f->core->end[node]];
  return parent_cost - subtree + f->costs[f->core->problem->starts[node] + state];
}

static void list_successors(frontier *f) {
  const lead parent = f->leads.at[f->taken.item];
  const cost c = f->taken.key;
  weigh(f, parent.states, parent.node + 1, f->core->nodes);
  for (int32_t n = parent.node + 1; n < f->core->nodes; n++)
    for (int32_t s = 0; s < f->core->problem->sizes[n]; s++) {
      const cost outside = outside_cost(f, c, n, s);
      if (s == parent.states[n] || outside > f->task->cutoff) continue;
      add_lead(f, (lead){parent.states, n, s, c, outside, f->leads.at[0].step, 0},
               greatest(c, outside));
    }
  f->taken.key = FORBIDDEN;
}

static void mark_solved(frontier *f, const int32_t *states, cost c) {
  f->leads.at[f->refining.item].states = states;
  queue_push(f->memory, &f->solved, (queued){c, f->refining.tie, f->refining.item});
  f->suggestion_cost = FORBIDDEN;
  f->optimum = least(f->optimum, c);
  report_model(f->task, c);
}

static void conclude(frontier *f, cost c) {
  lead *l = &f->leads.at[f->refining.item];
  if (c < f->horizon) {
    const int32_t *states = andor_solution(f->andor, c - l->outside);
    mark_solved(f, COPY(f->memory, int32_t, states, f->core->nodes), c);
  } else if (c >= f->suggestion_cost && c < FORBIDDEN) {
    mark_solved(f, f->suggestion, f->suggestion_cost);
  } else if (c <= f->task->cutoff) {
    if (f->work < TRIVIAL_WORK || f->work < 2 * l->last_work) l->step = least(2 * l->step, 0x1p50);
    if (l->last_work >= TRIVIAL_WORK && f->work > 6 * l->last_work) l->step = ceil(l->step / 2);
    l->last_work = f->work;
    queue_push(f->memory, &f->open, (queued){c, f->refining.tie, f->refining.item});
  }
  f->refining.key = FORBIDDEN;
}

static void begin_refining(frontier *f, cost limit) {
  if (!f->andor) f->andor = andor_new(f->search_memory, f->core);
  f->refining = queue_pop(&f->open);
  lead *l = &f->leads.at[f->refining.item];
  if (isnan(l->outside)) {
    weigh(f, l->states, l->node, f->core->end[l->node]);
    l->outside = outside_cost(f, l->parent_cost, l->node, l->state);
  }
  /* Later ranks will ask for a little more than this one; one search can serve several. */
  if (f->optimum < limit && f->task->k > 2) limit += floor((limit - f->optimum) / 2);
  f->horizon = least(least(f->refining.key + l->step, limit),
                     least(f->suggestion_cost, f->task->cutoff + 1));
  f->work = 0;
  if (greatest(l->outside, f->refining.key) >= f->horizon)
    conclude(f, greatest(l->outside, f->refining.key));
  else
    andor_begin(f->andor, l->states, l->node, l->state, f->horizon - l->outside);
}

bool frontier_settle(frontier *f, cost limit, uint64_t until) {
  const uint64_t *clock = &f->task->ctx->report.work;
  if (f->taken.key < limit) list_successors(f);
  for (;;) {
    if (f->refining.key < FORBIDDEN) {
      const uint64_t before = *clock;
      cost value;
      const bool finished = andor_run(f->andor, until, &value);
      f->work += *clock - before;
      if (!finished) return false;
      conclude(f, f->leads.at[f->refining.item].outside + value);
    }
    const cost wanted = least(limit, queue_least(&f->solved));
    if (queue_least(&f->open) >= wanted) return true;
    report_bound(f->task, queue_least(&f->open));
    begin_refining(f, wanted);
  }
}

const int32_t *frontier_take(frontier *f, cost limit, cost *c) {
  if (queue_least(&f->solved) >= limit) return NULL;
  const queued next = queue_pop(&f->solved);
  /* After a stop several are taken with no listing between; the first bounds them all. */
  if (f->taken.key == FORBIDDEN) f->taken = next;
  *c = next.key;
  return f->leads.at[next.item].states;
}

cost frontier_least(const frontier *f) {
  return least(least(f->taken.key, f->refining.key),
               least(queue_least(&f->open), queue_least(&f->solved)));
}
