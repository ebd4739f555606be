/* The states that each variable still has during a search, with their costs.
 *
 * Tables never change. A variable records instead what it has received from each of its arcs, so a
 * cell now costs what its table says less what its two states have received. A domain is copied
 * when a new level of the search first changes it, and backtracking puts the old one back. */
#ifndef WME_PAIRWISE_DOMAINS_H
#define WME_PAIRWISE_DOMAINS_H

#include "pairwise/arcs.h"

typedef struct domain {
  int32_t count;
  int32_t *states; /* this and the next two go by place among the `count` states */
  cost *unary;
  cost *received; /* a row for each arc; negative where the variable has given more than it got */

  int32_t favourite; /* the place of the cheapest state when it was last revised */
  bool due;          /* it has costs to pass on, even if it should receive none */
  /* An arc has more to give if its neighbour has changed since this variable was revised. */
  uint64_t revised_at, changed_at;
  size_t level; /* that of the search when this copy was made */
} domain;

typedef struct saved_domain {
  int32_t variable;
  domain *domain;
} saved_domain;

typedef struct domains {
  pool *memory;
  const arcs *arcs;
  domain **of; /* by variable; NULL for one that is gone */
  VECTOR(saved_domain) trail;
  VECTOR(size_t) levels; /* where each begins on the trail */
} domains;

/* With all states, the problem's unary costs, and nothing received. */
domains domains_new(pool *p, const problem *pr, const arcs *all);

/* Whether a variable that is not gone still has several states. */
static inline bool is_open(const domains *all, int32_t v) { return all->of[v]->count > 1; }

static inline cost *received_from(const domain *d, size_t arc_place) {
  return d->received + arc_place * (size_t)d->count;
}

/* The variable's domain, in a copy that belongs to the present level. */
domain *domains_edit(domains *all, int32_t v);
/* The same with only the states at these places. */
domain *domains_keep(domains *all, int32_t v, const int32_t *places, int32_t count);

void domains_begin_level(domains *all);
void domains_undo_level(domains *all);

#endif
