/* Eliminates a variable within a budget of cells, by splitting its bucket (Dechter and Rish 2003)
 * after making the parts agree on the variables that they share (Ihler, Flerova, Dechter and Otten
 * 2012). What remains of the problem is then a lower bound. */
#ifndef WME_MINIBUCKET_H
#define WME_MINIBUCKET_H

#include "factor/problem.h"

void eliminate_within(problem *pr, int32_t v, double most_cells);

#endif
