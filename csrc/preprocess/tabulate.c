/* Writes conjunctions that carry a cost into factors. Those over the same variables share a table.
 * Where that table would be large and nearly empty, each becomes a chain of small tables instead,
 * linked by new variables that say whether it has held so far. */
#include "base/hash_table.h"
#include "preprocess/translate.h"

/* A table is made whenever a chain would hardly be smaller: if it is tiny, if enough conjunctions
 * share it, or if its scope is no longer than that of a chain's link. */
enum { ALWAYS_DENSE_CELLS = 64, CELLS_PER_CONJUNCTION = 32 };
enum { LINK_ARITY = 3, MOST_SHORT_SCOPE_CELLS = 1 << 16 };

typedef struct sharing {
  const int32_t *scope;
  size_t arity, conjunctions;
  factor *table;
} sharing;

typedef struct tabulator {
  pool *scratch;
  problem_draft *problem_draft;
  const translation *translation;
  VECTOR(sharing) sharings;
  hash_table by_scope; /* of indices into `sharings` */

  /* The conjunction at hand. Stamps equal to `now` belong to it. */
  size_t now, *literal_stamp, *variable_stamp, *excluded_stamp;
  int32_t *required, *state_starts, *counters; /* `required` is a state, or -1 */
  ints scope, pending;
} tabulator;

static bool allows(const tabulator *t, int32_t v, int32_t state) {
  return (t->required[v] < 0 || t->required[v] == state) &&
         t->excluded_stamp[t->state_starts[v] + state] != t->now;
}

static bool impose(tabulator *t, claim c) {
  if (t->variable_stamp[c.variable] != t->now) {
    t->variable_stamp[c.variable] = t->now;
    t->required[c.variable] = -1;
    PUSH(t->scratch, t->scope, c.variable);
  }
  if (!c.equal) {
    t->excluded_stamp[t->state_starts[c.variable] + c.state] = t->now;
    return t->required[c.variable] != c.state;
  }
  const bool possible = allows(t, c.variable, c.state);
  t->required[c.variable] = c.state;
  return possible;
}

static int compare_variables(const void *a, const void *b) {
  return *(const int32_t *)a - *(const int32_t *)b;
}

/* Makes these literals, with gates replaced by their inputs, the conjunction at hand. Returns
 * false if they cannot hold together. */
static bool take_up(tabulator *t, const int32_t *literals, size_t count) {
  const conjunctions *c = t->translation->structure;
  t->now++;
  t->scope.size = t->pending.size = 0;
  for (size_t j = 0; j < count; j++) PUSH(t->scratch, t->pending, literals[j]);
  while (t->pending.size) {
    const int32_t literal = t->pending.at[--t->pending.size];
    const size_t index = literal_index(literal), definition = c->definition[index];
    spend(t->scratch->ctx, 30);
    if (t->literal_stamp[index] == t->now) continue;
    t->literal_stamp[index] = t->now;
    if (!definition && !impose(t, t->translation->claims[index])) return false;
    for (size_t j = definition ? c->starts[definition - 1] : 0; j < c->starts[definition]; j++)
      if (c->literals[j] != -literal) PUSH(t->scratch, t->pending, c->literals[j]);
  }
  if (t->scope.size) qsort(t->scope.at, t->scope.size, sizeof(int32_t), compare_variables);
  return true;
}

static bool has_scope_at_hand(const void *wanted, uintptr_t index) {
  const tabulator *t = wanted;
  const sharing *s = &t->sharings.at[index];
  bool same = s->arity == t->scope.size;
  for (size_t i = 0; same && i < s->arity; i++) same = s->scope[i] == t->scope.at[i];
  return same;
}

static sharing *sharing_at_hand(tabulator *t) {
  uint64_t hash = 0;
  for (size_t i = 0; i < t->scope.size; i++) hash = hash_append(hash, (uint64_t)t->scope.at[i]);
  const uintptr_t *known = hash_map_find(&t->by_scope, hash, has_scope_at_hand, t);
  if (known) return &t->sharings.at[*known];
  const int32_t *scope = COPY(t->scratch, int32_t, t->scope.at, t->scope.size);
  hash_table_insert(&t->by_scope, hash, t->sharings.size);
  PUSH(t->scratch, t->sharings, (sharing){.scope = scope, .arity = t->scope.size});
  return &t->sharings.at[t->sharings.size - 1];
}

static void count_sharers(tabulator *t, cost c) {
  (void)c;
  sharing_at_hand(t)->conjunctions++;
}

static factor *add_factor(tabulator *t, const int32_t *scope, size_t arity, cost fill) {
  problem_draft *d = t->problem_draft;
  factor *f = factor_filled(d->memory, d->sizes.at, scope, (int32_t)arity, fill);
  PUSH(d->memory, d->factors, f);
  spend(d->memory->ctx, 100 + (uint64_t)f->cells);
  return f;
}

/* The first allowed state from `state` on, or the variable's size. */
static int32_t next_allowed(const tabulator *t, int32_t v, int32_t state) {
  const int32_t size = t->problem_draft->sizes.at[v];
  if (t->required[v] >= 0) return state <= t->required[v] ? t->required[v] : size;
  while (state < size && !allows(t, v, state)) state++;
  return state;
}

static void add_to_cells(tabulator *t, factor *f, cost c) {
  const int32_t *sizes = t->problem_draft->sizes.at;
  for (int32_t i = 0; i < f->arity; i++) {
    const int32_t v = f->scope[i];
    if ((t->counters[v] = next_allowed(t, v, 0)) == sizes[v]) return;
  }
  for (int32_t axis = 0; axis >= 0;) {
    *(cost *)factor_cell(f, t->counters) += c;
    spend(t->scratch->ctx, 10);
    for (axis = f->arity; axis--;) {
      const int32_t v = f->scope[axis];
      if ((t->counters[v] = next_allowed(t, v, t->counters[v] + 1)) < sizes[v]) break;
      t->counters[v] = next_allowed(t, v, 0);
    }
  }
}

static void add_chain(tabulator *t, cost c) {
  problem_draft *d = t->problem_draft;
  int32_t so_far = -1;
  bool hidden = false;
  for (size_t i = 0; i < t->scope.size; i++) {
    const int32_t v = t->scope.at[i], size = d->sizes.at[v];
    hidden |= d->hidden.at[v];
    const int32_t scope[] = {so_far, v, draft_variable(d, 2, hidden)};
    factor *joint = add_factor(t, scope + !i, 3 - !i, FORBIDDEN);
    for (int32_t row = 0; row < joint->cells / 2; row++)
      joint->costs[2 * row + ((!i || row >= size) && allows(t, v, row % size))] = 0;
    so_far = scope[2];
  }
  add_factor(t, &so_far, 1, 0)->costs[1] = c;
}

static void write_costs(tabulator *t, cost c) {
  sharing *s = sharing_at_hand(t);
  const double cells = scope_cells(t->problem_draft->sizes.at, s->scope, s->arity);
  const bool dense = cells <= ALWAYS_DENSE_CELLS || s->arity == 1 ||
                     cells <= CELLS_PER_CONJUNCTION * (double)s->conjunctions ||
                     (s->arity <= LINK_ARITY && cells <= MOST_SHORT_SCOPE_CELLS);
  if (dense && !s->table) s->table = add_factor(t, s->scope, s->arity, 0);
  if (dense)
    add_to_cells(t, s->table, c);
  else
    add_chain(t, c);
}

static void visit_conjunctions(tabulator *t, void (*visit)(tabulator *, cost)) {
  const conjunctions *c = t->translation->structure;
  const formula *f = c->task->formula;
  for (size_t i = 0; i < c->count; i++)
    if (c->roles[i] == FORBIDS && take_up(t, c->literals + c->starts[i], conjunction_length(c, i)))
      visit(t, FORBIDDEN);
  for (size_t g = 0; g < c->gates.size; g++) {
    const cost extra = literal_cost(f, c->gates.at[g]) - literal_cost(f, -c->gates.at[g]);
    if (extra != 0 && take_up(t, c->gates.at + g, 1)) visit(t, extra);
  }
}

void tabulate(problem_draft *d, const translation *tr) {
  pool *p = pool_new(d->memory);
  const conjunctions *c = tr->structure;
  const formula *f = c->task->formula;
  const size_t variables = d->sizes.size;
  tabulator t = {
      .scratch = p,
      .problem_draft = d,
      .translation = tr,
      .by_scope = hash_map_new(p, c->count),
      .literal_stamp = NEW(p, size_t, 2 * f->variables),
      .variable_stamp = NEW(p, size_t, variables),
      .required = RAW(p, int32_t, variables),
      .state_starts = NEW(p, int32_t, variables + 1),
      .counters = RAW(p, int32_t, variables),
  };
  for (size_t v = 0; v < variables; v++) t.state_starts[v + 1] = t.state_starts[v] + d->sizes.at[v];
  t.excluded_stamp = NEW(p, size_t, t.state_starts[variables]);

  visit_conjunctions(&t, count_sharers);
  visit_conjunctions(&t, write_costs);
  compensated closed_gates = {0};
  for (size_t g = 0; g < c->gates.size; g++)
    compensated_add(&closed_gates, literal_cost(f, -c->gates.at[g]));
  add_factor(&t, NULL, 0, compensated_value(closed_gates));
  pool_free(p);
}
