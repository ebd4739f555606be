/* Domains and tables, propagated as they are. A table charges the least cost among the cells still
 * possible, and rules out each state whose cells are all forbidden or too dear. The clause behind
 * either step is written out only when conflict analysis asks for it. */
#include "sat/internal.h"

/* One domain of a block that has several states left. */
typedef struct axis {
  int32_t domain, size, at;
  const int32_t *states;
  size_t stride;
  cost *minima; /* for each of `states`, over the possible cells that have it */
  cost running;
} axis;

typedef struct scan {
  axis *axes; /* the fastest first */
  int32_t open;
  int32_t *states;
  cost *minima, *sums;
} scan;

static void add_blocks(solver *s) {
  const formula *f = s->formula;
  for (int32_t t = 0; t < f->tables; t++) {
    const table *source = &f->table[t];
    if (s->weighted || source->has_zero)
      PUSH(s->memory, s->blocks, (block){source->arity, true, source->scope, source->costs, 0});
  }
  for (int32_t d = 0; d < f->spec_domains; d++) {
    if (is_one_variable(f, d)) continue;
    const cost *costs = f->state_costs + f->domain_starts[d];
    bool varies = false;
    for (int32_t state = 0; state < domain_size(f, d); state++) {
      s->in_block[lit_var(state_lit(f, d, state))] = true;
      varies |= costs[state] > 0 && costs[state] < FORBIDDEN;
    }
    if (!varies || !s->weighted) continue;
    const int32_t *scope = &f->domain_of[lit_var(state_lit(f, d, 0))];
    PUSH(s->memory, s->blocks, (block){1, true, scope, costs, 0});
  }
}

static void index_uses(solver *s) {
  const formula *f = s->formula;
  int32_t *starts = s->use_starts = NEW(s->memory, int32_t, f->domains + 1);
  for (size_t b = 0; b < s->blocks.size; b++)
    for (int32_t j = 0; j < s->blocks.at[b].arity; j++) starts[s->blocks.at[b].scope[j]]++;
  for (int32_t d = 0; d < f->domains; d++) starts[d + 1] += starts[d];
  s->uses = RAW(s->memory, int32_t, starts[f->domains]);
  for (size_t b = 0; b < s->blocks.size; b++) {
    for (int32_t j = 0; j < s->blocks.at[b].arity; j++) {
      const int32_t d = s->blocks.at[b].scope[j];
      s->uses[--starts[d]] = (int32_t)b;
      s->in_block[lit_var(state_lit(f, d, 0))] = true;
    }
    PUSH(s->memory, s->queue, (int32_t)b);
  }
}

void sat_build_blocks(solver *s) {
  const formula *f = s->formula;
  if (!f->spec_domains && !f->tables) return;
  add_blocks(s);
  index_uses(s);
  const int32_t states = f->domain_starts[f->domains];
  s->avoided = RAW(s->memory, cost, s->variables);
  s->scan = NEW(s->memory, scan, 1);
  s->scan->axes = RAW(s->memory, axis, f->domains);
  s->scan->states = RAW(s->memory, int32_t, states);
  s->scan->minima = RAW(s->memory, cost, states);
  s->scan->sums = RAW(s->memory, cost, states);
}

static bool exclude_rivals(solver *s, int32_t d, lit l) {
  const formula *f = s->formula;
  spend(s->ctx, 3 * (uint64_t)domain_size(f, d));
  for (int32_t state = 0; state < domain_size(f, d); state++) {
    const lit rival = state_lit(f, d, state);
    if (rival == l || s->values[rival] < 0) continue;
    if (s->values[rival] > 0) {
      PUSH(s->memory, s->conflict, lit_not(l));
      PUSH(s->memory, s->conflict, lit_not(rival));
      return false;
    }
    assign(s, lit_not(rival), BY_BINARY, lit_not(l));
  }
  return true;
}

bool sat_propagate_domain(solver *s, lit l) {
  const int32_t d = s->formula->domain_of[lit_var(l)];
  if (s->formula->state_of[lit_not(l)] < 0) return exclude_rivals(s, d, l);
  const assignment *a = &s->assigned[lit_var(l)];
  for (int32_t i = s->use_starts[d]; i < s->use_starts[d + 1]; i++) {
    const int32_t b = s->uses[i];
    if (s->blocks.at[b].queued || (a->cause == BY_TABLE && a->reason == (uint32_t)b)) continue;
    s->blocks.at[b].queued = true;
    s->queue.at[s->queue.size++] = b;
  }
  return true;
}

/* Sets up the axes, and returns the first possible cell. */
static const cost *open_axes(solver *s, const block *b) {
  const formula *f = s->formula;
  scan *w = s->scan;
  const cost *cell = b->costs;
  size_t stride = 1, used = 0;
  w->open = 0;
  for (int32_t j = b->arity; j--;) {
    const int32_t d = b->scope[j];
    int32_t *states = w->states + used, size = 0;
    for (int32_t state = 0; state < domain_size(f, d); state++) {
      w->minima[used + (size_t)size] = FORBIDDEN;
      states[size] = state;
      size += s->values[state_lit(f, d, state)] >= 0;
    }
    assert(size);
    cell += stride * (size_t)states[0];
    if (size > 1) {
      w->axes[w->open++] = (axis){d, size, 0, states, stride, w->minima + used, FORBIDDEN};
      used += (size_t)size;
    }
    stride *= (size_t)domain_size(f, d);
    spend(s->ctx, 10 + 3 * (uint64_t)domain_size(f, d));
  }
  return cell;
}

/* Fills in the axes' minima in one pass over the possible cells, and returns the least of all. */
static cost scan_block(solver *s, const block *b) {
  const cost *cell = open_axes(s, b);
  axis *const row = s->scan->axes, *const end = row + s->scan->open;
  if (row == end) return *cell;
  for (;;) {
    cost low = FORBIDDEN;
    for (int32_t i = 0; i < row->size; i++) {
      const cost c = cell[row->stride * (size_t)(row->states[i] - row->states[0])];
      row->minima[i] = least(row->minima[i], c);
      low = least(low, c);
    }
    spend(s->ctx, 8 + 2 * (uint64_t)row->size);
    for (axis *a = row + 1;; a++) {
      if (a == end) return low;
      a->minima[a->at] = least(a->minima[a->at], low);
      a->running = least(a->running, low);
      cell -= a->stride * (size_t)a->states[a->at];
      a->at = a->at + 1 < a->size ? a->at + 1 : 0;
      cell += a->stride * (size_t)a->states[a->at];
      if (a->at) break;
      low = a->running;
      a->running = FORBIDDEN;
    }
  }
}

bool sat_revise_block(solver *s) {
  const int32_t index = s->queue.at[--s->queue.size];
  block *b = &s->blocks.at[index];
  b->queued = false;
  const cost low = scan_block(s, b);
  if (low == FORBIDDEN) {
    sat_explain_block(s, index, s->trail_size, -1, &s->conflict);
    return false;
  }
  if (s->weighted && low > b->least) {
    RESERVE(s->memory, s->charges, (size_t)s->variables + 2);
    s->charges.at[s->charges.size++] = (charge){low - b->least, s->trail_size, index};
    s->spent += low - b->least;
    b->least = low;
  }
  const cost allowed = s->pruning ? low + s->cutoff - s->spent : ANY_FINITE_COST;
  if (allowed < low) return true; /* a weight conflict comes next */
  for (const axis *a = s->scan->axes; a < s->scan->axes + s->scan->open; a++)
    for (int32_t i = 0; i < a->size; i++) {
      if (a->minima[i] <= allowed) continue;
      const lit l = lit_not(state_lit(s->formula, a->domain, a->states[i]));
      s->avoided[lit_var(l)] = a->minima[i];
      assign(s, l, BY_TABLE, (uint32_t)index);
    }
  return true;
}

void sat_explain_block(solver *s, int32_t index, uint32_t trail_size, int32_t except, lits *out) {
  const formula *f = s->formula;
  const block *b = &s->blocks.at[index];
  for (int32_t j = 0; j < b->arity; j++) {
    const int32_t d = b->scope[j];
    if (d == except) continue;
    const size_t start = out->size;
    RESERVE(s->memory, *out, (size_t)domain_size(f, d));
    for (int32_t state = 0; state < domain_size(f, d); state++) {
      const lit l = state_lit(f, d, state);
      if (!s->values[l] || s->assigned[lit_var(l)].position >= trail_size) continue;
      if (s->values[l] > 0) {
        out->size = start;
        out->at[out->size++] = lit_not(l);
        break;
      }
      out->at[out->size++] = l;
    }
    spend(s->ctx, 10 + 3 * (uint64_t)domain_size(f, d));
  }
}

lit sat_cheapest_state(solver *s, int32_t domain) {
  const formula *f = s->formula;
  cost *sums = s->scan->sums;
  for (int32_t state = 0; state < domain_size(f, domain); state++)
    sums[state] = s->loss[state_lit(f, domain, state)];
  for (int32_t i = s->use_starts[domain]; i < s->use_starts[domain + 1]; i++) {
    scan_block(s, &s->blocks.at[s->uses[i]]);
    const axis *a = s->scan->axes;
    while (a->domain != domain) a++;
    for (int32_t k = 0; k < a->size; k++) sums[a->states[k]] += a->minima[k];
  }
  int32_t best = -1;
  for (int32_t state = 0; state < domain_size(f, domain); state++)
    if (!s->values[state_lit(f, domain, state)] && (best < 0 || sums[state] < sums[best]))
      best = state;
  return state_lit(f, domain, best);
}
