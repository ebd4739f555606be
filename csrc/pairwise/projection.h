/* The inner loops of soft arc consistency, which move costs between a variable and one of its arcs.
 * Neither changes the cost of any assignment, and neither makes a cell negative. Each returns its
 * work. */
#ifndef WME_PAIRWISE_PROJECTION_H
#define WME_PAIRWISE_PROJECTION_H

#include "pairwise/domains.h"

/* Moves each state's least cell into its unary cost. The variable had `size` states at first, and
 * `buffer` has room for that many costs. */
uint64_t project_arc(domain *own, int32_t size, const arc *a, size_t arc_place,
                     const domain *neighbour, cost *buffer);

/* Moves up to `amounts[i]` from the unary cost of the state at place i into all its cells. */
uint64_t extend_to_arc(domain *own, size_t arc_place, const cost *amounts);

#endif
