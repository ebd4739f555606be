/* Divides a subproblem into two independent parts, and puts their best explanations together again.
 * Searching the parts one after the other adds their work, where searching them together would
 * multiply it. */
#ifndef WME_MMAP_SPLIT_H
#define WME_MMAP_SPLIT_H

#include "mmap/incumbents.h"
#include "mmap/subproblem.h"

/* Marks whole components, such that both sides have one with a `hard` variable. Returns NULL if the
 * hard variables are all in one component. */
const bool *find_split(pool *p, const subproblem *s, const bool *hard);

/* Offers the cheapest pairs of the explanations of the marked and of the unmarked part, which it
 * takes from their lists. Returns the least cost of a pair. */
cost offer_pairs(pool *p, const targets *all, const bool *marks, incumbents *marked,
                 incumbents *unmarked, incumbents *best);

#endif
