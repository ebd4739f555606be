#include "components/slices.h"

#include <string.h>

/* Loads a draft of the next slice into the set's scratch space. */
static void load(slices *set, const int32_t *scope, int32_t arity, size_t cells) {
  set->scope.size = set->weights.size = set->costs.size = 0;
  for (int32_t j = 0; j < arity; j++) PUSH(set->memory, set->scope, scope[j]);
  RESERVE(set->memory, set->weights, cells);
  RESERVE(set->memory, set->costs, cells);
}

static size_t size_at(const slices *set, size_t position) {
  return (size_t)domain_size(set->formula, set->scope.at[position]);
}

static size_t stride_at(const slices *set, size_t position) {
  size_t stride = 1;
  while (++position < set->scope.size) stride *= size_at(set, position);
  return stride;
}

/* Makes the draft that part of `from` where one domain is in `state`. `from` may be the draft. */
static void cut(slices *set, slice *from, size_t position, size_t state) {
  const size_t stride = stride_at(set, position), step = stride * size_at(set, position);
  size_t kept = 0;
  for (size_t start = state * stride; start < from->cells; start += step)
    for (size_t i = start; i < start + stride; i++, kept++) {
      set->weights.at[kept] = from->weights[i];
      set->costs.at[kept] = from->costs[i];
    }
  int32_t *gap = set->scope.at + position;
  memmove(gap, gap + 1, (--set->scope.size - position) * sizeof *gap);
  *from = (slice){
      .table = from->table, .cells = kept, .weights = set->weights.at, .costs = set->costs.at};
  spend(set->memory->ctx, 20 + 2 * kept);
}

static bool depends_on(const slices *set, const slice *s, size_t position) {
  const size_t stride = stride_at(set, position), step = stride * size_at(set, position);
  for (size_t start = 0; start < s->cells; start += step)
    for (size_t i = start + stride; i < start + step; i++)
      if (s->weights[i] != s->weights[i - stride]) return true;
  return false;
}

static void drop_idle_domains(slices *set, slice *s) {
  for (size_t position = set->scope.size; position--;)
    if (!depends_on(set, s, position)) cut(set, s, position, 0);
  s->arity = (int32_t)set->scope.size;
  s->scope = set->scope.at;
}

/* Gives the draft memory of its own, and a number. */
static int32_t keep(slices *set, slice s) {
  pool *p = set->memory;
  size_t states = 0;
  for (size_t j = 0; j < set->scope.size; j++) states += size_at(set, j);
  cost *minima = RAW(p, cost, states);
  s.minima = minima;
  s.restrictions = RAW(p, int32_t, states + set->scope.size);
  for (size_t i = 0; i < states; i++) minima[i] = FORBIDDEN, s.restrictions[i] = -1;
  for (size_t j = 0; j < set->scope.size; minima += size_at(set, j++)) {
    const size_t stride = stride_at(set, j), size = size_at(set, j);
    for (size_t i = 0; i < s.cells;)
      for (size_t state = 0; state < size; state++)
        for (const size_t end = i + stride; i < end; i++)
          minima[state] = least(minima[state], s.costs[i]);
    s.restrictions[states + j] = s.scope[j];
    spend(p->ctx, 50 + 2 * s.cells);
  }
  s.scope = s.restrictions + states;
  for (size_t i = 0; i < s.cells; i++) s.has_zero |= s.costs[i] == FORBIDDEN;
  if (s.weights == set->weights.at) {
    s.weights = COPY(p, double, s.weights, s.cells);
    s.costs = COPY(p, cost, s.costs, s.cells);
  }
  if (set->all.size == INT32_MAX) context_stop(p->ctx, WME_MEMORY_LIMIT);
  PUSH(p, set->all, s);
  return (int32_t)set->all.size - 1;
}

typedef struct wanted_slice {
  const slices *set;
  const slice *slice;
} wanted_slice;

static bool is_wanted(const void *wanted, uintptr_t number) {
  const wanted_slice *w = wanted;
  const slice *a = &w->set->all.at[number], *b = w->slice;
  return a->table == b->table && a->arity == b->arity &&
         !memcmp(a->scope, b->scope, (size_t)a->arity * sizeof *a->scope) &&
         !memcmp(a->weights, b->weights, a->cells * sizeof *a->weights);
}

static uint64_t hash_of(const slice *s) {
  uint64_t hash = scramble((uint64_t)s->table);
  for (int32_t j = 0; j < s->arity; j++) hash = hash_append(hash, (uint64_t)s->scope[j]);
  for (size_t i = 0; i < s->cells; i++) {
    uint64_t bits;
    memcpy(&bits, &s->weights[i], sizeof bits);
    hash = hash_append(hash, bits);
  }
  return hash;
}

static int32_t fix(slices *set, int32_t number, size_t position, size_t state) {
  slice s = set->all.at[number];
  load(set, s.scope, s.arity, s.cells);
  cut(set, &s, position, state);
  drop_idle_domains(set, &s);
  const uint64_t hash = hash_of(&s);
  const uintptr_t *known = hash_map_find(&set->numbers, hash, is_wanted, &(wanted_slice){set, &s});
  if (known) return (int32_t)*known;
  const int32_t fresh = keep(set, s);
  hash_table_insert(&set->numbers, hash, (uintptr_t)fresh);
  return fresh;
}

void slices_init(slices *set, pool *p, const formula *f) {
  *set = (slices){.memory = p, .formula = f, .numbers = hash_map_new(p, 0)};
  RESERVE(p, set->scope, 1);
  for (int32_t t = 0; t < f->tables; t++) {
    const table *source = &f->table[t];
    slice s = {
        .table = t, .cells = source->cells, .weights = source->weights, .costs = source->costs};
    load(set, source->scope, source->arity, s.cells);
    drop_idle_domains(set, &s);
    keep(set, s);
  }
}

int32_t slice_restrict(slices *set, int32_t number, const int32_t *states) {
  for (;;) {
    const slice *s = &set->all.at[number];
    int32_t position = 0, offset = 0;
    while (position < s->arity && states[s->scope[position]] < 0) position++;
    if (position == s->arity) return number;
    for (int32_t j = 0; j < position; j++) offset += domain_size(set->formula, s->scope[j]);
    const int32_t state = states[s->scope[position]];
    int32_t *known = &s->restrictions[offset + state];
    if (*known < 0) *known = fix(set, number, (size_t)position, (size_t)state);
    number = *known;
  }
}
