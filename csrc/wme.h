/* The engine's interface: weighted model enumeration (Spallitta and Vardi 2026).
 *
 * The engine has no global state and never prints or exits. A formula is immutable and may be
 * shared between threads; every other object belongs to one thread at a time and must be closed
 * before its formula is freed. Literals are signed variable numbers, as in DIMACS. */
#ifndef WME_H
#define WME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum wme_status {
  WME_OK,
  WME_TIME_LIMIT,
  WME_MEMORY_LIMIT, /* the stated limit, or the system's */
  WME_INTERRUPTED,  /* the monitor asked to stop */
  WME_TOO_HARD,     /* an optional result was not worth its price */
  WME_INVALID       /* a malformed formula or query */
} wme_status;

/* ---- Formulas ---- */

/* Each `*_starts` array has one entry more than it has items, and begins with 0. */
typedef struct wme_spec {
  int32_t variables;
  const double *log10_weights; /* v at [2v - 2], -v at [2v - 1]; -inf is weight 0 */
  const bool *irrelevant;      /* v at [v - 1]: tagged weight-irrelevant */

  int64_t clauses;
  const int64_t *clause_starts;
  const int32_t *clause_literals;

  /* Exactly one literal of a domain holds. No variable is in two domains, or twice in one except
   * as the two-state domain {v, -v}. */
  int32_t domains;
  const int64_t *domain_starts;
  const int32_t *domain_literals;

  /* A table multiplies a model's weight by the cell that its domains' states select. The last
   * domain of a scope changes fastest, and tables follow one another in `cells`. */
  int32_t tables;
  const int64_t *scope_starts;
  const int32_t *scopes;
  int64_t cell_count;
  const double *cells; /* not copied: must outlive the formula */
  /* The tables are those of a Bayesian network: each is the distribution of its last domain, and
   * its rows add to 1 but for rounding. A sum may then leave out barren tables. */
  bool conditional;

  /* Optional. A table that has levels here is noisy-MAX: its parents and a leak each draw a state
   * of its last domain, and that domain takes the strongest one drawn. Its levels are those states,
   * the weakest first. In `cells` it has the weights of the draws: a row for each state of each
   * parent, and a last row for the leak. A formula with such a table can have no clauses. */
  const int64_t *level_starts;
  const int32_t *levels;
} wme_spec;

/* Numbers the states of domains of these sizes from 1 up, for a spec. A domain of two states takes
 * one variable, as {v, -v}. With NULL for `literals`, it writes only `starts`, whose last entry
 * says how many literals there are. Returns the number of variables, or -1 for a size below 1 or
 * for more variables than a formula can have. */
int32_t wme_number_states(int32_t domains, const int32_t *sizes, int64_t *starts,
                          int32_t *literals);

typedef struct wme_formula wme_formula;

wme_status wme_formula_new(const wme_spec *spec, wme_formula **formula);
void wme_formula_free(wme_formula *formula);

/* ---- Limits and reports ---- */

typedef struct wme_report {
  wme_status status;
  const char *strategy; /* the one at work, which `auto` may change */
  const char *bound;    /* the kind of bound that it prunes with */
  int64_t models;       /* delivered so far */
  int64_t proved;       /* how many of the first of those have their final rank */
  double log10_best;    /* the best weight found; -inf before the first */
  double log10_bound;   /* no undelivered model weighs more */
  uint64_t decisions, conflicts, weight_conflicts, restarts;
  uint64_t work; /* a machine-independent clock, very roughly in nanoseconds */
  size_t peak_bytes;
  double seconds;
} wme_report;

typedef enum wme_vectors { WME_VECTORS_BEST, WME_VECTORS_AVX2, WME_VECTORS_NONE } wme_vectors;

typedef struct wme_limits {
  double seconds; /* may be infinite */
  size_t bytes;
  int32_t threads;
  wme_vectors vectors; /* the widest instructions to use, where the processor has them */
  /* Optional. Called from the calling thread about every 50 ms; non-zero stops the run. */
  int (*monitor)(void *user, const wme_report *report);
  /* Optional. Called from the calling thread with a line on each choice of method or budget. */
  void (*log)(void *user, const char *line);
  void *user;
  /* For tests: budgets so small that little formulas take the paths meant for large ones. The time
   * limit then applies to the work clock, so that a run stops at the same point every time. */
  bool miniature;
} wme_limits;

/* ---- Enumeration ---- */

typedef enum wme_rows {
  WME_ROWS_LITERALS, /* one literal for each shown variable, in order */
  WME_ROWS_STATES    /* one state index for each shown domain of the spec, in order */
} wme_rows;

typedef struct wme_query {
  size_t assumption_count;
  const int32_t *assumptions;

  int64_t k;              /* at most this many models, the best ones; negative for no limit */
  double log10_threshold; /* only models of at least this weight, less 1e-9; may be -inf */
  double log10_mass;      /* stop once the weights delivered add up to this; may be +inf */
  bool ordered;           /* best first. Implied by `k` and `log10_mass`. */

  /* Optional projection, v at [v - 1], which takes or leaves each domain whole. A projected model
   * weighs as much as its best extension or, with `sum_hidden`, as all of them together. */
  const bool *shown;
  bool sum_hidden;

  const char *strategy;
  bool no_weight_pruning, no_relevant_priority, no_residual_backtracking;

  wme_rows rows;
  wme_limits limits;
} wme_query;

typedef struct wme_search wme_search;

/* The name of strategy `index`, or NULL past the last. */
const char *wme_strategy_name(size_t index);

wme_status wme_search_open(const wme_formula *formula, const wme_query *query, wme_search **search);
size_t wme_search_columns(const wme_search *search);
/* Delivers the next models and returns how many: fewer than `capacity` only at the end. Models of
 * weight 0 are never delivered. After an early stop the best unproved models follow the proved
 * ones, and the report tells which is which. Either array may be NULL. */
size_t wme_search_next(wme_search *search, size_t capacity, int32_t *rows, double *log10_weights);
void wme_search_report(const wme_search *search, wme_report *report);
void wme_search_close(wme_search *search);

/* ---- Sums ---- */

/* The total weight of the models that meet the query's assumptions, within its limits. Unless
 * `insist`, a sum that would take more than a few seconds gives WME_TOO_HARD. With `sum_hidden`, it
 * leaves out the same barren tables as a search does, and otherwise ignores a projection. */
wme_status wme_total(const wme_formula *formula, const wme_query *query, bool insist,
                     double *log10_total);

/* Bounds on that total, as two log10 weights, the lower first. They take a second or two,
 * and hold even after a stop, when they may be infinite. */
wme_status wme_total_bounds(const wme_formula *formula, const wme_query *query,
                            double *log10_bounds);

/* The width and the table cells of exact elimination along the best order found quickly. If the
 * cells are infinite, the width is only as far as they were counted. */
wme_status wme_width(const wme_formula *formula, const wme_limits *limits, int32_t *width,
                     double *cells);

/* ---- Batches ---- */

typedef enum wme_totals { WME_TOTALS_NONE, WME_TOTALS_AFFORDABLE, WME_TOTALS_ALL } wme_totals;

/* One query under many sets of further assumptions. Its time limit holds for each case. */
typedef struct wme_cases {
  int64_t count;
  const int64_t *starts;
  const int32_t *assumptions;
  wme_totals totals;
  /* A threshold and a mass as shares of each case's total: -inf and +inf for none. */
  double log10_share_threshold, log10_share_mass;
} wme_cases;

typedef struct wme_answer {
  wme_status status; /* WME_TOO_HARD: a share was asked for, and the total is unknown */
  int64_t models, proved;
  bool satisfiable;   /* false only when proved so */
  double log10_total; /* NaN when unknown */
  double log10_bound;
} wme_answer;

/* The models of all cases, one case after another. */
typedef struct wme_batch {
  size_t columns, models;
  const int32_t *rows;
  const double *log10_weights;
} wme_batch;

/* Fills one answer for each case. If the monitor stops it, the cases left are WME_INTERRUPTED. */
wme_status wme_batch_run(const wme_formula *formula, const wme_query *query, const wme_cases *cases,
                         wme_answer *answers, wme_batch **batch);
void wme_batch_free(wme_batch *batch);

/* For each case, each state's share of the total weight, exactly. A case has one entry in
 * `statuses` and `log10_totals`, and one row in `shares`, with a column for each state of each
 * shown domain of the spec. What a stop has left unknown is NaN, as are the shares of a total of 0.
 * Only the assumptions of `cases` are read. */
wme_status wme_posteriors(const wme_formula *formula, const wme_query *query,
                          const wme_cases *cases, wme_status *statuses, double *log10_totals,
                          double *shares);

/* ---- Conflicts ---- */

/* Each group is a list of literals assumed together. Unless all groups can hold in a model of
 * positive weight, marks in `members` a set that cannot, and from which none can be left out. */
wme_status wme_minimal_conflict(const wme_formula *formula, int64_t groups, const int64_t *starts,
                                const int32_t *literals, const wme_limits *limits, bool *members,
                                bool *satisfiable);

/* ---- Cubes ---- */

/* How to tell that a partial assignment is a model, from the cheapest test to the strongest. */
typedef enum wme_entailment {
  WME_ENTAILMENT_SYNTACTIC,
  WME_ENTAILMENT_PROPAGATION,
  WME_ENTAILMENT_SAT,
  WME_ENTAILMENT_QBF
} wme_entailment;

/* Disjoint partial models that cover the (projected) models of positive weight. */
typedef struct wme_cubes wme_cubes;

/* The formula must have no domains or tables. `shown` is optional, as in a query. */
wme_status wme_cubes_open(const wme_formula *formula, const bool *shown, wme_entailment test,
                          const wme_limits *limits, wme_cubes **cubes);
size_t wme_cubes_columns(const wme_cubes *cubes);
/* As `wme_search_next`, with 0 in a row for a free variable. The total and the best weight of a
 * cube's models count shown variables only. The three arrays may be NULL, but only together. */
size_t wme_cubes_next(wme_cubes *cubes, size_t capacity, int32_t *rows, double *log10_totals,
                      double *log10_bests);
/* How many of the cubes so far have 0, 1, ... `columns` literals, which gives an exact count. */
const uint64_t *wme_cubes_sizes(const wme_cubes *cubes);
void wme_cubes_report(const wme_cubes *cubes, wme_report *report);
void wme_cubes_close(wme_cubes *cubes);

/* ---- Semirings ---- */

/* Min-plus and max-product are the strategy `decompose` with k = 1. */
typedef enum wme_semiring { WME_BOOLEAN, WME_COUNTING, WME_SUM_PRODUCT, WME_PARETO } wme_semiring;

typedef struct wme_tally {
  size_t digit_count; /* Boolean and counting: base 2^32, the least significant first */
  const uint32_t *digits;
  double log10_sum;       /* sum-product; -inf without a model */
  size_t points, columns; /* Pareto: one model for each point, the heaviest first */
  const int32_t *rows;
  const double *log10_weights; /* for each point: in the formula, then in each objective */
} wme_tally;

/* The sum over the (projected) models of positive weight that meet the query's assumptions. A
 * projected model weighs as much as its best extension. Only WME_PARETO reads `objectives`:
 * formulas with the same domains, whose literal weights, all above 0, are to be maximised too. */
wme_status wme_count(const wme_formula *formula, const wme_query *query, wme_semiring semiring,
                     const wme_formula *const *objectives, size_t objective_count,
                     wme_report *report, wme_tally **tally);
void wme_tally_free(wme_tally *tally);

#endif
