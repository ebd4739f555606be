/* Which domain to branch on. A tree decomposition puts domains in groups that must be fixed in
 * turn for the component to fall apart (Huang and Darwiche 2003); within the first group, the
 * domain in the most constraints and recent conflicts wins (VSADS; Sang, Beame and Kautz 2005). */
#include "components/decomposer.h"
#include "order/order.h"

/* A longer clause would make the order hopeless, and is soon satisfied anyway. */
enum { LONGEST_CLIQUE = 100 };
/* Working along a thin component from its end would take quadratic time, so it is cut in two. */
enum { THIN_WIDTH = 12, SHORTEST_CUT = 8, MOST_CUT_STATES = 16 };
/* The order only guides the search, so it gets 20 ms at most. */
static const double MOST_ORDERING_WORK = 2e7;
/* How many constraints a part in the latest conflict is worth. */
static const double ACTIVITY_WEIGHT = 2;

/* Puts in `scope` the open domains of constraint `i`: clauses count first, then slices. */
static void read_scope(decomposer *d, const component *c, uint32_t i, ints *scope) {
  const formula *f = d->formula;
  scope->size = 0;
  if (i >= c->clauses) {
    const slice *s = slice_of(d, c, i - c->clauses);
    for (int32_t j = 0; j < s->arity; j++) PUSH(d->memory, *scope, s->scope[j]);
    return;
  }
  const int32_t clause = clauses_of(d, c)[i];
  for (int64_t j = f->clause_starts[clause]; j < f->clause_starts[clause + 1]; j++) {
    const int8_t truth = d->solver->values[lit_of(f->clause_literals[j])];
    if (!truth) PUSH(d->memory, *scope, literal_domain(f, f->clause_literals[j]));
    if (truth <= 0) continue;
    scope->size = 0;
    return;
  }
}

static graph residual_graph(decomposer *d, pool *p) {
  const formula *f = d->formula;
  const component *all = d->components.at;
  int32_t *sizes = RAW(p, int32_t, f->domains);
  uint32_t *last_seen = NEW(p, uint32_t, f->domains);
  for (int32_t domain = 0; domain < f->domains; domain++) sizes[domain] = domain_size(f, domain);
  graph g = {.vertices = f->domains, .sizes = sizes};
  for (uint32_t i = 0; i < all->clauses + all->slices; i++) {
    read_scope(d, all, i, &d->scope);
    spend(d->ctx, 20 + 5 * d->scope.size);
    int32_t *members = d->scope.at, count = 0;
    for (size_t j = 0; j < d->scope.size; j++)
      if (last_seen[members[j]] <= i) last_seen[members[count++] = members[j]] = i + 1;
    if (count > 1 && count <= LONGEST_CLIQUE) graph_connect(p, &g, members, count);
  }
  return g;
}

void branching_init(decomposer *d) {
  const int32_t count = d->formula->domains;
  d->rank = RAW(d->memory, int32_t, count);
  d->group = RAW(d->memory, int32_t, count);
  d->scores = RAW(d->memory, double, count);
  pool *scratch = pool_new(d->memory);
  const graph g = residual_graph(d, scratch);
  const order *o = orderer_improve(orderer_new(scratch, &g, (order_rules){0}), MOST_ORDERING_WORK);
  const int32_t *parent = order_tree(scratch, &g, o);
  d->width = o->width;
  debug_log(d->ctx, "components: branching along a tree decomposition of width %d", o->width);
  for (int32_t rank = 0; rank < count; rank++) {
    const int32_t position = count - 1 - rank, domain = o->vertices[position];
    const int32_t above = parent[domain];
    d->items.at[rank] = domain;
    d->rank[domain] = rank;
    /* A domain joins its parent's group if its bag holds all of the parent's. */
    const bool joins =
        above >= 0 && o->cells[position] >= o->cells[count - 1 - d->rank[above]] * g.sizes[domain];
    d->group[domain] = joins ? d->group[above] : rank;
  }
  pool_free(scratch);
}

/* A domain of a small cut near the middle of the component, or -1. */
static int32_t halving_domain(decomposer *d, const component *c) {
  const int32_t *domains = domains_of(d, c);
  /* A round number, so that the cut stays put while its domains are fixed. */
  int32_t middle = d->rank[domains[c->domains - c->domains / 4]];
  while ((middle & (middle - 1)) > d->rank[domains[c->domains / 4]]) middle &= middle - 1;
  for (uint32_t i = 0; i < c->domains; i++) d->scores[domains[i]] = 0;
  int32_t found = -1;
  double states = 1;
  for (uint32_t i = 0; i < c->clauses + c->slices; i++) {
    read_scope(d, c, i, &d->scope);
    bool below = false;
    for (size_t j = 0; j < d->scope.size; j++) below |= d->rank[d->scope.at[j]] >= middle;
    for (size_t j = 0; below && j < d->scope.size; j++) {
      const int32_t domain = d->scope.at[j];
      if (d->rank[domain] >= middle || d->scores[domain]++) continue;
      if ((states *= domain_size(d->formula, domain)) > MOST_CUT_STATES) return -1;
      found = domain;
    }
  }
  return found;
}

static void score_domains(decomposer *d, const component *c) {
  const solver *s = d->solver;
  const int32_t *domains = domains_of(d, c);
  for (uint32_t i = 0; i < c->domains; i++) {
    const int32_t variable = lit_var(d->state_lits[first_live(d, domains[i])]);
    d->scores[domains[i]] = s->conflicts ? ACTIVITY_WEIGHT * s->activity[variable] / s->bump : 0;
  }
  for (uint32_t i = 0; i < c->clauses + c->slices; i++) {
    read_scope(d, c, i, &d->scope);
    for (size_t j = 0; d->scope.size > 1 && j < d->scope.size; j++) d->scores[d->scope.at[j]]++;
  }
  spend(d->ctx, 15 * ((uint64_t)c->domains + c->clauses + c->slices));
}

static int32_t pick_domain(decomposer *d, const component *c, const bool *shown) {
  if (c->domain >= 0 && (!shown || shown[c->domain])) return c->domain;
  if (d->width <= THIN_WIDTH && c->domains > (uint32_t)SHORTEST_CUT << d->width) {
    const int32_t domain = halving_domain(d, c);
    if (domain >= 0 && (!shown || shown[domain])) return domain;
  }
  int32_t best = -1;
  bool scored = false;
  for (uint32_t i = 0; i < c->domains; i++) {
    const int32_t domain = domains_of(d, c)[i];
    if (shown && !shown[domain]) continue;
    if (best < 0) best = domain;
    if (domain == best || d->group[domain] != d->group[best]) continue;
    if (!scored) score_domains(d, c);
    scored = true;
    if (d->scores[domain] > d->scores[best]) best = domain;
  }
  return best;
}

/* For each state of one domain, the least that it and its slices cost. */
static void estimate_states(decomposer *d, const component *c, int32_t domain) {
  const formula *f = d->formula;
  const int32_t first = f->domain_starts[domain], size = domain_size(f, domain);
  memcpy(d->estimates + first, f->state_costs + first, (size_t)size * sizeof(cost));
  for (uint32_t i = 0; i < c->slices; i++) bound_add_slice(d, slice_of(d, c, i), domain);
}

choice branching_choose(decomposer *d, size_t index, bool shown_first) {
  const formula *f = d->formula;
  const component *c = &d->components.at[index];
  const int32_t domain = pick_domain(d, c, shown_first && c->shown ? d->shown : NULL);
  const size_t first = d->items.size;
  RESERVE(d->memory, d->items, (size_t)domain_size(f, domain));
  if (d->ring->is_min_plus) estimate_states(d, c, domain);
  for (int32_t state = f->domain_starts[domain]; state < f->domain_starts[domain + 1]; state++) {
    if (!is_live(d, state)) continue;
    /* Without bounds the order is free, and the witness's state needs no new witness. */
    if (!d->ring->is_min_plus) d->estimates[state] = state != d->witness[domain];
    int32_t *place = d->items.at + d->items.size++;
    for (; place > d->items.at + first && d->estimates[place[-1]] > d->estimates[state]; place--)
      *place = place[-1];
    *place = state;
    spend(d->ctx, 5 + d->items.size - (size_t)(place - d->items.at));
  }
  return (choice){index, domain, first, d->items.size, checkpoint_now(d)};
}
