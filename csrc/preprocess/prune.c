#include "preprocess/prune.h"

#include <string.h>

typedef struct pruner {
  const problem *whole;
  const cost *unary;
  int32_t *sizes, *live; /* the live states of v are the first sizes[v] from live[starts[v]] */
  bool *supported;       /* likewise, by place among the live */
  bool *waiting;
  size_t *ring, head, length; /* the waiting factors */
  int32_t *counters;
} pruner;

/* A walk over the rows of a factor's live cells; a row varies the last variable. */
typedef struct rows {
  const factor *f;
  const cost *row;
} rows;

static const int32_t *live_states(const pruner *p, int32_t v) {
  return p->live + p->whole->starts[v];
}

static rows first_row(pruner *p, const factor *f) {
  rows r = {f, f->costs};
  for (int32_t i = 0; i + 1 < f->arity; i++) {
    p->counters[i] = 0;
    r.row += live_states(p, f->scope[i])[0] * f->strides[i];
  }
  return r;
}

static bool next_row(pruner *p, rows *r) {
  for (int32_t i = r->f->arity - 1; i--;) {
    const int32_t v = r->f->scope[i], *live = live_states(p, v), was = p->counters[i];
    p->counters[i] = was + 1 < p->sizes[v] ? was + 1 : 0;
    r->row += (live[p->counters[i]] - live[was]) * r->f->strides[i];
    if (p->counters[i]) return true;
  }
  return false;
}

static void schedule(pruner *p, size_t index) {
  if (p->waiting[index]) return;
  p->waiting[index] = true;
  p->ring[(p->head + p->length++) % p->whole->factors.size] = index;
}

static void find_supports(pruner *p, const factor *f) {
  const int32_t *starts = p->whole->starts, last = f->scope[f->arity - 1];
  const int32_t *columns = live_states(p, last), width = p->sizes[last];
  for (int32_t i = 0; i < f->arity; i++)
    memset(p->supported + starts[f->scope[i]], 0, (size_t)p->sizes[f->scope[i]]);
  bool *supported = p->supported + starts[last];
  rows r = first_row(p, f);
  do {
    bool any = false;
    for (int32_t j = 0; j < width; j++) {
      const bool finite = r.row[columns[j]] < FORBIDDEN;
      supported[j] |= finite;
      any |= finite;
    }
    for (int32_t i = 0; any && i + 1 < f->arity; i++)
      p->supported[starts[f->scope[i]] + p->counters[i]] = true;
    spend(p->whole->memory->ctx, 10 + (uint64_t)width);
  } while (next_row(p, &r));
}

/* Returns false if a variable loses all its states. */
static bool revise(pruner *p, size_t index) {
  const problem *pr = p->whole;
  const factor *f = pr->factors.at[index];
  find_supports(p, f);
  for (int32_t i = 0; i < f->arity; i++) {
    const int32_t v = f->scope[i], first = pr->starts[v];
    int32_t kept = 0;
    for (int32_t j = 0; j < p->sizes[v]; j++)
      if (p->supported[first + j]) p->live[first + kept++] = p->live[first + j];
    if (!kept) return false;
    if (kept == p->sizes[v]) continue;
    p->sizes[v] = kept;
    for (size_t o = pr->first[v]; o; o = pr->occurrences.at[o - 1].next)
      schedule(p, pr->occurrences.at[o - 1].factor);
  }
  return true;
}

static bool has_forbidden_cell(const factor *f) {
  for (int32_t i = 0; i < f->cells; i++)
    if (f->costs[i] == FORBIDDEN) return true;
  return false;
}

static bool propagate(pruner *p) {
  const problem *pr = p->whole;
  for (int32_t v = 0; v < pr->variables; v++) {
    if (pr->gone[v]) p->sizes[v] = 1;
    for (int32_t s = 0; !pr->gone[v] && s < pr->sizes[v]; s++)
      if (p->unary[pr->starts[v] + s] < FORBIDDEN) p->live[pr->starts[v] + p->sizes[v]++] = s;
    if (!p->sizes[v]) return false;
  }
  /* A factor that forbids nothing counts as waiting, so that it is never scheduled. */
  for (size_t i = 0; i < pr->factors.size; i++)
    if (pr->factors.at[i] && pr->factors.at[i]->arity && has_forbidden_cell(pr->factors.at[i]))
      schedule(p, i);
    else
      p->waiting[i] = true;
  while (p->length) {
    const size_t index = p->ring[p->head];
    p->head = (p->head + 1) % pr->factors.size;
    p->length--;
    if (!revise(p, index)) return false;
    p->waiting[index] = false;
  }
  return true;
}

/* Whether `problem_absorb` would leave the factor as it is. */
static bool is_irreducible(const problem *pr, const factor *f) {
  if (pr->operation == MINIMISE) return factor_is_narrow(f, pr->sizes);
  for (int32_t axis = 0; axis < f->arity; axis++)
    if (factor_is_product(f, axis, pr->sizes[f->scope[axis]])) return false;
  return true;
}

static void carry_over(pruner *p, problem *pr, const factor *f) {
  int32_t *scope = pr->scope.at, arity = 0;
  for (int32_t i = 0; i < f->arity; i++)
    if (p->sizes[f->scope[i]] > 1) scope[arity++] = f->scope[i];
  const bool unchanged =
      arity == f->arity && scope_cells(p->sizes, scope, (size_t)arity) == f->cells;
  if (!f->arity) {
    problem_add_constant(pr, *f->costs);
  } else if (unchanged && arity > 1 && is_irreducible(pr, f)) {
    problem_attach(pr, factor_view(pr->memory, p->sizes, scope, arity, f->costs));
  } else {
    factor *smaller = factor_new(pr->memory, p->sizes, scope, arity);
    const int32_t last = f->scope[f->arity - 1], *columns = live_states(p, last);
    cost *to = smaller->costs;
    rows r = first_row(p, f);
    do
      for (int32_t j = 0; j < p->sizes[last]; j++) *to++ = r.row[columns[j]];
    while (next_row(p, &r));
    spend(pr->memory->ctx, 100 + 2 * (uint64_t)smaller->cells);
    problem_absorb(pr, smaller);
  }
}

problem *prune(pool *memory, const problem *whole, const cost *unary, int32_t **origin) {
  pool *scratch = pool_new(memory);
  const int32_t variables = whole->variables;
  pruner p = {
      .whole = whole,
      .unary = unary,
      .sizes = NEW(memory, int32_t, variables),
      .live = NEW(scratch, int32_t, whole->starts[variables]),
      .supported = RAW(scratch, bool, whole->starts[variables]),
      .waiting = NEW(scratch, bool, whole->factors.size),
      .ring = RAW(scratch, size_t, whole->factors.size),
      .counters = RAW(scratch, int32_t, variables),
  };
  const bool possible = propagate(&p);
  for (int32_t v = 0; !possible && v < variables; v++) p.sizes[v] = 1;

  problem *pr = problem_new(memory, variables, p.sizes);
  int32_t *was = RAW(memory, int32_t, pr->starts[variables]);
  for (int32_t v = 0; v < variables; v++)
    for (int32_t s = 0; s < p.sizes[v]; s++) {
      was[pr->starts[v] + s] = live_states(&p, v)[s];
      problem_unary(pr, v)[s] =
          whole->gone[v] ? 0 : unary[whole->starts[v] + live_states(&p, v)[s]];
    }
  pr->operation = whole->operation;
  pr->constant = whole->constant;
  pr->suggested_order = whole->suggested_order;
  if (!possible) problem_add_constant(pr, FORBIDDEN);
  for (size_t i = 0; possible && i < whole->factors.size; i++)
    if (whole->factors.at[i]) carry_over(&p, pr, whole->factors.at[i]);
  for (int32_t v = 0; v < variables; v++) {
    pr->gone[v] = p.sizes[v] == 1;
    if (pr->gone[v]) problem_add_constant(pr, *problem_unary(pr, v));
  }
  pool_free(scratch);
  *origin = was;
  return pr;
}
