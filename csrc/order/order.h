/* Elimination orders by greedy min-fill, improved by randomised repetition (Kask, Gelfand, Otten
 * and Dechter 2011) and by the layers of order/layers.h, and the tree that an order induces. */
#ifndef WME_ORDER_ORDER_H
#define WME_ORDER_ORDER_H

#include "base/pool.h"

/* Vertices with a number of states each, joined in cliques. */
typedef struct graph {
  int32_t vertices;
  const int32_t *sizes;
  const bool *absent; /* optional: vertices to leave out, which are in no clique */
  ints cliques;       /* for each, its length and then its distinct members */
} graph;

void graph_connect(pool *p, graph *g, const int32_t *members, int32_t count);

typedef struct order {
  int32_t count;
  int32_t *vertices; /* the first is eliminated first */
  double *cells;     /* by position: the joint states of the vertex and its neighbours by then */
  double total;      /* of `cells`; infinite where the search gave up counting */
  int32_t width;
} order;

/* All zero asks for an unconstrained order. */
typedef struct order_rules {
  const bool *late;  /* these wait for the others... */
  double relax;      /* ...except for any whose cells would exceed this, if it is not 0 */
  double give_up;    /* if not 0, an order of a higher total is of no use and may be left partial */
  bool without_late; /* the order ends where only late vertices are left */
  bool thorough;     /* sweeps and nested dissection are tried beside min-fill */
  const order *hint; /* optional: an order of a graph that contains this one, to be tried as well */
} order_rules;

typedef struct orderer orderer;

/* The graph must outlive the orderer. */
orderer *orderer_new(pool *p, const graph *g, order_rules rules);

/* The best order so far, valid until the next call. Tries more while all its work is less than
 * both `most_work` and a share of what eliminating along the best order would take. */
const order *orderer_improve(orderer *o, double most_work);

/* The same in one call, which keeps nothing but the order. */
order *find_order(pool *p, const graph *g, order_rules rules, double most_work);

static inline double order_largest_bucket(const order *o) {
  double largest = 0;
  for (int32_t i = 0; i < o->count; i++) largest = o->cells[i] > largest ? o->cells[i] : largest;
  return largest;
}

/* By vertex: the cells of all the buckets that it is in, of which none counts as more than 2^100.
 */
double *order_loads(pool *p, const graph *g, const order *o);

/* Each vertex's parent, or -1: its first neighbour to be eliminated after it. Every clique lies on
 * one path to a root, so subtrees are independent once their ancestors are fixed. */
int32_t *order_tree(pool *p, const graph *g, const order *o);

#endif
