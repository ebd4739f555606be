/* Greedy min-fill. Each vertex's fill is kept up to date edge by edge, and the edges are a hash
 * set, so that sparse graphs take near-linear time even where they have hubs. */
#include "order/order.h"

#include "base/hash_table.h"
#include "base/heap.h"
#include "order/layers.h"

/* Past this many neighbours nothing can be eliminated, and counting fill only wastes time. */
enum { HOPELESS_DEGREE = 96 };
/* Looking for a better order may cost this share of eliminating along the best one so far. */
static const double ORDERING_SHARE = 0.2;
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
  double fill, noise, key;
  bool gone, touched;
} vertex;

struct orderer {
  pool *memory;
  const graph *graph;
  order_rules rules;
  vertex *vertex;
  hash_table edges;
  heap heap;
  ints touched;
  order best, trial;
  int32_t *layers; /* by vertex, in a trial that follows layers */
  uint64_t trials, work;
};

void graph_connect(pool *p, graph *g, const int32_t *members, int32_t count) {
  RESERVE(p, g->cliques, (size_t)count + 1);
  g->cliques.at[g->cliques.size++] = count;
  for (int32_t i = 0; i < count; i++) g->cliques.at[g->cliques.size++] = members[i];
}

static uint64_t edge_key(int32_t a, int32_t b) {
  return a < b ? (uint64_t)a << 32 | (uint64_t)b : (uint64_t)b << 32 | (uint64_t)a;
}

static bool adjacent(const orderer *o, int32_t a, int32_t b) {
  return hash_set_contains(&o->edges, edge_key(a, b));
}

static const ints *live_neighbours(orderer *o, int32_t v) {
  ints *list = &o->vertex[v].neighbours;
  for (size_t i = 0; list->size > (size_t)o->vertex[v].degree;)
    if (o->vertex[list->at[i]].gone)
      list->at[i] = list->at[--list->size];
    else
      i++;
  return list;
}

static void touch(orderer *o, int32_t v) {
  if (!o->vertex[v].touched) o->touched.at[o->touched.size++] = v;
  o->vertex[v].touched = true;
}

static void attach(orderer *o, int32_t a, int32_t b, double shared_weight) {
  vertex *x = &o->vertex[a];
  const vertex *y = &o->vertex[b];
  x->fill += y->weight * (x->around - shared_weight);
  x->around += y->weight;
  x->bits_around += y->bits;
  x->degree++;
  PUSH(o->memory, x->neighbours, b);
}

static void connect(orderer *o, int32_t a, int32_t b) {
  const bool a_is_smaller = o->vertex[a].degree < o->vertex[b].degree;
  const ints *few = live_neighbours(o, a_is_smaller ? a : b);
  const int32_t other = a_is_smaller ? b : a;
  const double weight = o->vertex[a].weight * o->vertex[b].weight;
  double shared = 0;
  for (size_t i = 0; i < few->size; i++) {
    const int32_t c = few->at[i];
    if (!adjacent(o, c, other)) continue;
    shared += o->vertex[c].weight;
    o->vertex[c].fill -= weight;
    touch(o, c);
  }
  spend(o->memory->ctx, 40 + 10 * few->size);
  attach(o, a, b, shared);
  attach(o, b, a, shared);
  hash_table_insert(&o->edges, edge_key(a, b), 0);
}

static void connect_all(orderer *o, const int32_t *members, size_t count) {
  spend(o->memory->ctx, 100 + 4 * count * count);
  for (size_t i = 0; i < count; i++)
    for (size_t j = 0; j < i; j++)
      if (!adjacent(o, members[i], members[j])) connect(o, members[i], members[j]);
}

static void requeue_touched(orderer *o) {
  const double relax_bits = o->rules.relax ? log2(o->rules.relax) : INFINITY;
  spend(o->memory->ctx, 40 * o->touched.size);
  for (size_t i = 0; i < o->touched.size; i++) {
    const int32_t v = o->touched.at[i];
    vertex *x = &o->vertex[v];
    x->touched = false;
    if (x->gone) continue;
    const double bits = x->bits + x->bits_around;
    const bool late = o->rules.late && (o->rules.late[v] || bits > relax_bits);
    double key = x->fill * x->noise + bits / BITS_PER_FILL;
    /* A vertex without fill can do no harm, so it need not wait for its layer. */
    if (o->layers && x->fill > 0) key = fmin(key, LAYER - 1) + LAYER * o->layers[v];
    key = fmin(key, LATE / 2) + (late ? LATE : 0);
    const int64_t tie = o->trials < 2 ? v : (int64_t)(scramble(o->trials << 32 | (uint32_t)v) >> 1);
    if (key != x->key) heap_push(o->memory, &o->heap, (heap_entry){key, tie, (size_t)v});
    x->key = key;
  }
  o->touched.size = 0;
}

/* Trials weigh a fill edge by its states, not at all, or by its bits; later ones add noise. */
static void begin_trial(orderer *o) {
  const graph *g = o->graph;
  const double noise = o->trials < 3 ? 0 : scatter(o->trials);
  hash_table_clear(&o->edges);
  o->heap.size = 0;
  for (int32_t v = 0; v < g->vertices; v++) {
    vertex *x = &o->vertex[v];
    if (g->absent && g->absent[v]) continue;
    const double bits = log2(g->sizes[v]), weights[] = {g->sizes[v], 1, 1 + rint(4 * bits)};
    *x = (vertex){.neighbours = x->neighbours,
                  .weight = weights[o->trials % 3],
                  .bits = bits,
                  .noise = 1 + noise * scatter(~(o->trials << 32 | (uint32_t)v)),
                  .key = -1};
    x->neighbours.size = 0;
    touch(o, v);
  }
  for (size_t i = 0; i < g->cliques.size; i += (size_t)g->cliques.at[i] + 1)
    connect_all(o, g->cliques.at + i + 1, (size_t)g->cliques.at[i]);
  requeue_touched(o);
}

/* Returns the vertex's cells. */
static double eliminate(orderer *o, int32_t v) {
  const ints *clique = live_neighbours(o, v);
  vertex *x = &o->vertex[v];
  if (x->fill > 0) connect_all(o, clique->at, clique->size);
  double cells = o->graph->sizes[v];
  for (size_t i = 0; i < clique->size; i++) {
    vertex *y = &o->vertex[clique->at[i]];
    y->fill -= x->weight * (y->around - x->weight - (x->around - y->weight));
    y->around -= x->weight;
    y->bits_around -= x->bits;
    y->degree--;
    cells *= o->graph->sizes[clique->at[i]];
    touch(o, clique->at[i]);
  }
  x->gone = true;
  requeue_touched(o);
  return cells;
}

static void run_trial(orderer *o) {
  order *t = &o->trial;
  t->total = t->count = t->width = 0;
  begin_trial(o);
  while (o->heap.size) {
    const heap_entry next = heap_pop(&o->heap);
    const int32_t v = (int32_t)next.item;
    vertex *x = &o->vertex[v];
    if (x->gone || next.key != x->key) continue;
    if (o->rules.without_late && o->rules.late[v]) break;
    if (x->degree > t->width && t->total < INFINITY) t->width = x->degree;
    const bool counting = t->total < INFINITY && x->degree < HOPELESS_DEGREE;
    t->total += t->cells[t->count] = counting ? eliminate(o, v) : INFINITY;
    t->vertices[t->count++] = v;
    x->gone = true;
    if (o->trials && t->total >= o->best.total) return;
    if (o->rules.give_up && t->total > o->rules.give_up) {
      t->total = INFINITY;
      break;
    }
  }
  const order previous = o->best;
  o->best = *t;
  *t = previous;
}

/* The layers for the next trial, or NULL for plain min-fill. */
static int32_t *choose_layers(orderer *o) {
  const order *hint = o->rules.hint;
  if (hint && !o->trials) {
    int32_t *positions = NEW(o->memory, int32_t, o->graph->vertices);
    for (int32_t i = 0; i < hint->count; i++) positions[hint->vertices[i]] = i;
    return positions;
  }
  if (!o->rules.thorough || o->rules.hint) return NULL;
  if (o->trials % TRIAL_CYCLE == SWEEP_TRIAL) return sweep_layers(o->memory, o->graph, o->trials);
  if (o->trials % TRIAL_CYCLE == DISSECTION_TRIAL)
    return dissection_layers(o->memory, o->graph, o->trials);
  return NULL;
}

static order empty_order(pool *p, int32_t room) {
  return (order){.vertices = RAW(p, int32_t, room), .cells = RAW(p, double, room)};
}

orderer *orderer_new(pool *p, const graph *g, order_rules rules) {
  orderer *o = NEW(p, orderer, 1);
  *o = (orderer){.memory = p, .graph = g, .rules = rules, .vertex = NEW(p, vertex, g->vertices)};
  o->touched.at = RAW(p, int32_t, g->vertices);
  o->best = empty_order(p, g->vertices);
  o->trial = empty_order(p, g->vertices);
  o->edges = hash_set_new(p, g->cliques.size);
  return o;
}

const order *orderer_improve(orderer *o, double most_work) {
  const uint64_t *clock = &o->memory->ctx->report.work;
  while (!o->trials || (double)(o->work + o->work / o->trials) <
                           fmin(most_work, ORDERING_SHARE * o->best.total)) {
    const uint64_t before = *clock;
    spend(o->memory->ctx, 100 + 10 * (uint64_t)o->graph->vertices);
    o->layers = choose_layers(o);
    run_trial(o);
    pool_release(o->memory, o->layers);
    o->trials++;
    o->work += *clock - before;
  }
  return &o->best;
}

order *find_order(pool *p, const graph *g, order_rules rules, double most_work) {
  pool *scratch = pool_new(p);
  orderer *o = orderer_new(scratch, g, rules);
  /* Where the first trial gives up or loses count, others will do no better. */
  const bool promising = orderer_improve(o, 0)->total < INFINITY;
  order *found = COPY(p, order, orderer_improve(o, promising ? most_work : 0), 1);
  found->vertices = COPY(p, int32_t, found->vertices, found->count);
  found->cells = COPY(p, double, found->cells, found->count);
  pool_free(scratch);
  return found;
}
