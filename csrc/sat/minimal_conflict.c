#include "sat/minimal_conflict.h"

#include "sat/solver.h"

typedef struct job {
  int64_t groups;
  const int64_t *starts;
  const int32_t *literals;
  bool *members;
  solver *solver;
  int64_t *group_of; /* by variable, for those decided as assumptions */
} job;

/* Keeps only the groups behind the solver's conflict. */
static void blame(job *j) {
  solver *s = j->solver;
  sat_blame_decisions(s);
  for (int64_t group = 0; group < j->groups; group++) j->members[group] = false;
  for (size_t i = 0; i < s->learned.size; i++)
    j->members[j->group_of[lit_var(s->learned.at[i])]] = true;
}

static bool assume_group(job *j, int64_t group) {
  solver *s = j->solver;
  for (int64_t i = j->starts[group]; i < j->starts[group + 1]; i++) {
    const lit l = lit_of(j->literals[i]);
    if (!s->values[l]) j->group_of[lit_var(l)] = group;
    if (sat_assume(s, l)) continue;
    const bool refused = s->values[l] < 0;
    blame(j);
    j->members[group] |= refused;
    return false;
  }
  return true;
}

/* Whether the members can hold together. If not, they shrink to those to blame. */
static bool members_hold(job *j) {
  solver *s = j->solver;
  sat_retract(s);
  spend(s->ctx, (uint64_t)j->groups);
  const bool consistent = sat_propagate(s);
  for (int64_t group = 0; consistent && group < j->groups; group++)
    if (j->members[group] && !assume_group(j, group)) return false;
  if (sat_search(s) == SAT_FOUND) return true;
  blame(j);
  return false;
}

bool find_minimal_conflict(pool *p, const formula *f, int64_t groups, const int64_t *starts,
                           const int32_t *literals, bool *members) {
  job j = {groups, starts, literals, members,
           .solver = sat_new(p, &(task){.ctx = p->ctx, .formula = f}, 0)};
  j.group_of = RAW(p, int64_t, f->variables);
  for (int64_t group = 0; group < groups; group++) members[group] = true;
  if (members_hold(&j)) return true;
  for (int64_t group = groups; group--;) {
    if (!members[group]) continue;
    members[group] = false;
    if (members_hold(&j)) members[group] = true;
  }
  return false;
}
