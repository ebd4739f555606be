/* Disjoint partial models without blocking clauses (Spallitta, Sebastiani and Biere 2024).
 *
 * Only shown variables are decided, and each cube is the trail up to some level. The search then
 * flips that level's decision, so any later cube contradicts it. For the same reason a cube never
 * shrinks past a flip. */
#include "cubes/entailment.h"
#include "cubes/residual.h"
#include "search/delivery.h"

struct wme_cubes {
  context ctx;
  pool memory;
  task task;
  layout layout;
  wme_entailment test;
  uint64_t *sizes;
  double *log10_sums; /* by variable: of its two weights */

  cnf cnf;
  solver *solver;
  residual residual;
  oracle *oracle;
  int32_t flip_level;
  uint32_t unchanged; /* of the trail, since the residual last saw it */
};

static void build(wme_cubes *q) {
  const formula *f = q->task.formula;
  q->cnf = cnf_new(&q->memory, &q->task);
  q->solver = sat_new(&q->memory, &q->task, 0);
  q->residual = residual_new(&q->memory, &q->cnf, q->solver);
  q->oracle = oracle_new(&q->memory, &q->cnf, q->test);
  q->log10_sums = RAW(&q->memory, double, f->variables);
  for (int32_t v = 0; v < f->variables; v++) {
    const double a = f->log10_weights[2 * v], b = f->log10_weights[2 * v + 1];
    q->log10_sums[v] = greatest(a, b) + log10(1 + pow(10, -fabs(a - b)));
    spend(&q->ctx, 50);
  }
}

/* Notes that the trail's last literal now closes a finished branch. */
static void turned(wme_cubes *q) {
  q->flip_level = q->solver->level;
  q->unchanged = q->solver->trail_size - 1;
}

/* The level of a cube, once only hidden variables matter; -1 if they conflict. */
static int32_t complete_and_shrink(wme_cubes *q) {
  solver *s = q->solver;
  s->floor = s->level;
  const bool extends = residual_is_empty(&q->residual) || sat_search(s) == SAT_FOUND;
  return extends ? residual_shrink(&q->residual, q->flip_level) : -1;
}

/* Leaves the next cube as the trail. */
static bool find_cube(wme_cubes *q) {
  solver *s = q->solver;
  for (;;) {
    if (sat_propagate(s)) {
      residual_update(&q->residual, q->unchanged);
      q->unchanged = s->trail_size;
      const bool open = !residual_is_empty(&q->residual);
      const lit decision = open ? residual_pick(&q->residual) : NO_LIT;
      if (open && q->oracle && oracle_entails(q->oracle, s)) return true;
      if (decision != NO_LIT) {
        sat_decide(s, decision);
        continue;
      }
      const int32_t level = complete_and_shrink(q);
      if (level >= 0) {
        sat_backtrack(s, level);
        return true;
      }
    }
    if (!sat_resolve_chronologically(s)) return false;
    turned(q);
  }
}

typedef struct draw {
  wme_cubes *cubes;
  size_t capacity, count;
  int32_t *rows;
  double *log10_totals, *log10_bests;
} draw;

static void write_cube(draw *w) {
  const wme_cubes *q = w->cubes;
  const double *weights = q->task.formula->log10_weights;
  double total = 0, best = 0;
  for (size_t i = 0; i < q->layout.columns; i++) {
    const int32_t v = q->layout.variables[i];
    const lit l = lit_of(v);
    const int8_t value = q->solver->values[l];
    w->rows[w->count * q->layout.columns + i] = value * v;
    total += value ? weights[l | (value < 0)] : q->log10_sums[v - 1];
    best += value ? weights[l | (value < 0)] : greatest(weights[l], weights[lit_not(l)]);
  }
  w->log10_totals[w->count] = total;
  w->log10_bests[w->count] = best;
}

static size_t cube_size(const wme_cubes *q) {
  const solver *s = q->solver;
  size_t size = s->trail_size;
  for (uint32_t i = 0; q->cnf.shown && i < s->trail_size; i++)
    size -= !cnf_shows(&q->cnf, s->trail[i]);
  return size;
}

static void draw_cubes(void *argument) {
  draw *w = argument;
  wme_cubes *q = w->cubes;
  if (!q->solver) build(q);
  while (w->count < w->capacity && find_cube(q)) {
    if (w->rows) write_cube(w);
    w->count++;
    q->ctx.report.proved = ++q->ctx.report.models;
    q->sizes[cube_size(q)]++;
    if (sat_flip(q->solver)) turned(q);
    spend(&q->ctx, 20 + 2 * (uint64_t)q->cnf.variables);
  }
}

typedef struct opening {
  wme_cubes *cubes;
  const formula *formula;
  const bool *shown;
} opening;

static void prepare(void *argument) {
  const opening *o = argument;
  wme_cubes *q = o->cubes;
  if (o->formula->spec_domains || o->formula->tables || (unsigned)q->test > WME_ENTAILMENT_QBF)
    context_stop(&q->ctx, WME_INVALID);
  q->task = task_from_query(&q->memory, o->formula, &(wme_query){.shown = o->shown});
  q->layout = layout_new(&q->memory, &q->task, WME_ROWS_LITERALS);
  q->sizes = NEW(&q->memory, uint64_t, q->layout.columns + 1);
  q->ctx.report.strategy = "cb";
}

wme_status wme_cubes_open(const wme_formula *f, const bool *shown, wme_entailment test,
                          const wme_limits *limits, wme_cubes **cubes) {
  wme_cubes *q = *cubes = calloc(1, sizeof *q);
  if (!q) return WME_MEMORY_LIMIT;
  context_init(&q->ctx, limits);
  pool_init(&q->memory, &q->ctx);
  q->test = test;
  const wme_status status = context_run(&q->ctx, prepare, &(opening){q, f, shown});
  if (status != WME_OK) {
    wme_cubes_close(q);
    *cubes = NULL;
  }
  return status;
}

size_t wme_cubes_columns(const wme_cubes *q) { return q->layout.columns; }

size_t wme_cubes_next(wme_cubes *q, size_t capacity, int32_t *rows, double *log10_totals,
                      double *log10_bests) {
  draw w = {q, capacity, 0, rows, log10_totals, log10_bests};
  if (q->ctx.report.status == WME_OK) q->ctx.report.status = context_run(&q->ctx, draw_cubes, &w);
  return w.count;
}

const uint64_t *wme_cubes_sizes(const wme_cubes *q) { return q->sizes; }

void wme_cubes_report(const wme_cubes *q, wme_report *report) {
  *report = q->ctx.report;
  report->seconds = context_seconds(&q->ctx);
}

void wme_cubes_close(wme_cubes *q) {
  if (!q) return;
  pool_clear(&q->memory);
  free(q);
}
