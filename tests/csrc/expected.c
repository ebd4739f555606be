#include "expected.h"

#include <math.h>

static const double TOLERANCE = 1e-7;

_Thread_local const char *subject = "formula";

void fail(const char *file, int line, const char *condition) {
  fprintf(stderr, "%s:%d: %s failed: %s\n", file, line, subject, condition);
  abort();
}

bool close_to(double a, double b) { return a == b || fabs(a - b) <= TOLERANCE; }

static double log10_add(double a, double b) {
  return fmin(a, b) == -INFINITY ? fmax(a, b) : fmax(a, b) + log10(1 + pow(10, -fabs(a - b)));
}

double log10_sum(const double *log10_weights, size_t count) {
  double sum = -INFINITY;
  while (count--) sum = log10_add(sum, log10_weights[count]);
  return sum;
}

static int heavier_first(const void *left, const void *right) {
  const double a = *(const double *)left, b = *(const double *)right;
  return (a < b) - (a > b);
}

void expect(expected *e, const instance *in, const wme_query *q, int32_t group) {
  const uint32_t count = 1u << in->spec.variables;
  e->shown = 0;
  e->models = 0;
  e->log10_total = -INFINITY;
  for (int32_t v = 0; v < in->spec.variables; v++)
    e->shown |= (!q->shown || q->shown[v] ? 1u : 0) << v;
  for (uint32_t a = 0; a < count; a++) e->log10_weight[a] = -INFINITY;
  for (uint32_t a = 0; a < count; a++) {
    bool assumed =
        group < 0 || count_holding(&in->groups, group, a) == list_size(&in->groups, group);
    for (size_t i = 0; i < q->assumption_count; i++) assumed &= holds(a, q->assumptions[i]);
    if (!assumed) continue;
    double *weight = &e->log10_weight[a & e->shown];
    *weight = (q->sum_hidden ? log10_add : fmax)(*weight, in->log10_weight[a]);
    e->log10_total = log10_add(e->log10_total, in->log10_weight[a]);
  }
  for (uint32_t a = 0; a < count; a++)
    if (e->log10_weight[a] > -INFINITY) e->ranked[e->models++] = e->log10_weight[a];
  qsort(e->ranked, e->models, sizeof(double), heavier_first);
}

/* How many models the query wants, with its limits loosened by `slack`. */
static size_t wanted(const expected *e, const wme_query *q, double slack) {
  size_t count = 0;
  for (double mass = -INFINITY; count < e->models && (q->k < 0 || (int64_t)count < q->k); count++) {
    if (e->ranked[count] < q->log10_threshold - slack || mass >= q->log10_mass + slack) break;
    mass = log10_add(mass, e->ranked[count]);
  }
  return count;
}

/* The variables that a row makes true, and in `fixed` those it mentions. */
static uint32_t read_row(const listing *l, size_t row, uint32_t *fixed) {
  uint32_t assignment = *fixed = 0;
  for (size_t i = 0; i < l->columns; i++) {
    const int32_t literal = l->rows[row * l->columns + i];
    const uint32_t bit = literal ? 1u << (abs(literal) - 1) : 0;
    *fixed |= bit;
    assignment |= literal > 0 ? bit : 0;
  }
  return assignment;
}

void require_listing(const expected *e, const wme_query *q, const listing *l) {
  const bool ordered = q->ordered || q->k >= 0 || q->log10_mass < INFINITY;
  bool listed[ASSIGNMENTS] = {false};
  for (size_t i = 0; i < l->models; i++) {
    uint32_t fixed;
    const uint32_t a = read_row(l, i, &fixed);
    REQUIRE(fixed == e->shown && !listed[a]);
    listed[a] = true;
    REQUIRE(l->log10_weights[i] > -INFINITY && close_to(l->log10_weights[i], e->log10_weight[a]));
    REQUIRE(l->log10_weights[i] >= q->log10_threshold - TOLERANCE);
    REQUIRE(!ordered || i >= l->proved || close_to(l->log10_weights[i], e->ranked[i]));
  }
  if (l->complete) {
    REQUIRE(l->proved == l->models);
    REQUIRE(wanted(e, q, -TOLERANCE) <= l->models && l->models <= wanted(e, q, TOLERANCE));
    for (uint32_t a = 0; !ordered && a <= e->shown; a++)
      REQUIRE(listed[a] || e->log10_weight[a] <= q->log10_threshold - 1e-10);
  } else {
    for (uint32_t a = 0; a <= e->shown; a++)
      REQUIRE(listed[a] || e->log10_weight[a] <= l->log10_bound + TOLERANCE);
  }
}

void require_cover(const expected *e, const listing *cubes) {
  uint8_t covers[ASSIGNMENTS] = {0};
  for (size_t i = 0; i < cubes->models; i++) {
    uint32_t fixed;
    const uint32_t cube = read_row(cubes, i, &fixed);
    for (uint32_t a = 0; a <= e->shown; a++)
      if (!(a & ~e->shown) && (a & fixed) == cube)
        REQUIRE(e->log10_weight[a] > -INFINITY && !covers[a]++);
  }
  for (uint32_t a = 0; cubes->complete && a <= e->shown; a++)
    REQUIRE(covers[a] || e->log10_weight[a] == -INFINITY);
}

void require_front(const expected *e, const double *second, const listing *front) {
  for (uint32_t a = 0; a <= e->shown; a++) {
    const double weight = e->log10_weight[a];
    double other = 0;
    for (int32_t v = 1; v <= (int32_t)front->columns; v++) other += second[2 * v - 1 - holds(a, v)];
    bool matched = weight == -INFINITY;
    for (size_t i = 0; i < front->models; i++) {
      const double *point = front->log10_weights + 2 * i;
      uint32_t fixed;
      if (read_row(front, i, &fixed) == a) REQUIRE(close_to(point[0], weight) && point[1] == other);
      REQUIRE(weight <= point[0] + TOLERANCE || other < point[1]);
      matched |= point[0] >= weight - TOLERANCE && point[1] >= other;
    }
    REQUIRE(matched);
  }
}
