#include "noisy/cause_search.h"

#include "noisy/branching.h"
#include "noisy/moves.h"

/* The root cools down over many passes, and any other node only mends what its parent left. The
 * temperatures are in bits. */
enum { ROOT_PASSES = 30, NODE_PASSES = 4, MINIATURE_ROOT_PASSES = 2 };

static const double ROOT_TEMPERATURE = 2, NODE_TEMPERATURE = 0.4, BRANCHING_TEMPERATURE = 1;
/* Climbing from the bound's own best assignment gets this share of the work. */
static const double CLIMBING_SHARE = 0.05;
/* A state that is no better than a rival, but for this share of its cost and of a bit, is
 * dominated. */
static const double ROUNDING_SHARE = 0x1p-46;

/* The second branch of a node, which is still to be searched. */
typedef struct fork {
  int32_t state; /* the one that it rules out */
  cost bound;
  size_t trail_size, saved_size;
} fork;

typedef struct saved_contact {
  size_t effect;
  double contact;
} saved_contact;

struct cause_search {
  pool *memory;
  const causal_problem *problem;
  incumbents *best;
  linear_bound *linear;
  moves *moves;
  int32_t *assignment, *row;
  double *stakes;

  cost node_bound; /* of the node at hand; forbidden between nodes */
  ints trail;      /* the states that are ruled out */
  VECTOR(fork) forks;
  VECTOR(saved_contact) saved; /* the points of contact that each fork begins with */
  uint64_t nodes;
  double node_work, climbing_work;

  heap unvisited; /* the places of the incumbents that have not offered their neighbours, by cost */
  cost visiting;  /* the cost of the one that is doing so; forbidden if none is */
};

cause_search *cause_search_new(pool *p, const causal_problem *cp, incumbents *best) {
  assert(!best->held.size && best->width == cp->variables.size);
  const problem *pr = cp->problem;
  cause_search *s = NEW(p, cause_search, 1);
  *s = (cause_search){p,
                      cp,
                      best,
                      linear_bound_new(p, cp),
                      moves_new(p, cp),
                      .assignment = NEW(p, int32_t, pr->variables),
                      .row = RAW(p, int32_t, best->width),
                      .stakes = RAW(p, double, pr->starts[pr->variables]),
                      .node_bound = -INFINITY,
                      .visiting = FORBIDDEN};
  RESERVE(p, s->trail, (size_t)pr->starts[pr->variables]);
  /* The neighbours of the delivered assignments were offered under a lower limit. */
  for (size_t place = 0; place < best->rows.size; place += best->width)
    heap_push(p, &s->unvisited, (heap_entry){-INFINITY, (int64_t)place, place});
  return s;
}

/* ---- Neighbours ---- */

static void offer(cause_search *s, cost c) {
  if (c >= incumbents_limit(s->best)) return;
  for (size_t i = 0; i < s->best->width; i++)
    s->row[i] = s->assignment[s->problem->variables.at[i]];
  RESERVE(s->memory, s->unvisited, 1);
  const size_t place = incumbents_offer(s->best, s->row, c);
  if (place != NOT_HELD)
    heap_push(s->memory, &s->unvisited, (heap_entry){c, (int64_t)s->best->accepted, place});
}

static void visit(cause_search *s) {
  const problem *pr = s->problem->problem;
  const ints *variables = &s->problem->variables;
  const heap_entry next = heap_pop(&s->unvisited);
  if (next.key >= incumbents_limit(s->best)) return;
  s->visiting = next.key;
  for (size_t i = 0; i < variables->size; i++)
    s->assignment[variables->at[i]] = s->best->rows.at[next.item + i];
  const cost own = assignment_cost(s->moves, s->assignment);
  const cost *changes = move_costs(s->moves, s->assignment);
  for (const int32_t *v = variables->at; v < variables->at + variables->size; v++) {
    const int32_t original = s->assignment[*v];
    for (int32_t state = 0; state < pr->sizes[*v]; state++) {
      const cost change = changes[pr->starts[*v] + state];
      if (state == original || own + change >= incumbents_limit(s->best)) continue;
      s->assignment[*v] = state;
      /* A fall from a huge cost would leave few of the digits. */
      offer(s, change < 0 ? assignment_cost(s->moves, s->assignment) : own + change);
    }
    s->assignment[*v] = original;
  }
  s->visiting = FORBIDDEN;
}

/* ---- Branch and bound ---- */

static void rule_out(cause_search *s, int32_t state) {
  if (!s->linear->live[state]) return;
  s->linear->live[state] = false;
  s->linear->scores[state] = FORBIDDEN;
  s->trail.at[s->trail.size++] = state;
}

/* The state with the least assured cost, and among equals the one with the most to hope for. */
static int32_t surest_state(const linear_bound *b, int32_t first, int32_t size, cost *rounding) {
  int32_t surest = first + cheapest_state(b->assured + first, size);
  const cost least_assured = b->assured[surest];
  *rounding = ROUNDING_SHARE * (1 + fabs(least_assured));
  for (int32_t state = first; state < first + size; state++)
    if (b->assured[state] <= least_assured + *rounding && b->hopeful[state] < b->hopeful[surest])
      surest = state;
  return surest;
}

/* Ties are dropped too, or equal priors would leave countless assignments to tell apart. */
static void drop_dominated(cause_search *s) {
  linear_bound *b = s->linear;
  const problem *pr = s->problem->problem;
  const ints *variables = &s->problem->variables;
  for (const int32_t *v = variables->at; v < variables->at + variables->size; v++) {
    if (b->fixed[*v] >= 0) continue;
    cost rounding;
    const int32_t rival = surest_state(b, pr->starts[*v], pr->sizes[*v], &rounding);
    if (b->assured[rival] == FORBIDDEN) continue;
    for (int32_t state = pr->starts[*v]; state < pr->starts[*v + 1]; state++)
      if (state != rival && b->hopeful[state] >= b->assured[rival] - rounding) rule_out(s, state);
  }
  linear_bound_drop_arcs(b);
}

/* Returns the linear bound, which may be weaker than the one that the node has inherited. */
static cost tighten(cause_search *s) {
  const int passes =
      s->nodes ? NODE_PASSES : (int)scaled(s->memory->ctx, ROOT_PASSES, MINIATURE_ROOT_PASSES);
  const double first = s->nodes ? NODE_TEMPERATURE : ROOT_TEMPERATURE;
  cost bound = -INFINITY;
  for (int pass = 1; pass <= passes && s->node_bound < incumbents_limit(s->best); pass++) {
    linear_bound_improve(s->linear, first * pow(NODE_TEMPERATURE / first, (double)pass / passes));
    bound = linear_bound_value(s->linear, MINIMISE);
    s->node_bound = greatest(s->node_bound, bound);
  }
  return bound;
}

/* Takes the best state of each variable, and rules out those that alone would pass the limit. */
static void use_scores(cause_search *s, cost bound) {
  const problem *pr = s->problem->problem;
  const ints *variables = &s->problem->variables;
  const cost slack = incumbents_limit(s->best) - bound;
  for (const int32_t *v = variables->at; v < variables->at + variables->size; v++) {
    const cost *scores = s->linear->scores + pr->starts[*v];
    const int32_t best = s->assignment[*v] = cheapest_state(scores, pr->sizes[*v]);
    for (int32_t state = 0; state < pr->sizes[*v]; state++)
      if (scores[state] - scores[best] >= slack) rule_out(s, pr->starts[*v] + state);
  }
  spend(s->memory->ctx, 10 * variables->size);
}

static void try_climbing(cause_search *s) {
  if (s->best->best_cost < FORBIDDEN && s->climbing_work > CLIMBING_SHARE * s->node_work) return;
  const uint64_t before = s->memory->ctx->report.work;
  offer(s, climb(s->moves, s->assignment));
  s->climbing_work += (double)(s->memory->ctx->report.work - before);
}

/* Goes on to the first branch. */
static void branch(cause_search *s, split chosen, cost bound) {
  const linear_bound *b = s->linear;
  const cost margin = linear_bound_margin(b, chosen.variable, chosen.state);
  PUSH(s->memory, s->forks,
       (fork){chosen.state, greatest(s->node_bound, bound - least(margin, 0)), s->trail.size,
              s->saved.size});
  for (const tangent *t = b->tangents.at; t < b->tangents.at + b->tangents.size; t++)
    PUSH(s->memory, s->saved, (saved_contact){t->effect, b->contacts[t->effect]});
  const int32_t *starts = s->problem->problem->starts;
  for (int32_t state = starts[chosen.variable]; state < starts[chosen.variable + 1]; state++)
    if (state != chosen.state) rule_out(s, state);
  s->node_bound = greatest(s->node_bound, bound + greatest(margin, 0));
}

static void search_node(cause_search *s) {
  s->memory->ctx->report.decisions++;
  linear_bound_prepare(s->linear);
  drop_dominated(s);
  const cost bound = tighten(s);
  s->nodes++;
  if (s->node_bound >= incumbents_limit(s->best)) return;
  use_scores(s, bound);
  const split chosen = choose_split(s->linear, BRANCHING_TEMPERATURE, s->stakes);
  if (chosen.variable == NO_VARIABLE) {
    offer(s, assignment_cost(s->moves, s->assignment));
    s->node_bound = FORBIDDEN;
  } else {
    try_climbing(s);
    branch(s, chosen, bound);
  }
}

static void backtrack(cause_search *s) {
  const fork f = s->forks.at[--s->forks.size];
  while (s->trail.size > f.trail_size) s->linear->live[s->trail.at[--s->trail.size]] = true;
  while (s->saved.size > f.saved_size) {
    const saved_contact saved = s->saved.at[--s->saved.size];
    s->linear->contacts[saved.effect] = saved.contact;
  }
  rule_out(s, f.state);
  s->node_bound = f.bound;
}

bool cause_search_run(cause_search *s, uint64_t until) {
  context *ctx = s->memory->ctx;
  ctx->report.bound = "linear";
  while (ctx->report.work < until) {
    const uint64_t before = ctx->report.work;
    spend(ctx, 20);
    if (s->unvisited.size) {
      visit(s);
    } else if (s->node_bound < incumbents_limit(s->best)) {
      search_node(s);
      s->node_work += (double)(ctx->report.work - before);
    } else if (s->forks.size) {
      backtrack(s);
    } else {
      return true;
    }
  }
  return false;
}

cost cause_search_bound(const cause_search *s) {
  cost bound = least(s->node_bound, least(s->visiting, heap_least_key(&s->unvisited)));
  for (size_t i = 0; i < s->forks.size; i++) bound = least(bound, s->forks.at[i].bound);
  return bound;
}
