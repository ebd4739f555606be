/* From a task to a solver at level 0, not yet propagated. */
#include "sat/internal.h"

/* A variable's first activity, for a clause of one literal, for each table and for the largest loss
 * of weight. All are well below the 1 that a conflict adds. */
static const double CLAUSE_ACTIVITY = 1e-3, TABLE_ACTIVITY = 1e-4, WEIGHT_ACTIVITY = 1e-2;

static solver *allocate(pool *p, int32_t variables) {
  const size_t n = (size_t)variables;
  solver *s = NEW(p, solver, 1);
  s->memory = p;
  s->ctx = p->ctx;
  s->variables = variables;
  s->values = NEW(p, int8_t, 2 * n);
  s->assigned = RAW(p, assignment, n);
  s->trail = RAW(p, lit, n);
  s->frames = NEW(p, frame, n + 1);
  s->loss = NEW(p, cost, 2 * n);
  s->activity = NEW(p, double, n);
  s->watches = NEW(p, watch_list, 2 * n);
  s->in_block = NEW(p, bool, n);
  s->marks = NEW(p, uint8_t, n);
  s->tier = NEW(p, uint8_t, n);
  s->phase = NEW(p, uint8_t, n);
  s->heap_place = RAW(p, int32_t, n);
  RESERVE(p, s->charges, n + 1);
  RESERVE(p, s->marked, n);
  s->bump = 1;
  s->cutoff = NO_CUTOFF;
  s->narrowed_from = NOT_NARROWED;
  return s;
}

static void fill_heaps(solver *s) {
  for (int32_t v = 0; v < s->variables; v++) {
    RESERVE(s->memory, s->heaps[s->tier[v]], 1);
    s->heap_place[v] = NOT_IN_HEAP;
    sat_enqueue(s, v);
    spend(s->ctx, 50);
  }
}

solver *sat_blank(pool *p, int32_t variables) {
  solver *s = allocate(p, variables);
  fill_heaps(s);
  return s;
}

typedef struct weighed {
  cost loss;
  lit literal;
} weighed;

static int heavier_first(const void *left, const void *right) {
  const weighed *a = left, *b = right;
  if (a->loss != b->loss) return a->loss > b->loss ? -1 : 1;
  return a->literal < b->literal ? -1 : 1;
}

static void set_losses(solver *s) {
  const formula *f = s->formula;
  VECTOR(weighed) heavy = {0};
  for (int32_t d = 0; d < f->domains; d++)
    for (int32_t state = 0; state < 2 && is_one_variable(f, d); state++) {
      const weighed w = {f->state_costs[f->domain_starts[d] + state], state_lit(f, d, state)};
      if (w.loss == 0 || w.loss == FORBIDDEN) continue;
      s->loss[w.literal] = w.loss;
      s->phase[lit_var(w.literal)] = lit_not(w.literal) & 1;
      PUSH(s->memory, heavy, w);
      spend(s->ctx, 100);
    }
  if (heavy.size) qsort(heavy.at, heavy.size, sizeof *heavy.at, heavier_first);
  for (size_t i = 0; i < heavy.size; i++) PUSH(s->memory, s->heavy, heavy.at[i].literal);
  pool_release(s->memory, heavy.at);
}

static void add_signed(solver *s, const int32_t *literals, int64_t size) {
  s->reason.size = 0;
  for (int64_t i = 0; i < size; i++) PUSH(s->memory, s->reason, lit_of(literals[i]));
  sat_add(s, s->reason.at, s->reason.size);
}

/* "At least one state" is an ordinary clause; "at most one" is propagated directly. */
static void add_domain(solver *s, int32_t d) {
  const formula *f = s->formula;
  const int32_t first = f->domain_starts[d];
  add_signed(s, f->state_literals + first, domain_size(f, d));
  for (int32_t state = 0; state < domain_size(f, d); state++)
    if (f->state_costs[first + state] == FORBIDDEN)
      sat_add(s, &(lit){lit_not(state_lit(f, d, state))}, 1);
}

/* Until conflicts say more, variables of many short clauses or tables come first. */
static void seed_activity(solver *s) {
  const formula *f = s->formula;
  for (int64_t c = 0; c < f->clauses; c++) {
    const int64_t first = f->clause_starts[c], size = f->clause_starts[c + 1] - first;
    for (int64_t i = first; i < first + size; i++)
      s->activity[abs(f->clause_literals[i]) - 1] += CLAUSE_ACTIVITY / (double)(size * size);
  }
  for (int32_t v = 0; s->uses && v < s->variables; v++)
    s->activity[v] +=
        TABLE_ACTIVITY * (s->use_starts[f->domain_of[v] + 1] - s->use_starts[f->domain_of[v]]);
  for (size_t i = 0; i < s->heavy.size; i++)
    s->activity[lit_var(s->heavy.at[i])] +=
        WEIGHT_ACTIVITY * s->loss[s->heavy.at[i]] / s->loss[s->heavy.at[0]];
}

static bool is_relevant(const solver *s, int32_t v) {
  const int32_t d = s->formula->domain_of[v];
  if (s->uses && s->use_starts[d + 1] > s->use_starts[d]) return true;
  return !s->formula->irrelevant[v] && s->loss[lit_true(v)] != s->loss[lit_not(lit_true(v))];
}

static void set_tiers(solver *s, const task *t, unsigned options) {
  for (int32_t v = 0; v < s->variables; v++) {
    if (s->weighted && !t->no_relevant_priority && !is_relevant(s, v)) s->tier[v] = TIER_IRRELEVANT;
    if (options & SAT_SHOWN_FIRST && t->shown && !t->shown[s->formula->domain_of[v]])
      s->tier[v] |= TIER_HIDDEN;
  }
}

solver *sat_new(pool *p, const task *t, unsigned options) {
  const formula *f = t->formula;
  solver *s = allocate(p, f->variables);
  s->formula = f;
  s->weighted = options & SAT_WEIGHTED;
  if (s->weighted) {
    s->pruning = !t->no_weight_pruning;
    s->cutoff = t->cutoff;
    set_losses(s);
  }
  sat_build_blocks(s);
  seed_activity(s);
  set_tiers(s, t, options);
  fill_heaps(s);

  for (size_t i = 0; i < t->assumption_count; i++) add_signed(s, t->assumptions + i, 1);
  for (int32_t d = 0; d < f->domains; d++) add_domain(s, d);
  for (int64_t c = 0; c < f->clauses; c++)
    add_signed(s, f->clause_literals + f->clause_starts[c],
               f->clause_starts[c + 1] - f->clause_starts[c]);
  return s;
}
