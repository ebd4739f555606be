/* Chooses the state on which a search under the linear bound splits a node. */
#ifndef WME_NOISY_BRANCHING_H
#define WME_NOISY_BRANCHING_H

#include "noisy/linear_bound.h"

/* One branch gives the variable this state, and the other rules it out. */
typedef struct split {
  int32_t variable; /* NO_VARIABLE if each has one state left */
  int32_t state;    /* among the problem's unary costs */
} split;

/* Looks at the live states and their scores, as smoothed by this temperature. `stakes` is room for
 * one number for each state. */
split choose_split(const linear_bound *b, double temperature, double *stakes);

#endif
