/* The semiring of Pareto fronts. A value is a list of points in lexicographic order, none of which
 * is as cheap as another in every cost. After its costs a point has a trace of the states behind
 * it: 0 for none, ~state for one, or else the number of a pair of traces. */
#include "semiring/semiring.h"

typedef struct pareto {
  semiring base;
  const formula *const *objectives;
  size_t costs, width;
  value pairs, shifted, merged, result;
  ints pending;
} pareto;

static int32_t join(pareto *r, int32_t left, int32_t right) {
  if (!left || !right) return left + right;
  if (r->pairs.size == INT32_MAX) context_stop(r->base.memory->ctx, WME_MEMORY_LIMIT);
  PUSH(r->base.memory, r->pairs, (word){.halves = {left, right}});
  return (int32_t)r->pairs.size;
}

static void times_state(semiring *self, value *product, int32_t state) {
  pareto *r = (pareto *)self;
  for (word *point = product->at; point < product->at + product->size; point += r->width) {
    point->real += self->formula->state_costs[state];
    for (size_t i = 1; i < r->costs; i++) point[i].real += r->objectives[i - 1]->state_costs[state];
    point[r->costs].halves[0] = join(r, point[r->costs].halves[0], ~state);
  }
}

static void times_cell(semiring *self, value *product, double weight, cost c) {
  (void)weight;
  for (size_t i = 0; i < product->size; i += ((pareto *)self)->width) product->at[i].real += c;
}

static bool comes_before(const pareto *r, const word *a, const word *b) {
  for (size_t i = 0; i < r->costs; i++)
    if (a[i].real != b[i].real) return a[i].real < b[i].real;
  return false;
}

/* Whether `a` is as cheap as `b` in every cost after the first. */
static bool covers(const pareto *r, const word *a, const word *b) {
  for (size_t i = 1; i < r->costs; i++)
    if (a[i].real > b[i].real) return false;
  return true;
}

/* With two costs, only the last point kept can dominate the next in order. */
static bool is_dominated(const pareto *r, const value *kept, const word *point) {
  for (size_t end = kept->size; end; end -= r->width) {
    if (covers(r, kept->at + end - r->width, point)) return true;
    if (r->costs == 2) break;
    spend(r->base.memory->ctx, r->width);
  }
  return false;
}

static void swap(value *a, value *b) {
  const value old = *a;
  *a = *b;
  *b = old;
}

static void plus(semiring *self, value *sum, view term, bool hidden) {
  (void)hidden;
  pareto *r = (pareto *)self;
  value *kept = &r->merged;
  kept->size = 0;
  RESERVE(self->memory, *kept, sum->size + term.size);
  spend(self->memory->ctx, 3 * (sum->size + term.size));
  for (size_t i = 0, j = 0; i < sum->size || j < term.size;) {
    const bool second =
        i == sum->size || (j < term.size && comes_before(r, term.at + j, sum->at + i));
    const word *point = second ? term.at + j : sum->at + i;
    *(second ? &j : &i) += r->width;
    if (is_dominated(r, kept, point)) continue;
    for (size_t k = 0; k < r->width; k++) kept->at[kept->size++] = point[k];
  }
  swap(sum, kept);
}

/* Traces are joined only for the points that survive. */
static void times(semiring *self, value *product, view factor) {
  pareto *r = (pareto *)self;
  const bool longer = factor.size > product->size;
  const view many = longer ? factor : view_of(product), few = longer ? view_of(product) : factor;
  r->result.size = 0;
  for (const word *shift = few.at; shift < few.at + few.size; shift += r->width) {
    value_assign(self->memory, &r->shifted, many);
    for (word *point = r->shifted.at; point < r->shifted.at + many.size; point += r->width) {
      for (size_t i = 0; i < r->costs; i++) point[i].real += shift[i].real;
      point[r->costs].halves[1] = shift[r->costs].halves[0];
    }
    plus(self, &r->result, view_of(&r->shifted), false);
  }
  for (size_t i = r->costs; i < r->result.size; i += r->width) {
    int32_t *traces = r->result.at[i].halves;
    traces[0] = join(r, traces[0], traces[1]);
  }
  swap(product, &r->result);
}

semiring *pareto_new(pool *p, const formula *f, const formula *const *objectives, size_t count) {
  pareto *r = NEW(p, pareto, 1);
  *r = (pareto){.objectives = objectives, .costs = count + 1, .width = count + 2};
  const view one = {NEW(p, word, r->width), r->width};
  r->base = (semiring){p, f, false, one, times_state, times_cell, times, plus};
  return &r->base;
}

size_t pareto_finish(semiring *self, value *front, cost rounding) {
  const pareto *r = (pareto *)self;
  size_t kept = 0;
  for (size_t i = 0; i < front->size; i += r->width) {
    const word *point = front->at + i, *const end = front->at + front->size;
    const word *rival = point + r->width;
    for (; rival < end && rival->real <= point->real + rounding; rival += r->width) {
      spend(self->memory->ctx, r->width);
      if (covers(r, rival, point)) break;
    }
    if (rival < end && rival->real <= point->real + rounding) continue;
    memmove(front->at + kept, point, r->width * sizeof(word));
    kept += r->width;
  }
  front->size = kept;
  return kept / r->width;
}

void pareto_states(semiring *self, view front, size_t index, int32_t *states) {
  pareto *r = (pareto *)self;
  const formula *f = self->formula;
  PUSH(self->memory, r->pending, front.at[index * r->width + r->costs].halves[0]);
  while (r->pending.size) {
    const int32_t trace = r->pending.at[--r->pending.size];
    if (trace < 0) {
      const int32_t domain = literal_domain(f, f->state_literals[~trace]);
      states[domain] = ~trace - f->domain_starts[domain];
    }
    for (int half = 0; trace > 0 && half < 2; half++)
      PUSH(self->memory, r->pending, r->pairs.at[trace - 1].halves[half]);
  }
  spend(self->memory->ctx, 20 * (uint64_t)f->domains);
}
