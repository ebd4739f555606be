/* A minimal set of assumption groups that cannot hold together. Each group in turn is left out; if
 * the rest still clash, the groups that this clash blames are all that remain. One solver serves
 * every check, since assumptions are decisions and what it learns does not depend on them. */
#include "sat/solver.h"

typedef struct job {
  pool memory;
  const formula *formula;
  int64_t groups;
  const int64_t *starts;
  const int32_t *literals;
  bool *members, *satisfiable;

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

static void find(void *argument) {
  job *j = argument;
  context *ctx = j->memory.ctx;
  if (!starts_are_valid(j->starts, j->groups)) context_stop(ctx, WME_INVALID);
  for (int64_t i = 0; i < j->starts[j->groups]; i++)
    if (!is_literal(j->formula, j->literals[i])) context_stop(ctx, WME_INVALID);
  j->solver = sat_new(&j->memory, &(task){.ctx = ctx, .formula = j->formula}, 0);
  j->group_of = RAW(&j->memory, int64_t, j->formula->variables);

  for (int64_t group = 0; group < j->groups; group++) j->members[group] = true;
  *j->satisfiable = members_hold(j);
  for (int64_t group = j->groups; !*j->satisfiable && group--;) {
    if (!j->members[group]) continue;
    j->members[group] = false;
    if (members_hold(j)) j->members[group] = true;
  }
}

wme_status wme_minimal_conflict(const wme_formula *f, int64_t groups, const int64_t *starts,
                                const int32_t *literals, const wme_limits *limits, bool *members,
                                bool *satisfiable) {
  context ctx;
  context_init(&ctx, limits);
  job j = {.formula = f,
           .groups = groups,
           .starts = starts,
           .literals = literals,
           .members = members,
           .satisfiable = satisfiable};
  pool_init(&j.memory, &ctx);
  const wme_status status = context_run(&ctx, find, &j);
  pool_clear(&j.memory);
  return status;
}
