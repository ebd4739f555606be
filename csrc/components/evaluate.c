/* Evaluates components by depth-first search, on an explicit stack of nodes. In the min-plus
 * semiring a node's budget is handed down to each component in turn, less the bounds of its
 * siblings, and a node that exceeds its budget leaves a bound in the cache instead of a value. In
 * other semirings all bounds stay 0 and nothing prunes. */
#include "components/decomposer.h"

static node *push_node(decomposer *d) {
  if (d->depth == d->nodes.size) PUSH(d->memory, d->nodes, (node){0});
  return &d->nodes.at[d->depth++];
}

static key key_at(const decomposer *d, const component *c) {
  return (key){d->keys.at + c->key, c->key_size, c->hash};
}

void decomposer_return(decomposer *d, checkpoint to) {
  sat_backtrack(d->solver, to.level);
  d->components.size = to.components;
  d->items.size = to.items;
  d->keys.size = to.keys;
}

static void add(decomposer *d, value *sum, const value *term, int32_t domain) {
  if (sum->size)
    d->ring->plus(d->ring, sum, view_of(term), d->shown && !d->shown[domain]);
  else
    value_assign(d->memory, sum, view_of(term));
}

static void raise_bound(node *n, component *c, cost lower) {
  if (lower <= c->lower) return;
  n->total += lower - c->lower;
  c->lower = lower;
}

static void settle(decomposer *d, node *n, component *c, view exact) {
  d->ring->times(d->ring, &n->product, exact);
  if (d->ring->is_min_plus) raise_bound(n, c, exact.at->real);
  c->standing = SOLVED;
}

static void settle_lone(decomposer *d, node *n, component *c) {
  semiring *r = d->ring;
  const int32_t domain = *domains_of(d, c), first = d->formula->domain_starts[domain];
  d->lone_sum.size = 0;
  for (int32_t state = 0; state < domain_size(d->formula, domain); state++) {
    if (!is_live(d, first + state)) continue;
    value_assign(d->memory, &d->lone_term, r->one);
    if (r->times_state) r->times_state(r, &d->lone_term, first + state);
    for (uint32_t i = 0; r->times_cell && i < c->slices; i++) {
      const slice *s = slice_of(d, c, i);
      r->times_cell(r, &d->lone_term, s->weights[state], s->costs[state]);
    }
    add(d, &d->lone_sum, &d->lone_term, domain);
    spend(d->ctx, 30 + 10 * (uint64_t)c->slices);
  }
  settle(d, n, c, view_of(&d->lone_sum));
}

/* Where one model stands for all and all weigh the same, knowing of one is enough. */
static bool settle_flat(decomposer *d, node *n, component *c) {
  semiring *r = d->ring;
  if (c->shown && !r->is_min_plus) return false;
  if (r->times_state && c->slices) return false;
  const int32_t *domains = domains_of(d, c), *starts = d->formula->domain_starts;
  for (uint32_t i = 0; r->times_state && i < c->domains; i++)
    for (int32_t state = starts[domains[i]]; state < starts[domains[i] + 1]; state++)
      if (d->formula->state_costs[state] != d->formula->state_costs[starts[domains[i]]])
        return false;
  for (uint32_t i = 0; r->times_state && i < c->domains; i++)
    r->times_state(r, &n->product, starts[domains[i]]);
  c->standing = SOLVED;
  return true;
}

static void look_up(decomposer *d, node *n, component *c) {
  cached_value known = {.domain = -1};
  if (is_lone(c)) {
    settle_lone(d, n, c);
  } else if (!cache_find(&d->cache, key_at(d, c), &known)) {
    if (d->ring->is_min_plus) raise_bound(n, c, bound_by_domains(d, c));
  } else if (known.value.size) {
    settle(d, n, c, known.value);
  } else {
    raise_bound(n, c, known.lower);
    c->standing = SATISFIABLE;
  }
  c->domain = known.domain;
}

static void split(decomposer *d, node *n, bool witnessed) {
  semiring *r = d->ring;
  n->child = d->components.size;
  components_split(d, n->choice.component);
  value_assign(d->memory, &n->product, r->one);
  for (size_t i = 0; r->times_state && i < d->fixed.size; i++)
    r->times_state(r, &n->product, d->fixed.at[i]);
  for (size_t i = 0; r->times_cell && i < d->constants.size; i++) {
    const slice *s = &d->slices.all.at[d->constants.at[i]];
    r->times_cell(r, &n->product, *s->weights, *s->costs);
  }
  n->total = r->is_min_plus ? n->product.at->real : 0;
  for (size_t i = n->child; i < d->components.size && n->total <= n->limit; i++) {
    component *c = &d->components.at[i];
    look_up(d, n, c);
    if (witnessed && c->standing != SOLVED) c->standing = WITNESSED;
  }
  n->stage = CHECKING;
}

/* The branch has no model. Its parent has one, so what is learned propagates without conflict. */
static void refute(decomposer *d, node *n) {
  solver *s = d->solver;
  n->total = FORBIDDEN;
  n->stage = FAILED;
  if (s->inconsistent) return;
  sat_analyze(s);
  sat_backtrack(s, n->choice.start.level);
  sat_learn(s);
  sat_propagate(s);
  assert(!s->conflict.size);
}

static void begin_branch(decomposer *d, node *n, cost limit) {
  solver *s = d->solver;
  component *c = &d->components.at[n->choice.component];
  decomposer_return(d, n->choice.start);
  const int32_t state = d->items.at[n->choice.next++];
  const bool witnessed = c->standing == WITNESSED && d->witness[n->choice.domain] == state;
  if (c->standing == WITNESSED) c->standing = SATISFIABLE;
  n->limit = limit;
  n->total = FORBIDDEN;
  n->stage = FAILED;
  if (!is_live(d, state)) return;
  if (!s->values[d->state_lits[state]]) sat_decide(s, d->state_lits[state]);
  if (sat_propagate(s))
    split(d, n, witnessed);
  else
    refute(d, n);
}

static cost best_of(const decomposer *d, const node *n) {
  return d->ring->is_min_plus && n->sum.size ? n->sum.at->real : FORBIDDEN;
}

static void enter(decomposer *d, size_t index, cost budget) {
  node *n = push_node(d);
  n->choice = branching_choose(d, index, !d->ring->is_min_plus);
  n->sum.size = 0;
  n->budget = budget;
  n->floor = FORBIDDEN;
  begin_branch(d, n, budget);
}

static void leave(decomposer *d, node *n) {
  component *c = &d->components.at[n->choice.component];
  node *parent = &d->nodes.at[--d->depth - 1];
  decomposer_return(d, n->choice.start);
  if (n->sum.size)
    settle(d, parent, c, view_of(&n->sum));
  else
    raise_bound(parent, c, n->floor);
  c->domain = n->choice.domain;
  cache_store(&d->cache, key_at(d, c), (cached_value){view_of(&n->sum), c->lower, c->domain});
}

static void end_branch(decomposer *d, node *n) {
  if (n->stage == SUCCEEDED)
    add(d, &n->sum, &n->product, n->choice.domain);
  else
    n->floor = least(n->floor, n->total);
  const cost best = best_of(d, n);
  if (n->choice.next == n->choice.end || best <= d->components.at[n->choice.component].lower)
    leave(d, n);
  else
    begin_branch(d, n, least(n->budget, best - 1));
}

static void check_child(decomposer *d, node *n) {
  if (n->child == d->components.size) {
    n->child = n->choice.start.components;
    n->stage = SOLVING;
    return;
  }
  component *c = &d->components.at[n->child];
  if (c->standing == UNCHECKED) {
    const outcome result = probe(d, c);
    if (result == SAT_EXHAUSTED) refute(d, n);
    if (result != SAT_FOUND) return;
    c->standing = WITNESSED;
  }
  n->child++;
}

static void solve_child(decomposer *d, node *n) {
  if (n->child == d->components.size) {
    n->stage = SUCCEEDED;
    return;
  }
  component *c = &d->components.at[n->child];
  if (c->standing == SOLVED || settle_flat(d, n, c)) {
    n->child++;
    return;
  }
  const cost budget = n->limit - (n->total - c->lower);
  if (d->ring->is_min_plus) raise_bound(n, c, bound_by_propagation(d, c, budget));
  if (c->lower <= budget)
    enter(d, n->child, budget);
  else
    cache_store(&d->cache, key_at(d, c), (cached_value){.lower = c->lower, .domain = c->domain});
}

node *decomposer_run(decomposer *d) {
  do {
    node *n = &d->nodes.at[d->depth - 1];
    spend(d->ctx, 10);
    if (n->stage == SUCCEEDED || n->stage == FAILED) {
      if (d->depth == 1) return n;
      end_branch(d, n);
    } else if (n->total > n->limit) {
      d->ctx->report.weight_conflicts++;
      n->stage = FAILED;
    } else if (n->stage == CHECKING) {
      check_child(d, n);
    } else {
      solve_child(d, n);
    }
  } while (!should_pause(d->ctx));
  return NULL;
}

void decomposer_branch(decomposer *d, choice *c, cost limit) {
  node *n = d->nodes.at;
  n->choice = *c;
  c->next++;
  begin_branch(d, n, limit);
}

decomposer *decomposer_new(pool *p, const task *t, semiring *ring, cost limit) {
  const formula *f = t->formula;
  const int32_t states = f->domain_starts[f->domains];
  decomposer *d = NEW(p, decomposer, 1);
  *d = (decomposer){.memory = p, .ctx = t->ctx, .formula = f, .shown = t->shown, .ring = ring};
  node *root = push_node(d);
  *root = (node){.stage = FAILED, .limit = limit, .total = FORBIDDEN};
  d->solver = sat_new(p, t, 0);
  if (!sat_propagate(d->solver)) return d;

  lit *state_lits = RAW(p, lit, states);
  for (int32_t state = 0; state < states; state++)
    state_lits[state] = lit_of(f->state_literals[state]);
  d->state_lits = state_lits;
  d->witness = COPY(p, int32_t, f->domain_starts, f->domains);
  d->estimates = RAW(p, cost, states);
  cache_init(&d->cache, p);
  components_init(d);
  branching_init(d);
  root->choice.start = checkpoint_now(d);
  split(d, root, false);
  return d;
}
