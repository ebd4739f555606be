#include "noisy/cause_order.h"

#include "base/heap.h"

static influence *list_influences(pool *p, int32_t variables, const effects *all, size_t *starts) {
  for (const effect *e = all->at; e < all->at + all->size; e++)
    for (size_t i = 0; i < e->causes.size; i++) starts[e->causes.at[i].variable]++;
  for (int32_t v = 0; v < variables; v++) starts[v + 1] += starts[v];
  influence *influences = RAW(p, influence, starts[variables]);
  for (size_t index = all->size; index--;) {
    const effect *e = &all->at[index];
    for (const cause *c = e->causes.at; c < e->causes.at + e->causes.size; c++)
      influences[--starts[c->variable]] = (influence){index, .cause = c};
    spend(p->ctx, 20 * e->causes.size);
  }
  return influences;
}

static void reverse(ints *list) {
  for (size_t i = 0; i < list->size / 2; i++) {
    const int32_t early = list->at[i];
    list->at[i] = list->at[list->size - 1 - i];
    list->at[list->size - 1 - i] = early;
  }
}

cause_order order_causes(pool *p, int32_t variables, const effects *all) {
  size_t *starts = NEW(p, size_t, variables + 1);
  influence *influences = list_influences(p, variables, all, starts);
  cause_order o = {.starts = starts, .influences = influences};

  pool *scratch = pool_new(p);
  bool *placed = NEW(scratch, bool, variables);
  size_t *left = RAW(scratch, size_t, all->size);
  heap fewest = {0};
  for (size_t i = 0; i < all->size; i++) {
    left[i] = all->at[i].causes.size;
    heap_push(scratch, &fewest, (heap_entry){(double)left[i], (int64_t)i, i});
  }
  while (fewest.size) {
    const size_t next = heap_pop(&fewest).item;
    for (const cause *c = all->at[next].causes.at; left[next]; c++) {
      if (placed[c->variable]) continue;
      placed[c->variable] = true;
      PUSH(p, o.variables, c->variable);
      for (size_t i = starts[c->variable]; i < starts[c->variable + 1]; i++) {
        const size_t e = influences[i].effect;
        influences[i].last = left[e] == all->at[e].causes.size;
        influences[i].first = --left[e] == 0;
        heap_push(scratch, &fewest, (heap_entry){(double)left[e], (int64_t)e, e});
        spend(p->ctx, 100);
      }
    }
  }
  pool_free(scratch);
  reverse(&o.variables);
  return o;
}
