/* Writes a reduction as a formula of ordinary tables, on which every other method can work. Its
 * domains and literals are those of the original, and the assumptions are part of its weights.
 *
 * An effect is either expanded into one table, which is exponential in its causes, or written as a
 * chain of small ones (Heckerman and Breese 1994). The chain adds a helper domain for each cause,
 * which holds the highest level drawn so far. Helpers must be summed, never maximised. */
#ifndef WME_NOISY_PLAIN_FORM_H
#define WME_NOISY_PLAIN_FORM_H

#include "noisy/reduction.h"

/* The cells of all effects as tables; infinite if a cell might be too small for a double. */
double expansion_cells(const reduction *r);
/* Whether eliminating all variables, with the effects as tables, takes no more than these cells. */
bool is_narrow_as_tables(const reduction *r, double most_cells);
bool has_summed_cause(const reduction *r);
/* Whether tables will serve better than chains. */
bool is_worth_expanding(const reduction *r);

const formula *expanded_formula(pool *p, const reduction *r);
/* For methods that cannot sum helpers. Stops with WME_MEMORY_LIMIT if the tables are too large. */
const formula *expanded_or_stop(pool *p, const reduction *r);

/* The reduction's task, with tables or chains as suits it. It has a projection that hides the
 * helpers, and sums what it hides. */
task *plain_task(pool *p, const reduction *r);
/* The same for a sum over all models, with unrounded costs and no projection. A formula without
 * noisy tables only loses the barren ones. */
task *plain_sum_task(pool *p, const task *t, const bool *barren);

#endif
