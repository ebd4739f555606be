#include "noisy/factor_messages.h"

/* One state of one variable of one factor. */
typedef struct slot {
  int32_t state; /* among the problem's unary costs */
  cost message;
  cost outside;   /* what the state costs apart from this factor */
  cost low, high; /* over the cells that have it, with the `outside` costs of their states */
} slot;

struct factor_messages {
  const problem *problem;
  factors factors;
  VECTOR(slot) slots; /* by factor, then by axis, then by state */
  int32_t *counters;
};

factor_messages *factor_messages_new(pool *p, const problem *pr) {
  factor_messages *m = NEW(p, factor_messages, 1);
  *m = (factor_messages){pr, .counters = RAW(p, int32_t, pr->variables)};
  RESERVE(p, m->slots, 1);
  for (size_t i = 0; i < pr->factors.size; i++) {
    factor *f = pr->factors.at[i];
    if (f) PUSH(p, m->factors, f);
    for (int32_t axis = 0; f && axis < f->arity; axis++)
      for (int32_t s = pr->starts[f->scope[axis]]; s < pr->starts[f->scope[axis] + 1]; s++)
        PUSH(p, m->slots, (slot){.state = s});
  }
  return m;
}

static size_t slot_count(const factor_messages *m, const factor *f) {
  size_t count = 0;
  for (int32_t axis = 0; axis < f->arity; axis++)
    count += (size_t)m->problem->sizes[f->scope[axis]];
  return count;
}

/* Fills in `low` and `high` from `outside`. */
static void scan(factor_messages *m, const factor *f, slot *slots) {
  const int32_t *sizes = m->problem->sizes;
  int32_t *counters = m->counters;
  for (size_t i = 0, count = slot_count(m, f); i < count; i++)
    slots[i].low = FORBIDDEN, slots[i].high = -INFINITY;
  for (int32_t axis = 0; axis < f->arity; axis++) counters[axis] = 0;
  for (int32_t cell = 0; cell < f->cells; cell++) {
    cost outside = 0;
    slot *first = slots;
    for (int32_t axis = 0; axis < f->arity; first += sizes[f->scope[axis++]])
      outside += first[counters[axis]].outside;
    first = slots;
    for (int32_t axis = 0; outside < FORBIDDEN && axis < f->arity;
         first += sizes[f->scope[axis++]]) {
      slot *own = &first[counters[axis]];
      own->low = least(own->low, outside + f->costs[cell]);
      own->high = greatest(own->high, outside + f->costs[cell]);
    }
    for (int32_t axis = f->arity; axis-- && ++counters[axis] == sizes[f->scope[axis]];)
      counters[axis] = 0;
    spend(m->problem->memory->ctx, 4 * (uint64_t)f->arity);
  }
}

void add_factor_ranges(factor_messages *m, const cost *possible, cost *lows, cost *highs) {
  slot *slots = m->slots.at;
  for (size_t i = 0; i < m->factors.size; i++) {
    slot *const end = slots + slot_count(m, m->factors.at[i]);
    for (slot *s = slots; s < end; s++) s->outside = possible[s->state] < FORBIDDEN ? 0 : FORBIDDEN;
    scan(m, m->factors.at[i], slots);
    for (; slots < end; slots++) {
      lows[slots->state] += slots->low;
      highs[slots->state] += greatest(slots->low, slots->high);
    }
  }
}

void add_factor_messages(const factor_messages *m, cost *scores) {
  for (const slot *s = m->slots.at; s < m->slots.at + m->slots.size; s++)
    scores[s->state] += s->message;
}

static bool is_open(const slot *first, int32_t size) {
  int32_t possible = 0;
  for (int32_t s = 0; s < size; s++) possible += first[s].low < FORBIDDEN;
  return possible > 1;
}

/* The variables that are still open share the factor's min-marginals equally. If none is, the first
 * takes them. */
static void share_out(const factor_messages *m, const factor *f, slot *slots, cost *scores) {
  const int32_t *sizes = m->problem->sizes;
  int32_t open = 0;
  const slot *first = slots;
  for (int32_t axis = 0; axis < f->arity; first += sizes[f->scope[axis++]])
    open += is_open(first, sizes[f->scope[axis]]);
  for (int32_t axis = 0; axis < f->arity; axis++) {
    const int32_t size = sizes[f->scope[axis]];
    const double share = !open ? axis == 0 : is_open(slots, size) / (double)open;
    for (slot *const end = slots + size; slots < end; slots++) {
      const bool possible = slots->low < FORBIDDEN;
      scores[slots->state] = possible ? share * slots->low : FORBIDDEN;
      slots->message = possible ? scores[slots->state] - slots->outside : 0;
    }
  }
}

void update_factor_messages(factor_messages *m, cost *scores) {
  slot *slots = m->slots.at;
  for (size_t i = 0; i < m->factors.size; i++) {
    const factor *f = m->factors.at[i];
    slot *const end = slots + slot_count(m, f);
    for (slot *s = slots; s < end; s++) s->outside = scores[s->state] - s->message;
    scan(m, f, slots);
    share_out(m, f, slots, scores);
    slots = end;
  }
}
