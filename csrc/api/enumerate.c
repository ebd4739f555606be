/* The public handle on one enumeration. */
#include "api/delivery.h"
#include "strategies/registry.h"

struct wme_search {
  context ctx;
  pool memory;
  task task;
  layout layout;
  delivery delivery;
};

const char *wme_strategy_name(size_t index) {
  return strategy_at(index) ? strategy_at(index)->name : NULL;
}

typedef struct opening {
  wme_search *search;
  const formula *formula;
  const wme_query *query;
} opening;

static void prepare(void *argument) {
  const opening *o = argument;
  wme_search *s = o->search;
  s->task = task_from_query(&s->memory, o->formula, o->query);
  s->layout = layout_new(&s->memory, &s->task, o->query->rows);
  s->delivery = (delivery){
      .stream = {&s->memory, &s->task, .strategy = strategy_for(&s->task, o->query->strategy)},
      .layout = &s->layout,
  };
  delivery_begin(&s->delivery);
}

wme_status wme_search_open(const wme_formula *f, const wme_query *query, wme_search **search) {
  wme_search *s = *search = malloc(sizeof *s);
  if (!s) return WME_MEMORY_LIMIT;
  context_init(&s->ctx, &query->limits);
  pool_init(&s->memory, &s->ctx);
  const wme_status status = context_run(&s->ctx, prepare, &(opening){s, f, query});
  if (status != WME_OK) {
    wme_search_close(s);
    *search = NULL;
  }
  return status;
}

size_t wme_search_columns(const wme_search *s) { return s->layout.columns; }

size_t wme_search_next(wme_search *s, size_t capacity, int32_t *rows, double *log10_weights) {
  return delivery_draw(&s->delivery, capacity, rows, log10_weights);
}

void wme_search_report(const wme_search *s, wme_report *report) {
  *report = s->ctx.report;
  report->seconds = context_seconds(&s->ctx);
}

void wme_search_close(wme_search *s) {
  if (!s) return;
  pool_clear(&s->memory);
  free(s);
}
