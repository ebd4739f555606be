#include "base/platform.h"

#include "order/min_fill.h"

#include <string.h>

#include "base/hash_table.h"
#include "base/heap.h"
#include "order/layers.h"

/* Past this many neighbours nothing can be eliminated, and counting fill only wastes time. */
enum { HOPELESS_DEGREE = 96 };
/* Up to this many vertices, the matrix of edges stays in the processor's cache. */
enum { MOST_MATRIX_VERTICES = 1 << 11, MINIATURE_MATRIX_VERTICES = 8 };
/* Added to the key of a vertex that must wait; no other key comes near it. */
static const double LATE = 0x1p40;
/* Added to a key for each layer. Fill beyond this no longer matters within a layer. */
static const double LAYER = 0x1p20;
/* Of this many trials, a thorough search makes one a sweep and one a dissection. */
enum { TRIAL_CYCLE = 8, SWEEP_TRIAL = 1, DISSECTION_TRIAL = 4 };
/* The size of a vertex's table only breaks ties in fill, since no table has this many bits. */
static const double BITS_PER_FILL = 64;

typedef struct vertex {
  ints neighbours; /* eliminated ones are dropped when next seen */
  int32_t degree;
  double weight, around; /* its own weight in a fill edge, and the sum of its neighbours' */
  double bits, bits_around;
  double fill, noise;
  bool gone, touched;
} vertex;

struct min_fill {
  pool *memory;
  const graph *graph;
  order_rules rules;
  vertex *vertex;
  hash_table edges;
  uint64_t *matrix; /* in its place: a row of `words` for each vertex, with its live neighbours */
  size_t words;
  heap heap;
  int32_t *places; /* in the heap, by vertex */
  ints touched;
  order trial;
  int32_t *layers; /* by vertex, in a trial that follows layers */
  uint64_t trial_number;
};

static uint64_t edge_key(int32_t a, int32_t b) {
  return a < b ? (uint64_t)a << 32 | (uint64_t)b : (uint64_t)b << 32 | (uint64_t)a;
}

static uint64_t *matrix_row(const min_fill *m, int32_t v) {
  return m->matrix + (size_t)v * m->words;
}

static void flip_bit(uint64_t *row, int32_t v) {
  row[(uint32_t)v / 64] ^= UINT64_C(1) << ((uint32_t)v % 64);
}

static bool adjacent(const min_fill *m, int32_t a, int32_t b) {
  if (m->matrix) return matrix_row(m, a)[(uint32_t)b / 64] >> ((uint32_t)b % 64) & 1;
  return hash_set_contains(&m->edges, edge_key(a, b));
}

static const ints *live_neighbours(min_fill *m, int32_t v) {
  ints *list = &m->vertex[v].neighbours;
  for (size_t i = 0; list->size > (size_t)m->vertex[v].degree;)
    if (m->vertex[list->at[i]].gone)
      list->at[i] = list->at[--list->size];
    else
      i++;
  return list;
}

static void touch(min_fill *m, int32_t v) {
  if (!m->vertex[v].touched) m->touched.at[m->touched.size++] = v;
  m->vertex[v].touched = true;
}

static void attach(min_fill *m, int32_t a, int32_t b, double shared_weight) {
  vertex *x = &m->vertex[a];
  const vertex *y = &m->vertex[b];
  x->fill += y->weight * (x->around - shared_weight);
  x->around += y->weight;
  x->bits_around += y->bits;
  x->degree++;
  PUSH(m->memory, x->neighbours, b);
}

/* A new edge of this weight is no longer fill for a common neighbour. Returns that one's weight. */
static double relieve(min_fill *m, int32_t v, double edge_weight) {
  m->vertex[v].fill -= edge_weight;
  touch(m, v);
  return m->vertex[v].weight;
}

/* Both of these add an edge, and return the weight of its ends' common neighbours. */
static double add_to_matrix(min_fill *m, int32_t a, int32_t b, double edge_weight) {
  uint64_t *of_a = matrix_row(m, a), *of_b = matrix_row(m, b);
  double shared = 0;
  for (size_t word = 0; word < m->words; word++)
    for (uint64_t common = of_a[word] & of_b[word]; common; common &= common - 1)
      shared += relieve(m, (int32_t)word * 64 + lowest_bit(common), edge_weight);
  flip_bit(of_a, b);
  flip_bit(of_b, a);
  return shared;
}

static double add_to_set(min_fill *m, int32_t sparse, int32_t other, double edge_weight) {
  const ints *few = live_neighbours(m, sparse);
  double shared = 0;
  for (size_t i = 0; i < few->size; i++)
    if (adjacent(m, few->at[i], other)) shared += relieve(m, few->at[i], edge_weight);
  hash_table_insert(&m->edges, edge_key(sparse, other), 0);
  return shared;
}

static void connect(min_fill *m, int32_t a, int32_t b) {
  const int32_t sparse = m->vertex[a].degree < m->vertex[b].degree ? a : b, other = a + b - sparse;
  const double weight = m->vertex[a].weight * m->vertex[b].weight;
  const double shared = (m->matrix ? add_to_matrix : add_to_set)(m, sparse, other, weight);
  spend(m->memory->ctx, 40 + (m->matrix ? 4 : 10) * (uint64_t)m->vertex[sparse].degree);
  attach(m, a, b, shared);
  attach(m, b, a, shared);
}

static void connect_all(min_fill *m, const int32_t *members, size_t count) {
  spend(m->memory->ctx, 100 + 4 * count * count);
  for (size_t i = 0; i < count; i++)
    for (size_t j = 0; j < i; j++)
      if (!adjacent(m, members[i], members[j])) connect(m, members[i], members[j]);
}

static void requeue_touched(min_fill *m) {
  const double relax_bits = m->rules.relax ? log2(m->rules.relax) : INFINITY;
  spend(m->memory->ctx, 40 * m->touched.size);
  for (size_t i = 0; i < m->touched.size; i++) {
    const int32_t v = m->touched.at[i];
    vertex *x = &m->vertex[v];
    x->touched = false;
    if (x->gone) continue;
    const double bits = x->bits + x->bits_around;
    const bool late = m->rules.late && (m->rules.late[v] || bits > relax_bits);
    double key = x->fill * x->noise + bits / BITS_PER_FILL;
    /* A vertex without fill can do no harm, so it need not wait for its layer. */
    if (m->layers && x->fill > 0) key = fmin(key, LAYER - 1) + LAYER * m->layers[v];
    key = (key < LATE / 2 ? key : LATE / 2) + (late ? LATE : 0);
    const int64_t tie =
        m->trial_number < 2 ? v : (int64_t)(scramble(m->trial_number << 32 | (uint32_t)v) >> 1);
    indexed_heap_update(&m->heap, m->places, (heap_entry){key, tie, (size_t)v});
  }
  m->touched.size = 0;
}

/* Trials weigh a fill edge by its states, not at all, or by its bits; later ones add noise. */
static void begin_trial(min_fill *m) {
  const graph *g = m->graph;
  const double noise = m->trial_number < 3 ? 0 : scatter(m->trial_number);
  if (m->matrix)
    memset(m->matrix, 0, (size_t)g->vertices * m->words * sizeof *m->matrix);
  else
    hash_table_clear(&m->edges);
  m->heap.size = 0;
  for (int32_t v = 0; v < g->vertices; v++) {
    vertex *x = &m->vertex[v];
    if (g->absent && g->absent[v]) continue;
    const double bits = log2(g->sizes[v]), weights[] = {g->sizes[v], 1, 1 + rint(4 * bits)};
    *x = (vertex){.neighbours = x->neighbours,
                  .weight = weights[m->trial_number % 3],
                  .bits = bits,
                  .noise = 1 + noise * scatter(~(m->trial_number << 32 | (uint32_t)v))};
    m->places[v] = NOT_IN_HEAP;
    x->neighbours.size = 0;
    touch(m, v);
  }
  for (size_t i = 0; i < g->cliques.size; i += (size_t)g->cliques.at[i] + 1)
    connect_all(m, g->cliques.at + i + 1, (size_t)g->cliques.at[i]);
  requeue_touched(m);
}

/* Returns the vertex's cells. */
static double eliminate(min_fill *m, int32_t v) {
  const ints *clique = live_neighbours(m, v);
  vertex *x = &m->vertex[v];
  if (x->fill > 0) connect_all(m, clique->at, clique->size);
  double cells = m->graph->sizes[v];
  for (size_t i = 0; i < clique->size; i++) {
    vertex *y = &m->vertex[clique->at[i]];
    y->fill -= x->weight * (y->around - x->weight - (x->around - y->weight));
    y->around -= x->weight;
    y->bits_around -= x->bits;
    y->degree--;
    if (m->matrix) flip_bit(matrix_row(m, clique->at[i]), v);
    cells *= m->graph->sizes[clique->at[i]];
    touch(m, clique->at[i]);
  }
  x->gone = true;
  requeue_touched(m);
  return cells;
}

static const order *run_trial(min_fill *m, double to_beat) {
  order *t = &m->trial;
  t->total = t->count = t->width = 0;
  begin_trial(m);
  while (m->heap.size) {
    const int32_t v = (int32_t)m->heap.at[0].item;
    indexed_heap_pop(&m->heap, m->places);
    vertex *x = &m->vertex[v];
    assert(!x->gone);
    if (m->rules.without_late && m->rules.late[v]) break;
    if (x->degree > t->width && t->total < INFINITY) t->width = x->degree;
    const bool counting = t->total < INFINITY && x->degree < HOPELESS_DEGREE;
    t->total += t->cells[t->count] = counting ? eliminate(m, v) : INFINITY;
    t->vertices[t->count++] = v;
    x->gone = true;
    if (m->trial_number && t->total >= to_beat) return NULL;
    if (m->rules.give_up && t->total > m->rules.give_up) {
      t->total = INFINITY;
      break;
    }
  }
  return m->trial_number && t->total >= to_beat ? NULL : t;
}

/* The layers for the next trial, or NULL for plain min-fill. */
static int32_t *choose_layers(min_fill *m) {
  const order *hint = m->rules.hint;
  if (hint && !m->trial_number) {
    int32_t *positions = NEW(m->memory, int32_t, m->graph->vertices);
    for (int32_t i = 0; i < hint->count; i++) positions[hint->vertices[i]] = i;
    return positions;
  }
  if (!m->rules.thorough || m->rules.hint) return NULL;
  if (m->trial_number % TRIAL_CYCLE == SWEEP_TRIAL)
    return sweep_layers(m->memory, m->graph, m->trial_number);
  if (m->trial_number % TRIAL_CYCLE == DISSECTION_TRIAL)
    return dissection_layers(m->memory, m->graph, m->trial_number);
  return NULL;
}

min_fill *min_fill_new(pool *p, const graph *g, order_rules rules) {
  min_fill *m = NEW(p, min_fill, 1);
  *m = (min_fill){.memory = p,
                  .graph = g,
                  .rules = rules,
                  .vertex = NEW(p, vertex, g->vertices),
                  .trial = order_with_room(p, g->vertices)};
  RESERVE(p, m->heap, (size_t)g->vertices);
  m->places = RAW(p, int32_t, g->vertices);
  m->touched.at = RAW(p, int32_t, g->vertices);
  m->words = ((size_t)g->vertices + 63) / 64;
  if (g->vertices <= scaled(p->ctx, MOST_MATRIX_VERTICES, MINIATURE_MATRIX_VERTICES))
    m->matrix = RAW(p, uint64_t, (size_t)g->vertices * m->words);
  else
    m->edges = hash_set_new(p, g->cliques.size);
  return m;
}

const order *min_fill_trial(min_fill *m, uint64_t trial, double to_beat) {
  spend(m->memory->ctx, 100 + 10 * (uint64_t)m->graph->vertices);
  m->trial_number = trial;
  m->layers = choose_layers(m);
  const order *found = run_trial(m, to_beat);
  pool_release(m->memory, m->layers);
  return found;
}
