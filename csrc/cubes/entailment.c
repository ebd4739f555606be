#include "cubes/entailment.h"

#include "cubes/definitions.h"

struct oracle {
  pool *memory;
  const cnf *cnf;
  wme_entailment test;
  solver *refuter;    /* looks for a completion that is not a model */
  const bool *unseen; /* by variable: not passed from the trail to the refuter */
  solver *extender;   /* for the quantified test: the formula itself */
  lits selectors;
};

/* The refuter's variable that, when true, breaks a clause. */
static lit selector(const oracle *o, int32_t c) { return lit_true(o->cnf->variables + c); }

static void add_selector(oracle *o, int32_t c, bool shown_only) {
  const span literals = cnf_clause(o->cnf, c);
  for (size_t i = 0; i < literals.size; i++)
    if (!shown_only || cnf_shows(o->cnf, literals.at[i]))
      sat_add(o->refuter, (lit[]){lit_not(selector(o, c)), lit_not(literals.at[i])}, 2);
}

static void copy_clause(const cnf *f, int32_t c, solver *to) {
  const span literals = cnf_clause(f, c);
  sat_add(to, literals.at, literals.size);
}

static void build_negation(oracle *o) {
  const definitions gates = definitions_find(o->memory, o->cnf);
  o->unseen = gates.defined;
  for (int32_t c = 0; c < o->cnf->clauses.count; c++)
    if (gates.defining[c]) {
      copy_clause(o->cnf, c, o->refuter);
    } else {
      add_selector(o, c, false);
      PUSH(o->memory, o->selectors, selector(o, c));
    }
  sat_add(o->refuter, o->selectors.at, o->selectors.size);
}

static void build_quantified(oracle *o) {
  const cnf *f = o->cnf;
  bool *hidden = RAW(o->memory, bool, f->variables);
  for (int32_t v = 0; v < f->variables; v++) hidden[v] = !f->shown[v];
  o->unseen = hidden;
  o->extender = sat_blank(o->memory, f->variables);
  for (int32_t c = 0; c < f->clauses.count; c++) {
    copy_clause(f, c, o->extender);
    add_selector(o, c, true);
  }
}

oracle *oracle_new(pool *p, const cnf *f, wme_entailment test) {
  if (test == WME_ENTAILMENT_SYNTACTIC || !f->shown) return NULL;
  oracle *o = NEW(p, oracle, 1);
  *o = (oracle){p, f, test, .refuter = sat_blank(p, f->variables + f->clauses.count)};
  if (test == WME_ENTAILMENT_QBF)
    build_quantified(o);
  else
    build_negation(o);
  return o;
}

/* Assumes in `to` what `from` says of the formula's variables; false on a conflict. */
static bool assume_trail(const oracle *o, solver *to, const solver *from) {
  sat_retract(to);
  if (!sat_propagate(to)) return false;
  spend(to->ctx, 3 * (uint64_t)from->trail_size);
  for (uint32_t i = 0; i < from->trail_size; i++) {
    const int32_t v = lit_var(from->trail[i]);
    if (v < o->cnf->variables && !o->unseen[v] && !sat_assume(to, from->trail[i])) return false;
  }
  return true;
}

static bool extends(const oracle *o, solver *to, const solver *from) {
  return assume_trail(o, to, from) && sat_search(to) == SAT_FOUND;
}

/* For all, there exists: by counterexample-guided refinement. Each
 * completion that extends gives hidden values, and the next must break a clause that those leave
 * open. That demand does not depend on the trail, so it serves later calls too. */
static bool holds_for_all(oracle *o, const solver *s) {
  while (extends(o, o->refuter, s)) {
    if (!extends(o, o->extender, o->refuter)) return false;
    o->selectors.size = 0;
    for (int32_t c = 0; c < o->cnf->clauses.count; c++)
      if (!cnf_holds_unseen(o->cnf, c, o->extender)) PUSH(o->memory, o->selectors, selector(o, c));
    sat_retract(o->refuter);
    sat_add(o->refuter, o->selectors.at, o->selectors.size);
  }
  return true;
}

bool oracle_entails(oracle *o, const solver *s) {
  wme_report *report = &s->ctx->report;
  const wme_report before = *report;
  const bool entailed = o->test == WME_ENTAILMENT_QBF   ? holds_for_all(o, s)
                        : o->test == WME_ENTAILMENT_SAT ? !extends(o, o->refuter, s)
                                                        : !assume_trail(o, o->refuter, s);
  /* The counters describe the enumeration, not its oracle. */
  report->decisions = before.decisions;
  report->conflicts = before.conflicts;
  report->restarts = before.restarts;
  return entailed;
}
