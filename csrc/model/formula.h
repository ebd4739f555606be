/* A validated, immutable formula with its weights turned into costs.
 *
 * Every variable lies in exactly one domain: one that the spec left out gets the two-state domain
 * {v, -v}, after the spec's own. A model is therefore one state index per domain, and its cost is
 * the sum of its states' costs and its table cells, all of them non-negative. */
#ifndef WME_MODEL_FORMULA_H
#define WME_MODEL_FORMULA_H

#include <stdlib.h>

#include "base/pool.h"
#include "model/cells.h"
#include "model/weight_range.h"

/* Literal indices, and the few per variable that the solver adds, must fit in 32 bits. */
enum { MOST_VARIABLES = 1 << 28 };

typedef struct table {
  int32_t arity;
  const int32_t *scope; /* domains; the last changes fastest */
  size_t cells;
  const double *weights;
  weight_range range; /* of the weights, cut at 0 */
  const cost *costs;  /* the least is 0, unless all are forbidden */
  bool has_zero;      /* some cell is forbidden */
  /* NULL unless it is noisy-MAX. Its cells are then parameters, as in the spec. */
  const int32_t *levels;
} table;

struct wme_formula {
  int32_t variables;
  const double *log10_weights; /* by `literal_index` */
  const bool *irrelevant;      /* v at [v - 1]: tagged so, which is only a hint for branching */

  int64_t clauses;
  const int64_t *clause_starts;
  const int32_t *clause_literals; /* as given: may repeat a literal or hold both signs */

  int32_t domains, spec_domains;
  const int32_t *domain_starts; /* into the three state arrays */
  const int32_t *state_literals;
  const double *state_log10_weights; /* of its literal, and of its rivals' negations */
  const cost *state_costs;           /* the least of a domain is 0, unless all are forbidden */
  const int32_t *domain_of;          /* v at [v - 1] */
  const int32_t *state_of;           /* by `literal_index`; -1 where no state has that literal */

  int32_t tables;
  const table *table;
  bool weighted_states; /* if not, every state weighs 1 */
  bool constrained;     /* it has a clause, or a table has a zero */
  bool conditional;     /* as in the spec */
  /* Some table is noisy-MAX. Such a formula has no costs, and only noisy/ can work on it. */
  bool noisy;
  /* Optional. All domains, in an order of elimination that greedy methods would miss. */
  const int32_t *suggested_order;

  cost_scale scale;
  double log10_ceiling; /* no model weighs more */

  /* Where extreme weights make the unit coarse, this is the same formula with a finer unit and
   * those weights forbidden. It has every model that weighs more than its `log10_floor`. */
  const struct wme_formula *finer;
  double log10_floor; /* -inf in the whole formula */
};
typedef struct wme_formula formula;

static inline size_t literal_index(int32_t literal) {
  return 2 * (size_t)abs(literal) - 2 + (literal < 0);
}

static inline bool is_literal(const formula *f, int32_t literal) {
  return literal && literal >= -f->variables && literal <= f->variables;
}

static inline int32_t domain_size(const formula *f, int32_t domain) {
  return f->domain_starts[domain + 1] - f->domain_starts[domain];
}

static inline int32_t literal_domain(const formula *f, int32_t literal) {
  return f->domain_of[abs(literal) - 1];
}

/* Whether `literal` holds when its domain is in `state`. */
static inline bool literal_holds(const formula *f, int32_t literal, int32_t state) {
  const int32_t own = f->state_of[literal_index(literal)];
  return own >= 0 ? state == own : state != f->state_of[literal_index(-literal)];
}

/* Whether `starts` has `count + 1` entries that begin at 0 and never fall. */
bool starts_are_valid(const int64_t *starts, int64_t count);

/* Stops with WME_INVALID on a malformed spec. */
void formula_build(pool *p, formula *f, const wme_spec *spec);

/* Fills in all costs and their unit; the last step of making a formula. */
void formula_set_costs(pool *p, formula *f);

/* The same formula with weight 0 for all that contradicts these literals, and costs to suit. */
const formula *formula_given(pool *p, const formula *f, const int32_t *literals, size_t count);

cost model_cost(const formula *f, const int32_t *states);
/* Computed from the weights themselves, so free of the costs' rounding. */
double model_log10_weight(const formula *f, const int32_t *states);

#endif
