/* Cost shifting that approaches the optimum of the linear programming relaxation.
 *
 * Plain coordinate ascent gets stuck far from it where factors are deterministic, as in chains of
 * OR gates. Soft minima at a falling temperature remove those corners (Savchynskyy, Schmidt, Kappes
 * and Schnoerr 2012), and over-relaxation speeds the ascent along long chains. Every assignment
 * keeps its cost exactly. */
#ifndef WME_ELIMINATE_SMOOTHING_H
#define WME_ELIMINATE_SMOOTHING_H

#include "factor/problem.h"

/* Makes this many passes over all variables, while the temperature falls from `hot` to `cold`,
 * which are costs. The problem must own its factors. */
void shift_smoothly(problem *pr, int passes, double hot, double cold);
double smoothing_pass_work(const problem *pr);

/* The sum of the least costs of all factors, which bounds every assignment from below. */
cost dual_bound(const problem *pr);
/* Gives, for each state of `v`, how much more than that bound it is sure to cost. */
void reduced_costs(problem *pr, int32_t v, cost *costs, cost *scratch);

#endif
