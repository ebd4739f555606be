/* The public call that finds which assumptions cannot hold together. */
#include "model/unrounded.h"
#include "noisy/plain_form.h"
#include "sat/minimal_conflict.h"

typedef struct call {
  pool memory;
  const formula *formula;
  int64_t groups;
  const int64_t *starts;
  const int32_t *literals;
  bool *members, *satisfiable;
} call;

/* Only the zeros matter, so helpers do no harm, and nor does leaving out what is barren. */
static const formula *without_noisy_tables(call *c) {
  task t = {c->memory.ctx, c->formula, .assumption_count = (size_t)c->starts[c->groups],
            .assumptions = c->literals};
  const bool *barren = barren_tables(&c->memory, &t, NULL);
  t.assumption_count = 0;
  return plain_task(&c->memory, reduce_noisy(&c->memory, &t, barren))->formula;
}

static void find(void *argument) {
  call *c = argument;
  context *ctx = c->memory.ctx;
  if (!starts_are_valid(c->starts, c->groups)) context_stop(ctx, WME_INVALID);
  for (int64_t i = 0; i < c->starts[c->groups]; i++)
    if (!is_literal(c->formula, c->literals[i])) context_stop(ctx, WME_INVALID);
  const formula *f = c->formula->noisy ? without_noisy_tables(c) : c->formula;
  *c->satisfiable =
      find_minimal_conflict(&c->memory, f, c->groups, c->starts, c->literals, c->members);
}

wme_status wme_minimal_conflict(const wme_formula *f, int64_t groups, const int64_t *starts,
                                const int32_t *literals, const wme_limits *limits, bool *members,
                                bool *satisfiable) {
  context ctx;
  context_init(&ctx, limits);
  call c = {.formula = f, groups, starts, literals, members, satisfiable};
  pool_init(&c.memory, &ctx);
  const wme_status status = context_run(&ctx, find, &c);
  pool_clear(&c.memory);
  return status;
}
