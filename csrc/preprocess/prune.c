#include "preprocess/prune.h"

#include <string.h>

#include "base/heap.h"

/* Cells are indexed by int32_t, so fewer variables than this have several states in one factor. */
enum { MOST_OPEN_AXES = 32 };
/* Up to this many cells, looking for a forbidden one is quicker than looking for supports. */
enum { FEW_CELLS = 256 };

typedef struct pruner {
  const problem *whole;
  const cost *unary;
  int32_t *sizes, *live; /* the live states of v are the first sizes[v] from live[starts[v]] */
  bool *supported;       /* likewise, by place among the live */
  bool *waiting;
  /* The waiting factors. Small ones go first, so that they shrink the others before those are read.
   */
  size_t *ring, head, length;
  heap large; /* by their live cells when they began to wait */
  pool *memory;
} pruner;

/* A variable of a factor that has several live states. */
typedef struct open_axis {
  int32_t variable, size, stride;
  const int32_t *live;
  bool *supported;
  int32_t unsupported;
} open_axis;

/* A factor's live cells: those that its open axes reach from `origin`. */
typedef struct live_cells {
  const cost *origin;
  int32_t arity;
  open_axis axes[MOST_OPEN_AXES];
  uint32_t lacking; /* a bit for each axis that still has an unsupported state */
  uint64_t work;
} live_cells;

static const int32_t *live_states(const pruner *p, int32_t v) {
  return p->live + p->whole->starts[v];
}

static void find_live_cells(const pruner *p, const factor *f, live_cells *cells) {
  cells->origin = f->costs;
  cells->arity = 0;
  for (int32_t i = 0; i < f->arity; i++) {
    const int32_t v = f->scope[i], size = p->sizes[v], *live = live_states(p, v);
    if (size == 1)
      cells->origin += *live * f->strides[i];
    else
      cells->axes[cells->arity++] =
          (open_axis){v, size, f->strides[i], live, p->supported + p->whole->starts[v], size};
  }
  assert(cells->arity < MOST_OPEN_AXES);
}

static size_t ring_place(const pruner *p, size_t ahead) {
  const size_t place = p->head + ahead, size = p->whole->factors.size;
  return place < size ? place : place - size;
}

static void schedule(pruner *p, size_t index) {
  if (p->waiting[index]) return;
  p->waiting[index] = true;
  const factor *f = p->whole->factors.at[index];
  const double cells = f->cells > FEW_CELLS ? scope_cells(p->sizes, f->scope, (size_t)f->arity) : 0;
  if (cells > FEW_CELLS)
    heap_push(p->memory, &p->large, (heap_entry){cells, (int64_t)index, index});
  else
    p->ring[ring_place(p, p->length++)] = index;
}

static size_t next_waiting(pruner *p) {
  if (!p->length) return heap_pop(&p->large).item;
  const size_t index = p->ring[p->head];
  p->head = ring_place(p, 1);
  p->length--;
  return index;
}

/* Marks the states of the last axis that this row supports, and returns whether it allows any. */
static bool support_row(live_cells *cells, const cost *row) {
  open_axis *a = &cells->axes[cells->arity - 1];
  cells->work += 4 + (uint64_t)a->size;
  if (!a->unsupported) {
    for (int32_t i = 0; i < a->size; i++)
      if (row[a->live[i] * a->stride] < FORBIDDEN) return true;
    return false;
  }
  bool any = false;
  int32_t unsupported = 0;
  for (int32_t i = 0; i < a->size; i++) {
    const bool possible = row[a->live[i] * a->stride] < FORBIDDEN;
    unsupported += !(a->supported[i] |= possible);
    any |= possible;
  }
  if (!(a->unsupported = unsupported)) cells->lacking &= ~(1u << (cells->arity - 1));
  return any;
}

/* Marks the states of the axes from `depth` on that this block of cells supports, and skips what
 * could support nothing new. If `asked`, the result tells whether the block allows any cell. */
static bool support_block(live_cells *cells, int32_t depth, const cost *block, bool asked) {
  if (depth + 1 == cells->arity) return support_row(cells, block);
  open_axis *a = &cells->axes[depth];
  bool any = false;
  for (int32_t i = 0; i < a->size && (cells->lacking >> depth || (asked && !any)); i++) {
    const bool wanted = !a->supported[i] || (asked && !any);
    if (!wanted && !(cells->lacking >> (depth + 1))) continue;
    if (!support_block(cells, depth + 1, block + a->live[i] * a->stride, wanted)) continue;
    any = true;
    if (!a->supported[i] && !--a->unsupported) cells->lacking &= ~(1u << depth);
    a->supported[i] = true;
  }
  return any;
}

static void drop_unsupported(pruner *p, const open_axis *a) {
  const problem *pr = p->whole;
  int32_t *live = p->live + pr->starts[a->variable], kept = 0;
  for (int32_t i = 0; i < a->size; i++)
    if (a->supported[i]) live[kept++] = live[i];
  p->sizes[a->variable] = kept;
  for (size_t o = pr->first[a->variable]; o; o = pr->occurrences.at[o - 1].next)
    schedule(p, pr->occurrences.at[o - 1].factor);
}

/* Returns false if the factor allows nothing. */
static bool revise(pruner *p, const factor *f) {
  live_cells cells;
  find_live_cells(p, f, &cells);
  if (!cells.arity) return *cells.origin < FORBIDDEN;
  for (open_axis *a = cells.axes; a < cells.axes + cells.arity; a++)
    memset(a->supported, 0, (size_t)a->size);
  cells.lacking = (1u << cells.arity) - 1;
  cells.work = 30;
  const bool possible = support_block(&cells, 0, cells.origin, true);
  for (open_axis *a = cells.axes; possible && a < cells.axes + cells.arity; a++)
    if (a->unsupported) drop_unsupported(p, a);
  spend(p->whole->memory->ctx, cells.work);
  return possible;
}

static bool may_forbid(const factor *f) { return f->cells > FEW_CELLS || factor_forbids(f); }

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
    if (pr->factors.at[i] && pr->factors.at[i]->arity && may_forbid(pr->factors.at[i]))
      schedule(p, i);
    else
      p->waiting[i] = true;
  while (p->length || p->large.size) {
    const size_t index = next_waiting(p);
    if (!revise(p, pr->factors.at[index])) return false;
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

/* Copies a block's live cells, and returns the end of the copy. */
static cost *copy_block(const open_axis *a, int32_t arity, const cost *block, cost *restrict to) {
  if (arity == 1)
    for (int32_t i = 0; i < a->size; i++) *to++ = block[a->live[i] * a->stride];
  else
    for (int32_t i = 0; i < a->size; i++)
      to = copy_block(a + 1, arity - 1, block + a->live[i] * a->stride, to);
  return to;
}

static void carry_over(const pruner *p, problem *pr, const factor *f) {
  live_cells cells;
  find_live_cells(p, f, &cells);
  const int32_t arity = cells.arity;
  if (!arity) {
    problem_add_constant(pr, *cells.origin);
    return;
  }
  int32_t *scope = pr->scope.at;
  for (int32_t i = 0; i < arity; i++) scope[i] = cells.axes[i].variable;
  const bool unchanged =
      arity == f->arity && scope_cells(p->sizes, scope, (size_t)arity) == f->cells;
  if (unchanged && arity > 1 && is_irreducible(pr, f)) {
    problem_attach(pr, factor_view(pr->memory, p->sizes, scope, arity, f->costs));
    return;
  }
  factor *smaller = factor_new(pr->memory, p->sizes, scope, arity);
  copy_block(cells.axes, arity, cells.origin, smaller->costs);
  spend(pr->memory->ctx, 100 + 2 * (uint64_t)smaller->cells);
  problem_absorb(pr, smaller);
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
      .memory = scratch,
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
