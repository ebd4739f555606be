/* A sequential portfolio. It runs several strategies in turns, and stays with the first to prove a
 * model. Work is counted rather than timed, so the same one wins every time.
 *
 * Where only the best model is wanted, the members can share their results. All then look only for
 * a model that beats the best that any has found, and any one's bound can prove that none does. */
#ifndef WME_STRATEGIES_PORTFOLIO_H
#define WME_STRATEGIES_PORTFOLIO_H

#include "model/strategy.h"

enum { MOST_MEMBERS = 4 };

typedef struct member {
  const strategy *strategy; /* NULL if there is none, or once it has dropped out */
  pool *memory;             /* this and the next are NULL until it is opened */
  void *self;
  const char *bound;
  double work; /* done so far over its share, plus any handicap */
} member;

typedef struct portfolio {
  pool *memory;
  const task *task;
  /* A member's share of the work, against 1 for a favourite. */
  double (*share)(const struct portfolio *pf, const member *one);
  member members[MOST_MEMBERS], *current, *winner, *salvager;
  cost proved;    /* the best of their bounds before any salvage */
  int32_t *spare; /* room for a model */

  task *shared; /* the members' own copy of the task, if they share results; else NULL */
  int32_t *incumbent;
  cost incumbent_cost; /* FORBIDDEN if there is none, or once it has been given */

  step step;
  int32_t *states;
  cost *cost;
} portfolio;

/* The caller fills in the members. */
portfolio *portfolio_new(pool *p, const task *t,
                         double (*share)(const portfolio *, const member *));
/* Lets the members share their results, if the task allows it. Call this before any is opened, and
 * again when the task has changed. */
void portfolio_share_results(portfolio *pf);
/* Drops all members but one, and forgets who has won. */
void portfolio_keep_only(portfolio *pf, const member *kept);

/* Three functions of a `strategy`. */
step portfolio_next(void *self, int32_t *states, cost *c);
bool portfolio_salvage(void *self, int32_t *states, cost *c);
cost portfolio_bound(void *self);

#endif
