#include "order/layers.h"

#include "base/hash.h"

/* Min-fill alone orders a part of this size well, and deep separators no longer decide the width.
 */
enum { SMALL_PART = 64, DEEPEST_DISSECTION = 4 };
enum { UNREACHED = -1 };

typedef struct walker {
  pool *memory;
  const graph *graph;
  size_t *first, *cliques; /* by vertex: where its cliques begin in the graph's list */
  bool *blocked;           /* absent, or in a separator */
  int32_t *level;
  ints reached; /* in breadth-first order */
} walker;

static walker walker_new(pool *p, const graph *g) {
  walker w = {p,
              g,
              NEW(p, size_t, g->vertices + 1),
              RAW(p, size_t, g->cliques.size),
              NEW(p, bool, g->vertices),
              RAW(p, int32_t, g->vertices),
              {0}};
  const int32_t *list = g->cliques.at;
  for (size_t i = 0; i < g->cliques.size; i += (size_t)list[i] + 1)
    for (int32_t j = 1; j <= list[i]; j++) w.first[list[i + (size_t)j]]++;
  for (int32_t v = 0; v < g->vertices; v++) {
    w.first[v + 1] += w.first[v];
    w.blocked[v] = g->absent && g->absent[v];
    w.level[v] = UNREACHED;
  }
  for (size_t i = 0; i < g->cliques.size; i += (size_t)list[i] + 1)
    for (int32_t j = 1; j <= list[i]; j++) w.cliques[--w.first[list[i + (size_t)j]]] = i;
  RESERVE(p, w.reached, (size_t)g->vertices + 1);
  return w;
}

static void search_from(walker *w, int32_t start) {
  for (size_t i = 0; i < w->reached.size; i++) w->level[w->reached.at[i]] = UNREACHED;
  w->reached.at[0] = start;
  w->reached.size = 1;
  w->level[start] = 0;
  for (size_t next = 0; next < w->reached.size; next++) {
    const int32_t v = w->reached.at[next];
    for (size_t c = w->first[v]; c < w->first[v + 1]; c++) {
      const int32_t *clique = w->graph->cliques.at + w->cliques[c];
      for (const int32_t *u = clique + 1; u <= clique + *clique; u++) {
        if (w->blocked[*u] || w->level[*u] != UNREACHED) continue;
        w->level[*u] = w->level[v] + 1;
        w->reached.at[w->reached.size++] = *u;
      }
      spend(w->memory->ctx, 5 + 3 * (uint64_t)*clique);
    }
  }
}

/* Finds the levels of a vertex's component from a peripheral vertex: one that is farthest from one
 * that is farthest from a random one. */
static void search_component(walker *w, int32_t v, uint64_t seed) {
  search_from(w, v);
  search_from(w, w->reached.at[scramble(seed) % w->reached.size]);
  for (int again = 0; again < 2; again++) search_from(w, w->reached.at[w->reached.size - 1]);
}

int32_t *sweep_layers(pool *p, const graph *g, uint64_t seed) {
  int32_t *layers = NEW(p, int32_t, g->vertices);
  pool *scratch = pool_new(p);
  walker w = walker_new(scratch, g);
  for (int32_t v = 0; v < g->vertices; v++) {
    if (w.blocked[v]) continue;
    search_component(&w, v, seed);
    for (size_t i = 0; i < w.reached.size; i++) {
      layers[w.reached.at[i]] = w.level[w.reached.at[i]];
      w.blocked[w.reached.at[i]] = true;
    }
  }
  pool_free(scratch);
  return layers;
}

/* The level with the fewest vertices for the smaller of the two parts that it leaves. */
static int32_t separating_level(const walker *w) {
  const size_t count = w->reached.size;
  int32_t best = UNREACHED;
  double best_ratio = 0;
  for (size_t first = 0, end; first < count; first = end) {
    const int32_t level = w->level[w->reached.at[first]];
    for (end = first; end < count && w->level[w->reached.at[end]] == level;) end++;
    const double ratio =
        (double)(first < count - end ? first : count - end) / (double)(end - first);
    if (ratio > best_ratio) best_ratio = ratio, best = level;
  }
  return best;
}

int32_t *dissection_layers(pool *p, const graph *g, uint64_t seed) {
  int32_t *layers = NEW(p, int32_t, g->vertices);
  pool *scratch = pool_new(p);
  walker w = walker_new(scratch, g);
  int32_t *visited = NEW(scratch, int32_t, g->vertices); /* the layer that was last looked for */
  for (int32_t layer = DEEPEST_DISSECTION; layer; layer--)
    for (int32_t v = 0; v < g->vertices; v++) {
      if (w.blocked[v] || visited[v] == layer) continue;
      search_component(&w, v, seed);
      const int32_t separator = w.reached.size > SMALL_PART ? separating_level(&w) : UNREACHED;
      for (size_t i = 0; i < w.reached.size; i++) {
        const int32_t u = w.reached.at[i];
        visited[u] = layer;
        w.blocked[u] = w.level[u] == separator;
        if (w.blocked[u]) layers[u] = layer;
      }
    }
  pool_free(scratch);
  return layers;
}
