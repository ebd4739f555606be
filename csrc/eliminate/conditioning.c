#include "eliminate/conditioning.h"

#include "base/heap.h"
#include "preprocess/prune.h"

/* A bucket's inputs and its message live side by side, and other messages wait meanwhile. */
static const double BYTES_PER_BUCKET_CELL = 2 * sizeof(cost), MINIATURE_BUCKET = 100;
/* Each joint state takes about this many cells' worth of work for each variable, however narrow. */
static const double CELLS_PER_VARIABLE = 200;
/* Each step removes one variable, and one more for every this many that went before. Large cutsets
 * thus need few orders, and are at most that much too large. */
enum { GROWTH_DIVISOR = 8 };

double affordable_bucket(const context *ctx) {
  return scaled(ctx, least((double)bytes_left(ctx) / BYTES_PER_BUCKET_CELL, MOST_CELLS),
                MINIATURE_BUCKET);
}

static graph graph_without(pool *p, const problem *pr, const bool *absent) {
  graph g = {pr->variables, pr->sizes, absent, {0}};
  ints members = {0};
  for (size_t i = 0; i < pr->factors.size; i++) {
    const factor *f = pr->factors.at[i];
    members.size = 0;
    for (int32_t j = 0; f && j < f->arity; j++)
      if (!absent[f->scope[j]]) PUSH(p, members, f->scope[j]);
    if (members.size > 1) graph_connect(p, &g, members.at, (int32_t)members.size);
  }
  return g;
}

/* Moves into the cutset the variables that are in the most cells for each bit of their own. */
static void extend(pool *p, pool *scratch, const problem *pr, cutset *cut, bool *absent) {
  const graph g = graph_without(scratch, pr, absent);
  const double *loads = order_loads(scratch, &g, cut->order);
  heap heaviest = {0};
  for (int32_t i = 0; i < cut->order->count; i++) {
    const int32_t v = cut->order->vertices[i];
    heap_push(scratch, &heaviest, (heap_entry){-loads[v] / log2(pr->sizes[v] + 1), -i, (size_t)v});
  }
  for (size_t left = 1 + cut->variables.size / GROWTH_DIVISOR; left && heaviest.size; left--) {
    const int32_t v = (int32_t)heap_pop(&heaviest).item;
    absent[v] = true;
    PUSH(p, cut->variables, v);
  }
  const graph rest = graph_without(scratch, pr, absent);
  const order *hinted = find_order(p, &rest, (order_rules){.hint = cut->order}, 0);
  const order *fresh = find_order(p, &rest, (order_rules){0}, 0);
  cut->order = hinted->total < fresh->total ? hinted : fresh;
}

cutset choose_cutset(pool *p, const problem *pr, const order *o, double bucket_cells,
                     double most_cells) {
  cutset cut = {.order = o, .cells = o->total};
  pool *scratch = pool_new(p);
  bool *absent = COPY(p, bool, pr->gone, pr->variables);
  while (order_largest_bucket(cut.order) > bucket_cells && cut.cells <= most_cells) {
    extend(p, scratch, pr, &cut, absent);
    pool_clear(scratch);
    cut.cells = scope_cells(pr->sizes, cut.variables.at, cut.variables.size) *
                (cut.order->total + CELLS_PER_VARIABLE * pr->variables);
  }
  if (cut.cells > most_cells) cut.cells = INFINITY;
  pool_free(scratch);
  return cut;
}

cost sum_given(pool *p, const problem *pr, const cutset *cut, const int32_t *states) {
  pool *scratch = pool_new(p);
  cost *unary = COPY(scratch, cost, pr->unary, pr->starts[pr->variables]);
  for (size_t i = 0; i < cut->variables.size; i++)
    problem_fix(pr, unary, cut->variables.at[i], states[cut->variables.at[i]]);
  int32_t *origin;
  problem *rest =
      cut->variables.size ? prune(scratch, pr, unary, &origin) : problem_view(scratch, pr);
  problem_follow(rest, cut->order);
  for (int32_t i = 0; i < cut->order->count && problem_constant(rest) < FORBIDDEN; i++)
    if (!rest->gone[cut->order->vertices[i]]) problem_eliminate(rest, cut->order->vertices[i]);
  const cost sum = problem_constant(rest);
  pool_free(scratch);
  return sum;
}

/* Steps to the next joint state, and returns false after the last. */
static bool advance(const problem *pr, const cutset *cut, int32_t *states) {
  for (size_t i = 0; i < cut->variables.size; i++) {
    const int32_t v = cut->variables.at[i];
    if (++states[v] < pr->sizes[v]) return true;
    states[v] = 0;
  }
  return false;
}

cost sum_by_conditioning(pool *p, const problem *pr, const cutset *cut) {
  assert(pr->operation == SUM && cut->cells < INFINITY);
  int32_t *states = NEW(p, int32_t, pr->variables);
  cost low = FORBIDDEN;
  double weight = 0; /* so far, relative to that of `low` */
  do {
    const cost part = sum_given(p, pr, cut, states);
    if (part == FORBIDDEN) continue;
    weight = part < low ? 1 + weight * exp2(part - low) : weight + exp2(low - part);
    low = least(low, part);
  } while (advance(pr, cut, states));
  pool_release(p, states);
  return low < FORBIDDEN ? low - log2(weight) : FORBIDDEN;
}
