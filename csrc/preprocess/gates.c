/* Detects AND gates, which include OR gates and equivalences, from the outputs inwards. A gate is
 * taken only when its negation is in no conjunction but its definition, because its inputs can then
 * stand for it everywhere else. That turns the parameter variables and row selectors of an encoded
 * network back into cells of tables. */
#include "preprocess/conjunctions.h"

/* The cost of a gate's negation is charged always, and taken back where the gate holds. With
 * unrounded costs that loses digits unless the cost is small. */
static const cost MOST_CANCELLED_BITS = 64;

/* A gate's inputs are copied into every gate above it, so taking a long chain of gates would make a
 * narrow formula wide. An encoded network nests its gates less deeply than this. */
enum { DEEPEST_NESTING = 4 };

typedef struct peeler {
  pool *memory;
  conjunctions *c;
  size_t *uses, *needed; /* by `literal_index`: live conjunctions, and a stamp */
  int32_t *depth;        /* by `literal_index`: the longest run of gates above it that were taken */
  ints candidates;
} peeler;

static bool may_be_gate(const conjunctions *c, int32_t gate) {
  const task *t = c->task;
  return is_loose(c, gate) && (!t->shown || is_hidden(t, gate)) &&
         !c->definition[literal_index(gate)] && !c->definition[literal_index(-gate)] &&
         fabs(literal_cost(t->formula, -gate)) <
             (t->scale.unrounded ? MOST_CANCELLED_BITS : FORBIDDEN);
}

static void mark_implied(peeler *p, size_t i) {
  p->c->roles[i] = IMPLIED;
  for (size_t j = p->c->starts[i]; j < p->c->starts[i + 1]; j++)
    if (--p->uses[literal_index(p->c->literals[j])] == 1)
      PUSH(p->memory, p->candidates, -p->c->literals[j]);
}

/* Visits the conjunctions "gate and not input" for the inputs of `definition`, and counts the
 * inputs that have one. With `marking`, also retires them. */
static size_t match_inputs(peeler *p, int32_t gate, size_t definition, bool marking) {
  const conjunctions *c = p->c;
  for (size_t j = c->starts[definition]; j < c->starts[definition + 1]; j++)
    p->needed[literal_index(c->literals[j])] = definition + 1;
  spend(p->memory->ctx, 3 * conjunction_length(c, definition));
  size_t matched = 0;
  for (size_t o = c->first[literal_index(gate)]; o < c->first[literal_index(gate) + 1]; o++) {
    const size_t i = (size_t)c->occurrences[o];
    spend(p->memory->ctx, 10);
    if (c->roles[i] != FORBIDS || conjunction_length(c, i) != 2) continue;
    size_t *stamp = &p->needed[literal_index(-partner(c, i, gate))];
    if (*stamp != definition + 1) continue;
    *stamp = 0;
    matched++;
    if (marking) mark_implied(p, i);
  }
  return matched;
}

static void try_gate(peeler *p, pool *memory, int32_t gate) {
  conjunctions *c = p->c;
  if (p->uses[literal_index(-gate)] != 1 || !may_be_gate(c, gate)) return;
  const int32_t depth = p->depth[literal_index(gate)] + 1;
  if (depth > DEEPEST_NESTING) return;
  const int32_t *occurrence = c->occurrences + c->first[literal_index(-gate)];
  while (c->roles[*occurrence] == IMPLIED) occurrence++;
  const size_t found = (size_t)*occurrence;
  const size_t inputs = conjunction_length(c, found) - 1;
  /* Each input needs a conjunction with the gate. Counting those first keeps a long clause from
   * being read once for each of its literals. */
  if (c->roles[found] != FORBIDS || p->uses[literal_index(gate)] < inputs) return;
  if (match_inputs(p, gate, found, false) < inputs) return;
  match_inputs(p, gate, found, true);
  for (size_t j = c->starts[found]; j < c->starts[found + 1]; j++) {
    int32_t *below = &p->depth[literal_index(c->literals[j])];
    if (*below < depth) *below = depth;
  }
  c->roles[found] = DEFINES;
  c->definition[literal_index(gate)] = found + 1;
  PUSH(memory, c->gates, gate);
}

void find_gates(pool *memory, conjunctions *c) {
  pool *scratch = pool_new(memory);
  const int32_t variables = c->task->formula->variables;
  peeler p = {scratch, c, NEW(scratch, size_t, 2 * variables), NEW(scratch, size_t, 2 * variables),
              .depth = NEW(scratch, int32_t, 2 * variables)};
  for (size_t i = 0; i < c->count; i++)
    for (size_t j = c->starts[i]; c->roles[i] != IMPLIED && j < c->starts[i + 1]; j++)
      p.uses[literal_index(c->literals[j])]++;
  for (int32_t v = variables; v; v--) {
    PUSH(scratch, p.candidates, v);
    PUSH(scratch, p.candidates, -v);
  }
  for (size_t next = 0; next < p.candidates.size; next++) {
    spend(memory->ctx, 10);
    try_gate(&p, memory, p.candidates.at[next]);
  }
  pool_free(scratch);
}
