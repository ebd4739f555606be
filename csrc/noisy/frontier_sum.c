#include "noisy/frontier_sum.h"

#include "noisy/cause_order.h"

/* A pass over this many open effects takes a tenth of a second, and cannot be stopped. */
enum { MOST_OPEN = 27 };
/* A pass takes about one unit of work for each entry, which is this share of a cell's. */
static const double CELLS_PER_ENTRY = 0.25;
/* Every entry is a probability, so each underflow loses at most 1e-308 of the total. A total above
 * this is therefore right to all its digits. */
static const double LEAST_SAFE_TOTAL = 1e-280;

typedef struct frontier {
  context *ctx;
  const causal_problem *problem;
  cause_order order;
  int32_t open;
  int32_t *bits;            /* by effect: its bit in the index of an entry, while it is open */
  size_t at_bit[MOST_OPEN]; /* the effect of each bit */
  double *entries, *sums, *drawn;
  compensated scale; /* the cost by which the entries were divided */
} frontier;

static size_t entry_count(const frontier *f) { return (size_t)1 << f->open; }
static const effect *effect_of(const frontier *f, const influence *i) {
  return &f->problem->effects.at[i->effect];
}

/* The chances that one draw leaves an effect absent and that it triggers it, given that its row
 * adds to 1. */
static double chance_absent(const level *row) {
  return exp2(row[PRESENT].at_most - row[ABSENT].at_most);
}
static double chance_present(const level *row) { return -expm1(-row[PRESENT].strength); }

static void open_effect(frontier *f, const influence *i) {
  const level *leak = effect_of(f, i)->leak;
  compensated_add(&f->scale, leak[PRESENT].at_most);
  const double absent = chance_absent(leak), present = chance_present(leak);
  const size_t count = entry_count(f);
  for (size_t at = 0; at < count; at++) {
    f->entries[count + at] = present * f->entries[at];
    f->entries[at] *= absent;
  }
  f->at_bit[f->open] = i->effect;
  f->bits[i->effect] = f->open++;
  spend(f->ctx, 100 + 2 * count);
}

static void close_effect(frontier *f, const influence *i) {
  const effect *e = effect_of(f, i);
  cost costs[] = {[ABSENT] = FORBIDDEN, [PRESENT] = 0};
  for (int32_t y = 0; e->summed && y < FINDING_LEVELS; y++)
    costs[y] = problem_unary(f->problem->problem, e->child)[e->states[y]];
  const cost best = least(costs[ABSENT], costs[PRESENT]);
  compensated_add(&f->scale, best);
  const double absent = exp2(best - costs[ABSENT]), present = exp2(best - costs[PRESENT]);
  const size_t count = entry_count(f), run = (size_t)1 << f->bits[i->effect];
  for (size_t start = 0; start < count; start += 2 * run)
    for (size_t at = 0; at < run; at++)
      f->entries[start / 2 + at] =
          absent * f->entries[start + at] + present * f->entries[start + run + at];
  f->open--;
  for (int32_t bit = f->bits[i->effect]; bit < f->open; bit++) {
    f->at_bit[bit] = f->at_bit[bit + 1];
    f->bits[f->at_bit[bit]] = bit;
  }
  spend(f->ctx, 100 + count);
}

/* Lets one draw act on the entries in `from`, and writes the result to `drawn`. */
static void draw(frontier *f, const double *from, int32_t bit, const level *row) {
  const double absent = chance_absent(row), present = chance_present(row);
  const size_t count = entry_count(f), run = (size_t)1 << bit;
  for (size_t start = 0; start < count; start += 2 * run)
    for (size_t at = start; at < start + run; at++) {
      const double untriggered = from[at];
      f->drawn[at + run] = from[at + run] + present * untriggered;
      f->drawn[at] = absent * untriggered;
    }
  spend(f->ctx, 100 + count);
}

/* A state's unary cost, and the sums of its rows. */
static cost state_cost(const frontier *f, int32_t v, int32_t state) {
  cost c = problem_unary(f->problem->problem, v)[state];
  for (size_t i = f->order.starts[v]; i < f->order.starts[v + 1]; i++) {
    const influence *each = &f->order.influences[i];
    c += row_of(effect_of(f, each), each->cause, state)[PRESENT].at_most;
  }
  return c;
}

/* The entries after all draws of a state. */
static const double *entries_given(frontier *f, int32_t v, int32_t state) {
  const double *entries = f->entries;
  for (size_t i = f->order.starts[v]; i < f->order.starts[v + 1]; i++) {
    const influence *each = &f->order.influences[i];
    const level *row = row_of(effect_of(f, each), each->cause, state);
    if (row[PRESENT].strength == 0) continue;
    draw(f, entries, f->bits[each->effect], row);
    entries = f->drawn;
  }
  return entries;
}

static void sum_cause(frontier *f, int32_t v) {
  const int32_t size = f->problem->problem->sizes[v];
  cost total = FORBIDDEN;
  for (int32_t s = 0; s < size; s++) total = cost_of_sum(total, state_cost(f, v, s));
  compensated_add(&f->scale, total);
  const size_t count = entry_count(f);
  bool begun = false;
  for (int32_t s = 0; s < size; s++) {
    if (state_cost(f, v, s) == FORBIDDEN) continue;
    const double chance = exp2(total - state_cost(f, v, s)), *given = entries_given(f, v, s);
    if (begun)
      for (size_t at = 0; at < count; at++) f->sums[at] += chance * given[at];
    else
      for (size_t at = 0; at < count; at++) f->sums[at] = chance * given[at];
    begun = true;
    spend(f->ctx, 100 + count);
  }
  if (!begun) return;
  double *const old = f->entries;
  f->entries = f->sums;
  f->sums = old;
}

/* The entries of all passes together, and the most effects that are open at once. */
static double count_entries(const frontier *f, int32_t *widest) {
  const cause_order *o = &f->order;
  double entries = 0;
  int32_t open = *widest = 0;
  for (size_t position = 0; position < o->variables.size; position++) {
    const int32_t v = o->variables.at[position], size = f->problem->problem->sizes[v];
    for (size_t i = o->starts[v]; i < o->starts[v + 1]; i++) open += o->influences[i].first;
    if (open > *widest) *widest = open;
    entries += exp2(open) * (size + (size - 1) * (double)(o->starts[v + 1] - o->starts[v]));
    for (size_t i = o->starts[v]; i < o->starts[v + 1]; i++) open -= o->influences[i].last;
  }
  return entries;
}

static cost sum_all(frontier *f) {
  const cause_order *o = &f->order;
  f->entries[0] = 1;
  for (size_t position = 0; position < o->variables.size; position++) {
    const int32_t v = o->variables.at[position];
    const influence *first = o->influences + o->starts[v], *end = o->influences + o->starts[v + 1];
    for (const influence *i = first; i < end; i++)
      if (i->first) open_effect(f, i);
    sum_cause(f, v);
    for (const influence *i = first; i < end; i++)
      if (i->last) close_effect(f, i);
  }
  assert(!f->open);
  const cost scale = compensated_value(f->scale);
  if (scale == FORBIDDEN) return FORBIDDEN;
  return f->entries[0] >= LEAST_SAFE_TOTAL ? scale - log2(f->entries[0]) : NAN;
}

cost frontier_sum(pool *parent, const causal_problem *cp, double most_cells) {
  if (!has_two_layers(cp) || most_levels(cp) > FINDING_LEVELS) return NAN;
  pool *p = pool_new(parent);
  frontier f = {p->ctx, cp, order_causes(p, cp->problem->variables, &cp->effects),
                .scale = cp->problem->constant};
  assert(f.order.variables.size == cp->variables.size);
  int32_t widest;
  const double entries = count_entries(&f, &widest);
  debug_log(p->ctx, "sum cause by cause: %d causes, %d effects at once, %.3g entries",
            (int)cp->variables.size, widest, entries);
  cost total = NAN;
  if (widest <= MOST_OPEN && CELLS_PER_ENTRY * entries <= most_cells &&
      (4 * sizeof(double) << widest) < bytes_left(p->ctx)) {
    f.bits = RAW(p, int32_t, cp->effects.size);
    f.entries = RAW(p, double, (size_t)1 << widest);
    f.sums = RAW(p, double, (size_t)1 << widest);
    f.drawn = RAW(p, double, (size_t)1 << widest);
    total = sum_all(&f);
  }
  pool_free(p);
  return total;
}
