/* Whether a component has a model. A dive within the component settles most cases; after a few
 * conflicts the full search takes over, with its activities and restarts. */
#include "components/decomposer.h"

/* After this many, the dive's fixed order is doing worse than activities would. */
enum { DIVE_CONFLICTS = 8 };

/* SAT_PAUSED if it gave up. */
static outcome dive(decomposer *d, const component *c) {
  solver *s = d->solver;
  const int32_t *domains = domains_of(d, c);
  for (uint32_t i = 0, conflicts = 0; i < c->domains;) {
    const int32_t liked = d->witness[domains[i]];
    const lit l = d->state_lits[is_live(d, liked) ? liked : first_live(d, domains[i])];
    i++;
    if (s->values[l]) continue;
    sat_decide(s, l);
    while (!sat_propagate(s)) {
      if (sat_conflict_level(s) <= s->floor) return SAT_EXHAUSTED;
      sat_backjump(s);
      if (++conflicts == DIVE_CONFLICTS) return SAT_PAUSED;
      i = 0;
    }
  }
  return SAT_FOUND;
}

outcome probe(decomposer *d, const component *c) {
  solver *s = d->solver;
  outcome result = SAT_PAUSED;
  if (!d->probing) {
    s->floor = s->level;
    result = dive(d, c);
  }
  if (result == SAT_PAUSED) result = sat_search(s);
  d->probing = result == SAT_PAUSED;
  if (result != SAT_FOUND) return result;
  const int32_t *domains = domains_of(d, c);
  for (uint32_t i = 0; i < c->domains; i++) d->witness[domains[i]] = first_live(d, domains[i]);
  sat_backtrack(s, s->floor);
  return SAT_FOUND;
}
