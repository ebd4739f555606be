/* The public handle on an enumeration of cubes. */
#include "api/layout.h"
#include "cubes/cube_search.h"

struct wme_cubes {
  context ctx;
  pool memory;
  task task;
  layout layout;
  wme_entailment test;
  uint64_t *sizes;
  double *log10_sums;  /* by variable: of its two weights */
  cube_search *search; /* made at the first draw */
};

static void build(wme_cubes *q) {
  const formula *f = q->task.formula;
  q->search = cube_search_new(&q->memory, &q->task, q->test);
  q->log10_sums = RAW(&q->memory, double, f->variables);
  for (int32_t v = 0; v < f->variables; v++) {
    const double a = f->log10_weights[2 * v], b = f->log10_weights[2 * v + 1];
    q->log10_sums[v] = greatest(a, b) + log10(1 + pow(10, -fabs(a - b)));
    spend(&q->ctx, 50);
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
    const int8_t value = q->search->solver->values[l];
    w->rows[w->count * q->layout.columns + i] = value * v;
    total += value ? weights[l | (value < 0)] : q->log10_sums[v - 1];
    best += value ? weights[l | (value < 0)] : greatest(weights[l], weights[lit_not(l)]);
  }
  w->log10_totals[w->count] = total;
  w->log10_bests[w->count] = best;
}

static void draw_cubes(void *argument) {
  draw *w = argument;
  wme_cubes *q = w->cubes;
  if (!q->search) build(q);
  while (w->count < w->capacity && cube_search_find(q->search)) {
    if (w->rows) write_cube(w);
    w->count++;
    q->ctx.report.proved = ++q->ctx.report.models;
    q->sizes[cube_size(q->search)]++;
    cube_search_advance(q->search);
    spend(&q->ctx, 20 + 2 * (uint64_t)q->task.formula->variables);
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
