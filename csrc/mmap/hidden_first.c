#include "mmap/hidden_first.h"

#include "andor/rounded_search.h"
#include "eliminate/conditioning.h"

/* Looking for a better order takes a tenth of a second at most, and a small share of the budget. */
static const double ORDERING_WORK = 1e8, ORDERING_SHARE = 0.05;
/* Further trials may shrink the first order by about this factor. */
static const double ORDERING_GAIN = 16;

/* With a unit this small, in bits, rounding is not worth searching around. */
static const double FINE_UNIT_BITS = 0x1p-32;
/* With a coarser unit, the search goes on through the band of rounding error. That may hold any
 * number of ties, so it ends after this many explanations were not wanted. */
enum { MOST_REFUSALS = 1 << 10 };

struct hidden_first {
  pool *search_memory;
  const subproblem *subproblem;
  incumbents *best;
  task task;
  problem *summed;
  rounded_search *search; /* NULL while it is being replaced */
  bool refined;           /* the search was begun again with a finer unit */
  size_t refusals;
  cost least_seen;
  int32_t *row;
};

const order *hidden_order(pool *p, const subproblem *s, double most_cells, const order *hint) {
  const order_rules rules = {.late = s->targets->shown,
                             .give_up = ORDERING_GAIN * most_cells,
                             .without_late = true,
                             .thorough = true,
                             .hint = hint};
  order *o = problem_order(p, s->problem, rules, least(ORDERING_WORK, ORDERING_SHARE * most_cells));
  if (o->total > most_cells || order_largest_bucket(o) > affordable_bucket(p->ctx))
    o->total = INFINITY;
  return o;
}

cost score_explanation(pool *p, const subproblem *s, incumbents *best) {
  assert(!subproblem_has_targets(s));
  const order *o = problem_order(p, s->problem, (order_rules){.thorough = true}, ORDERING_WORK);
  const cutset cut = choose_cutset(p, s->problem, o, affordable_bucket(p->ctx), HOPELESS_CELLS);
  if (cut.cells == INFINITY) context_stop(p->ctx, WME_MEMORY_LIMIT);
  const cost c = sum_by_conditioning(p, s->problem, &cut);
  int32_t *row = RAW(p, int32_t, s->targets->count);
  subproblem_explanation(s, NEW(p, int32_t, s->problem->variables), row);
  incumbents_offer(best, row, c);
  return c;
}

static void begin_search(hidden_first *h) {
  h->search = NULL;
  pool_clear(h->search_memory);
  h->search = rounded_search_new(h->search_memory, &h->task, h->summed, incumbents_limit(h->best));
  h->refusals = 0;
}

hidden_first *hidden_first_new(pool *p, const subproblem *s, const order *o, incumbents *best) {
  assert(o->total < INFINITY);
  hidden_first *h = NEW(p, hidden_first, 1);
  *h = (hidden_first){pool_new(p),
                      s,
                      best,
                      *best->task,
                      problem_view(p, s->problem),
                      .least_seen = FORBIDDEN,
                      .row = RAW(p, int32_t, s->targets->count)};
  h->task.k = (int64_t)incumbents_depth(best);
  problem_follow(h->summed, o);
  for (int32_t i = 0; i < o->count; i++) problem_eliminate(h->summed, o->vertices[i]);
  begin_search(h);
  return h;
}

bool hidden_first_run(hidden_first *h, uint64_t until) {
  for (;;) {
    rounded_search_limit(h->search, incumbents_limit(h->best));
    const int32_t *assignment;
    const step s = rounded_search_next(h->search, until, &assignment);
    if (s != STEP_MODEL) return s == STEP_DONE;
    const cost c = problem_cost(h->summed, assignment);
    subproblem_explanation(h->subproblem, assignment, h->row);
    incumbents_offer(h->best, h->row, c);
    h->least_seen = least(h->least_seen, c);
    if (c < incumbents_limit(h->best)) continue;
    if (rounded_search_unit(h->search) <= FINE_UNIT_BITS || ++h->refusals > MOST_REFUSALS) {
      rounded_search_refuse_last(h->search);
    } else if (!h->refined) {
      h->refined = true;
      begin_search(h);
    }
  }
}

cost hidden_first_least_seen(const hidden_first *h) { return h->least_seen; }

cost hidden_first_bound(const hidden_first *h) {
  return h->search ? rounded_search_bound(h->search) : -INFINITY;
}
