#include "noisy/plain_form.h"

#include <string.h>

#include "eliminate/conditioning.h"
#include "model/unrounded.h"
#include "noisy/cause_order.h"

/* Tables of this size take a fraction of a second to make. */
static const double WORTHWHILE_CELLS = 1 << 22, MINIATURE_CELLS = 8;
/* Where a cause is summed, chains can be much narrower. Tables are then better only if they are
 * tiny, or if they are small and eliminating them takes less than a second, or fewer cells than one
 * helper of each chain would. */
static const double TINY_CELLS = 1 << 12, SMALL_CELLS = 1 << 18, NARROW_CELLS = 1 << 26;
/* Tables of this size take several seconds and a gigabyte. */
static const double MOST_EXPANDED_CELLS = 1 << 26;
/* A weight of this cost is still a double with all its digits. */
static const cost DEAREST_CELL = 1000;
/* A cell takes a few logarithms to make, and another to round. */
enum { CELL_WORK = 50 };

/* A spec while it is being written. */
typedef struct writer {
  pool *memory;
  const problem *problem;
  VECTOR(double) log10_weights, cells;
  VECTOR(int64_t) domain_starts, scope_starts;
  ints literals, scopes;
} writer;

static int32_t domain_count(const writer *w) { return (int32_t)w->domain_starts.size - 1; }

static void add_cost(writer *w, int32_t domain, int32_t state, cost c) {
  const int32_t literal = w->literals.at[w->domain_starts.at[domain] + state];
  w->log10_weights.at[literal_index(literal)] -= c / LOG2_10;
}

static int32_t add_variable(writer *w) {
  for (int sign = 0; sign < 2; sign++) PUSH(w->memory, w->log10_weights, 0);
  return (int32_t)(w->log10_weights.size / 2);
}

/* Returns room for its cells, which is valid until the next table. */
static double *add_table(writer *w, const int32_t *scope, size_t arity, size_t cells) {
  for (size_t j = 0; j < arity; j++) PUSH(w->memory, w->scopes, scope[j]);
  PUSH(w->memory, w->scope_starts, (int64_t)w->scopes.size);
  RESERVE(w->memory, w->cells, cells);
  w->cells.size += cells;
  spend(w->memory->ctx, 100);
  return w->cells.at + w->cells.size - cells;
}

/* Writes all but the effects. */
static writer begin(pool *p, const reduction *r) {
  const formula *f = r->task->formula;
  writer w = {.memory = p, .problem = r->problem};
  PUSH(p, w.domain_starts, 0);
  PUSH(p, w.scope_starts, 0);
  RESERVE(p, w.scopes, 1);
  RESERVE(p, w.cells, 1);
  for (int32_t v = 0; v < f->variables; v++) add_variable(&w);
  for (int32_t d = 0; d < f->domains; d++) {
    for (int32_t s = 0; s < domain_size(f, d); s++) {
      PUSH(p, w.literals, f->state_literals[f->domain_starts[d] + s]);
      add_cost(&w, d, s, problem_unary(r->problem, d)[s]);
    }
    PUSH(p, w.domain_starts, (int64_t)w.literals.size);
    spend(p->ctx, 100);
  }
  for (int32_t s = 0; s < domain_size(f, 0); s++) add_cost(&w, 0, s, problem_constant(r->problem));
  for (size_t i = 0; i < r->tables.size; i++) {
    const table *t = r->tables.at[i];
    memcpy(add_table(&w, t->scope, (size_t)t->arity, t->cells), t->weights,
           t->cells * sizeof(double));
    spend(p->ctx, CELL_WORK / 2 * t->cells);
  }
  return w;
}

static formula *finish(writer *w) {
  const int32_t variables = (int32_t)(w->log10_weights.size / 2);
  const wme_spec spec = {
      .variables = variables,
      .log10_weights = w->log10_weights.at,
      .irrelevant = NEW(w->memory, bool, variables),
      .clause_starts = &(int64_t){0},
      .domains = domain_count(w),
      .domain_starts = w->domain_starts.at,
      .domain_literals = w->literals.at,
      .tables = (int32_t)w->scope_starts.size - 1,
      .scope_starts = w->scope_starts.at,
      .scopes = w->scopes.at,
      .cell_count = (int64_t)w->cells.size,
      .cells = w->cells.at,
  };
  formula *f = NEW(w->memory, formula, 1);
  formula_build(w->memory, f, &spec);
  return f;
}

/* ---- Tables ---- */

/* The lowest level that has a column in the effect's table. */
static int32_t first_column(const effect *e) { return is_finding(e) ? PRESENT : 0; }

/* No cell that is not forbidden costs more, apart from the leak's own product. */
static cost dearest_cell(const problem *pr, const effect *e) {
  cost products = 0;
  double weakest = INFINITY;
  for (int32_t y = first_column(e); y < e->levels; y++)
    if (e->leak[y].strength > 0) weakest = least(weakest, e->leak[y].strength);
  for (const cause *c = e->causes.at; c < e->causes.at + e->causes.size; c++) {
    cost dearest = 0;
    for (int32_t s = 0; s < pr->sizes[c->variable]; s++)
      for (int32_t y = first_column(e); y < e->levels; y++) {
        const level l = row_of(e, c, s)[y];
        if (l.at_most < FORBIDDEN) dearest = greatest(dearest, fabs(l.at_most));
        if (l.strength > 0) weakest = least(weakest, l.strength);
      }
    products += dearest;
  }
  return products + trigger_cost(weakest);
}

static double table_cells(const problem *pr, const effect *e) {
  double cells = e->levels - first_column(e);
  for (size_t i = 0; i < e->causes.size; i++) cells *= pr->sizes[e->causes.at[i].variable];
  return cells;
}

double expansion_cells(const reduction *r) {
  double cells = 0;
  for (const effect *e = r->effects.at; e < r->effects.at + r->effects.size; e++)
    cells += dearest_cell(r->problem, e) <= DEAREST_CELL ? table_cells(r->problem, e) : INFINITY;
  return cells;
}

bool has_summed_cause(const reduction *r) {
  const task *t = r->task;
  for (const effect *e = r->effects.at; t->sum_hidden && e < r->effects.at + r->effects.size; e++)
    for (size_t i = 0; i < e->causes.size; i++)
      if (!t->shown[e->causes.at[i].variable]) return true;
  return false;
}

static void connect_open(pool *p, graph *g, const int32_t *scope, size_t arity) {
  ints open = {0};
  for (size_t j = 0; j < arity; j++)
    if (!g->absent[scope[j]]) PUSH(p, open, scope[j]);
  if (open.size > 1) graph_connect(p, g, open.at, (int32_t)open.size);
}

static ints scope_of(pool *p, const effect *e) {
  ints scope = {0};
  for (size_t i = 0; i < e->causes.size; i++) PUSH(p, scope, e->causes.at[i].variable);
  if (!is_finding(e)) PUSH(p, scope, e->child);
  return scope;
}

bool is_narrow_as_tables(const reduction *r, double most_cells) {
  if (expansion_cells(r) > most_cells) return false;
  const problem *pr = r->problem;
  pool *p = pool_new(pr->memory);
  bool *fixed = RAW(p, bool, pr->variables);
  for (int32_t v = 0; v < pr->variables; v++) fixed[v] = only_state(pr, v) >= 0;
  graph g = {pr->variables, pr->sizes, .absent = fixed};
  for (size_t i = 0; i < r->tables.size; i++)
    connect_open(p, &g, r->tables.at[i]->scope, (size_t)r->tables.at[i]->arity);
  for (size_t i = 0; i < r->effects.size; i++) {
    const ints scope = scope_of(p, &r->effects.at[i]);
    connect_open(p, &g, scope.at, scope.size);
  }
  const bool narrow = find_order(p, &g, (order_rules){.give_up = most_cells}, 0)->total < INFINITY;
  pool_free(p);
  return narrow;
}

bool is_worth_expanding(const reduction *r) {
  const context *ctx = r->task->ctx;
  const double cells = expansion_cells(r);
  /* Its weights, its costs and the messages of a search must all fit. */
  const double room = (double)bytes_left(ctx) / (8 * sizeof(cost));
  if (cells > least(scaled(ctx, WORTHWHILE_CELLS, MINIATURE_CELLS), room)) return false;
  if (cells <= TINY_CELLS || !has_summed_cause(r)) return true;
  double helper_states = 1;
  for (size_t i = 0; i < r->effects.size; i++) helper_states *= r->effects.at[i].levels;
  return cells <= SMALL_CELLS &&
         is_narrow_as_tables(r, greatest(NARROW_CELLS, least(helper_states, HOPELESS_CELLS)));
}

/* Writes the cells of one level, `stride` apart. `joined[j]` holds the first j causes' draws. */
static void expand_level(writer *w, const effect *e, int32_t y, double *cell, size_t stride) {
  const size_t count = e->causes.size;
  const cause *causes = e->causes.at;
  int32_t *states = NEW(w->memory, int32_t, count);
  level *joined = RAW(w->memory, level, count + 1);
  joined[0] = (level){0, e->leak[y].strength};
  for (size_t changed = 1;; cell += stride) {
    for (size_t j = changed - 1; j < count; j++)
      joined[j + 1] = level_join(joined[j], row_of(e, &causes[j], states[j])[y]);
    *cell = exp2(-joined[count].at_most) * -expm1(-joined[count].strength);
    for (changed = count; changed; states[--changed] = 0)
      if (++states[changed - 1] < w->problem->sizes[causes[changed - 1].variable]) break;
    spend(w->memory->ctx, CELL_WORK);
    if (!changed) break;
  }
  pool_release(w->memory, states);
  pool_release(w->memory, joined);
}

static void expand(writer *w, const effect *e) {
  const ints scope = scope_of(w->memory, e);
  double *cells = add_table(w, scope.at, scope.size, (size_t)table_cells(w->problem, e));
  pool_release(w->memory, scope.at);
  if (is_finding(e)) expand_level(w, e, PRESENT, cells, 1);
  for (int32_t y = 0; !is_finding(e) && y < e->levels; y++) {
    expand_level(w, e, y, cells + e->states[y], (size_t)e->levels);
    add_cost(w, e->child, e->states[y], e->leak[y].at_most);
  }
}

const formula *expanded_formula(pool *p, const reduction *r) {
  writer w = begin(p, r);
  for (size_t i = 0; i < r->effects.size; i++) expand(&w, &r->effects.at[i]);
  return finish(&w);
}

const formula *expanded_or_stop(pool *p, const reduction *r) {
  if (expansion_cells(r) > MOST_EXPANDED_CELLS) context_stop(p->ctx, WME_MEMORY_LIMIT);
  return expanded_formula(p, r);
}

/* ---- Chains ---- */

static int32_t add_helper(writer *w, int32_t levels) {
  for (int32_t y = 0; y < levels; y++) {
    const bool negation = levels == 2 && y == 1;
    const int32_t literal = negation ? -w->literals.at[w->literals.size - 1] : add_variable(w);
    PUSH(w->memory, w->literals, literal);
  }
  PUSH(w->memory, w->domain_starts, (int64_t)w->literals.size);
  return domain_count(w) - 1;
}

static int32_t begin_chain(writer *w, const effect *e) {
  const int32_t helper = add_helper(w, e->levels);
  for (int32_t y = 0; y < e->levels; y++) add_cost(w, helper, y, level_cost(e->leak[y]));
  return helper;
}

/* Returns the helper that follows `before`. */
static int32_t extend_chain(writer *w, const effect *e, const cause *c, int32_t before) {
  const int32_t scope[] = {c->variable, before, add_helper(w, e->levels)};
  const size_t size = (size_t)w->problem->sizes[c->variable], levels = (size_t)e->levels;
  double *cell = add_table(w, scope, 3, size * levels * levels);
  for (const level *row = c->rows; row < c->rows + size * levels; row += levels)
    for (size_t from = 0; from < levels; from++) {
      for (size_t to = 0; to < levels; to++)
        *cell++ = to < from ? 0 : exp2(to == from ? -row[to].at_most : -level_cost(row[to]));
      spend(w->memory->ctx, CELL_WORK * levels);
    }
  return scope[2];
}

static void end_chain(writer *w, const effect *e, int32_t helper) {
  if (is_finding(e)) {
    add_cost(w, helper, ABSENT, FORBIDDEN);
    return;
  }
  const size_t levels = (size_t)e->levels;
  double *cell = add_table(w, (int32_t[]){helper, e->child}, 2, levels * levels);
  for (int32_t y = 0; y < e->levels; y++)
    for (int32_t s = 0; s < e->levels; s++) *cell++ = s == e->states[y];
}

/* All chains take their causes in one order. Eliminating along it needs one helper of each open
 * chain at a time, however many causes there are. */
static const formula *chained_formula(pool *p, const reduction *r) {
  writer w = begin(p, r);
  const int32_t domains = domain_count(&w);
  const cause_order o = order_causes(p, domains, &r->effects);
  int32_t *latest = RAW(p, int32_t, r->effects.size);
  ints suggested = {0};
  for (size_t position = 0; position < o.variables.size; position++) {
    const int32_t v = o.variables.at[position];
    for (const influence *i = o.influences + o.starts[v]; i < o.influences + o.starts[v + 1]; i++) {
      const effect *e = &r->effects.at[i->effect];
      const int32_t before = i->first ? begin_chain(&w, e) : latest[i->effect];
      latest[i->effect] = extend_chain(&w, e, i->cause, before);
      PUSH(p, suggested, before);
      if (!i->last) continue;
      end_chain(&w, e, latest[i->effect]);
      PUSH(p, suggested, latest[i->effect]);
    }
    PUSH(p, suggested, v);
  }
  for (int32_t d = 0; d < domains; d++)
    if (o.starts[d] == o.starts[d + 1]) PUSH(p, suggested, d);
  formula *f = finish(&w);
  assert(suggested.size == (size_t)f->domains);
  f->suggested_order = suggested.at;
  return f;
}

task *plain_task(pool *p, const reduction *r) {
  const task *given = r->task;
  const formula *f = is_worth_expanding(r) ? expanded_formula(p, r) : chained_formula(p, r);
  debug_log(p->ctx, "noisy-MAX: %d effects as ordinary tables, with %d helpers",
            (int)r->effects.size, f->domains - given->formula->domains);
  bool *shown = NEW(p, bool, f->domains);
  for (int32_t d = 0; d < given->formula->domains; d++) shown[d] = !given->shown || given->shown[d];
  task *t = COPY(p, task, given, 1);
  t->assumption_count = 0;
  t->shown = shown;
  t->sum_hidden = true;
  task_use_formula(t, f);
  return t;
}

task *plain_sum_task(pool *p, const task *t, const bool *barren) {
  if (!t->formula->noisy) return unrounded_task(p, t, barren);
  task summed = *t;
  summed.shown = NEW(p, bool, t->formula->domains);
  summed.sum_hidden = true;
  task *plain = plain_task(p, reduce_noisy(p, &summed, barren));
  plain->shown = NULL;
  plain->sum_hidden = false;
  return unrounded_task(p, plain, NULL);
}
