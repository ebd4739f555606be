/* Mini-bucket elimination (Dechter and Rish 2003) with moment matching (Ihler, Flerova, Dechter and
 * Otten 2012). A bucket that exceeds a budget of cells is split into parts, which are made to agree
 * on the variables that they share and are then eliminated separately. What remains of the problem
 * is a lower bound on every cost. */
#ifndef WME_ELIMINATE_MINIBUCKET_H
#define WME_ELIMINATE_MINIBUCKET_H

#include "factor/problem.h"

void eliminate_within(problem *pr, int32_t v, double most_cells);

#endif
