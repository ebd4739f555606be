/* A minimal set of assumption groups that cannot hold together, by deletion with core refinement.
 *
 * Each group in turn is left out. If the rest still conflict, only the groups that this conflict
 * depends on remain. One solver serves every check, since assumptions are decisions and what it
 * learns does not depend on them. */
#ifndef WME_SAT_MINIMAL_CONFLICT_H
#define WME_SAT_MINIMAL_CONFLICT_H

#include "model/formula.h"

/* Group g is `literals` from starts[g] to before starts[g + 1]. Returns whether all groups can hold
 * together. If they cannot, `members` marks a minimal conflict. */
bool find_minimal_conflict(pool *p, const formula *f, int64_t groups, const int64_t *starts,
                           const int32_t *literals, bool *members);

#endif
