/* Search with dynamic components and caching (Sang, Beame and Kautz 2007), in any semiring.
 *
 * A branch fixes one domain of a component, propagates, and splits what is left into components
 * whose values multiply; a component's value is the sum over its branches.
 *
 * A learned clause may owe its truth to another component's having no model, and would then spoil
 * the values cached for this one. So no component is entered before it and all its siblings are
 * known to have a model. Backjumps and restarts happen in those checks, where they lose nothing. */
#ifndef WME_COMPONENTS_DECOMPOSER_H
#define WME_COMPONENTS_DECOMPOSER_H

#include "components/component_cache.h"
#include "components/slices.h"
#include "sat/solver.h"

typedef enum standing {
  UNCHECKED,
  SATISFIABLE,
  WITNESSED, /* `witness` holds a model of it */
  SOLVED     /* its value is in its branch's product, and `lower` is exact */
} standing;

/* Open domains, and the clauses and slices that connect them. Literals that are assigned after a
 * component is made may only be such as all its models have. */
typedef struct component {
  size_t items; /* on the item stack: its domains by rank, then its clauses, then its slices */
  uint32_t domains, clauses, slices;
  size_t key, key_size; /* on the key stack */
  uint64_t hash;
  cost lower;
  int32_t domain; /* branched on before, so that its branches are likely in the cache; or -1 */
  standing standing;
  bool shown;       /* whether any of its domains is */
  bool constrained; /* whether it has a clause or a zero */
} component;

/* A height of the trail and of the three stacks, to go back to. */
typedef struct checkpoint {
  int32_t level;
  size_t components, items, keys;
} checkpoint;

/* The states of one domain of a component that are still to be tried. */
typedef struct choice {
  size_t component;
  int32_t domain;
  size_t next, end; /* on the item stack */
  checkpoint start;
} choice;

typedef enum stage { CHECKING, SOLVING, SUCCEEDED, FAILED } stage;

typedef struct node {
  choice choice;
  value sum;
  cost budget; /* a dearer value need not be exact */
  cost floor;  /* the least that a pruned branch may cost */

  /* The branch at work. Its components follow `choice.start` on their stack. */
  stage stage;
  size_t child;
  value product;
  cost limit;
  cost total; /* a lower bound on its cost; exact once it has succeeded */
} node;

typedef struct decomposer {
  pool *memory;
  context *ctx;
  const formula *formula;
  const bool *shown; /* as in a task */
  semiring *ring;
  solver *solver;
  const lit *state_lits;
  slices slices;
  cache cache;

  VECTOR(component) components; /* the first is the whole formula */
  ints items;
  VECTOR(uint8_t) keys;
  VECTOR(node) nodes; /* those from `depth` on only keep their memory */
  size_t depth;
  value lone_sum, lone_term;

  /* split.c */
  ints fixed, constants; /* the states and the slices without a scope that the last split left */
  int32_t *states, *leader, *label;
  VECTOR(struct member) members;

  /* branching.c */
  int32_t *rank, *group;
  int32_t width;
  double *scores;
  ints scope;

  /* probe.c */
  int32_t *witness;
  bool probing;

  /* bounds.c */
  cost *estimates; /* by state */
  VECTOR(struct preference) preferences;
  ints decided, core; /* of preferences; the first by level */
  uint64_t bound_tries, bound_successes, bound_skips;
} decomposer;

static inline const int32_t *domains_of(const decomposer *d, const component *c) {
  return d->items.at + c->items;
}
static inline const int32_t *clauses_of(const decomposer *d, const component *c) {
  return domains_of(d, c) + c->domains;
}
static inline const slice *slice_of(const decomposer *d, const component *c, uint32_t i) {
  return &d->slices.all.at[clauses_of(d, c)[c->clauses + i]];
}

/* `state` indexes the formula's state arrays. */
static inline bool is_live(const decomposer *d, int32_t state) {
  return d->solver->values[d->state_lits[state]] >= 0;
}

static inline int32_t first_live(const decomposer *d, int32_t domain) {
  int32_t state = d->formula->domain_starts[domain];
  while (!is_live(d, state)) state++;
  return state;
}

/* One domain that is in no clause: its value needs no search, and it has no key. */
static inline bool is_lone(const component *c) { return c->domains == 1 && !c->clauses; }

static inline checkpoint checkpoint_now(const decomposer *d) {
  return (checkpoint){d->solver->level, d->components.size, d->items.size, d->keys.size};
}

/* ---- evaluate.c ---- */

/* Begins the branch that is the whole task, and needs to be exact only up to `limit`. */
decomposer *decomposer_new(pool *p, const task *t, semiring *ring, cost limit);
/* Begins the next branch of a choice that the caller keeps. */
void decomposer_branch(decomposer *d, choice *c, cost limit);
/* Works on the branch that was begun, and returns it, or NULL if it paused. Once it has succeeded,
 * the trail and the top of the component stack are its own. */
node *decomposer_run(decomposer *d);
void decomposer_return(decomposer *d, checkpoint to);

/* ---- split.c ---- */

/* Makes the first component, with its domains in no order yet. Propagation must be complete. */
void components_init(decomposer *d);
/* Pushes the components into which the trail splits `parent`, and sets `fixed` and `constants`. */
void components_split(decomposer *d, size_t parent);

/* ---- branching.c ---- */

/* Ranks the domains by a tree decomposition, and sorts the first component's. */
void branching_init(decomposer *d);
/* Picks a domain, a shown one if asked and possible, and pushes its states, the likeliest first. */
choice branching_choose(decomposer *d, size_t index, bool shown_first);

/* ---- probe.c ---- */

/* Looks for a model of a component; after a pause, call it again. SAT_EXHAUSTED leaves a conflict
 * and means that the trail has no model, though the cause may lie in another component. */
outcome probe(decomposer *d, const component *c);

/* ---- bounds.c ---- */

/* Adds to each estimate of the domain's states the least that the slice costs in that state. */
void bound_add_slice(decomposer *d, const slice *s, int32_t domain);
/* The sum over its domains of the least that each adds. */
cost bound_by_domains(decomposer *d, const component *c);
/* Perhaps a better one, and no better than is needed to exceed `budget`. */
cost bound_by_propagation(decomposer *d, const component *c, cost budget);

#endif
