/* Eliminates the variables that cost nothing to eliminate and never widen what is left: those with
 * one state, those that are a function of one neighbour, those inside a single factor, and those
 * with two neighbours. Messages lose the variables that they ignore, which is how unobserved parts
 * of a network fall away when, and only when, they make no difference. */
#ifndef WME_PREPROCESS_SIMPLIFY_H
#define WME_PREPROCESS_SIMPLIFY_H

#include "factor/problem.h"

/* Touches only the variables marked in `only`, unless that is NULL. */
void simplify(problem *pr, const bool *only);

#endif
