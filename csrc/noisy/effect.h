/* A noisy-MAX node (Henrion 1989; Diez 1993), here called an effect, in logarithms.
 *
 * Each of its causes, and its leak, draws a level, and the effect takes the highest. So the chance
 * that it is at most y is a product, with one factor for each draw. The chance that it is exactly y
 * is that product times 1 - exp(-s), where s adds up the draws' strengths at y. Nothing is ever
 * subtracted, so small probabilities keep their digits.
 *
 * An effect that is known to be at y > 0 therefore falls into unary costs and the term 1 - exp(-s).
 * That term is a noisy-OR that is known to be present, and is called a positive finding. */
#ifndef WME_NOISY_EFFECT_H
#define WME_NOISY_EFFECT_H

#include "factor/problem.h"
#include "model/formula.h"

#define LOG2_E 1.442695040888963407360

/* What one draw, or several together, say about one level. */
typedef struct level {
  cost at_most; /* in bits, of drawing this level or a lower one */
  /* The natural logarithm of that weight over the same for the level below. It is infinite at
   * level 0, and 0 where this level is never drawn. */
  double strength;
} level;

typedef struct cause {
  int32_t variable;
  const level *rows; /* by state, and then by level */
} cause;

typedef struct effect {
  int32_t child; /* NO_VARIABLE in a positive finding, which is at level 1 of 2 */
  int32_t levels;
  const int32_t *states; /* the child's, by level */
  bool summed;           /* the child is gone, and its unary costs weigh the levels of a sum */
  level *leak;           /* by level */
  VECTOR(cause) causes;
} effect;

typedef VECTOR(effect) effects;

enum { ABSENT, PRESENT, FINDING_LEVELS };

static inline bool is_finding(const effect *e) { return e->child == NO_VARIABLE; }

static inline const level *row_of(const effect *e, const cause *c, int32_t state) {
  return c->rows + (size_t)state * (size_t)e->levels;
}

static inline level level_join(level a, level b) {
  return (level){a.at_most + b.at_most, a.strength + b.strength};
}

/* The cost of 1 - exp(-strength). It is convex, and falls from infinity to 0. */
static inline cost trigger_cost(double strength) { return -log2(-expm1(-strength)); }

/* The cost of being exactly at a level. */
static inline cost level_cost(level l) { return l.at_most + trigger_cost(l.strength); }

/* The problem's variables must be the formula's domains. */
effect effect_of_table(problem *pr, const table *t);

/* Makes it the positive finding that its level is from `low` to `high`, and adds the product that
 * comes with that to the problem's costs. */
void effect_restrict(problem *pr, effect *e, int32_t low, int32_t high);

/* Moves into the leak each cause whose possible states all draw alike. If what is left needs no
 * effect, adds it to the problem's costs and returns false. */
bool effect_simplify(problem *pr, effect *e);

/* The cost of a summed effect, given all its draws together. */
cost effect_summed_cost(const problem *pr, const effect *e, const level *joined);

/* The only state that the unary costs allow, or -1 if they allow several. */
int32_t only_state(const problem *pr, int32_t v);

#endif
