#include "instance.h"

#include <math.h>
#include <string.h>

#include "base/hash.h"

typedef struct source {
  const uint8_t *bytes; /* if NULL, numbers come from `seed` */
  size_t left;
  uint64_t seed;
} source;

static int32_t below(source *s, int32_t limit) {
  if (!s->bytes) return (int32_t)(scramble(++s->seed) % (uint64_t)limit);
  return s->left ? s->bytes[--s->left] % limit : 0;
}

static int32_t any_literal(source *s, int32_t variables) {
  const int32_t index = below(s, 2 * variables);
  return (index % 2 ? -1 : 1) * (index / 2 + 1);
}

/* Zeros, ties, weights above 1 and extremes. */
static double any_weight(source *s) {
  static const double SPECIAL[] = {1, 1, 1, 1, 0.5, 0.5, 0.25, 2, 10, 0.1, 1e-100, 1e100};
  const int32_t choice = below(s, 64);
  return choice == 63 ? 0 : choice < 36 ? SPECIAL[choice % 12] : (choice - 35) / 29.0;
}

static void append(lists *l, int32_t item) { l->items[l->starts[l->count]++] = item; }

static void open_list(lists *l) {
  l->count++;
  l->starts[l->count] = l->starts[l->count - 1];
}

static void add_literals(lists *l, source *s, int32_t variables, int32_t size) {
  open_list(l);
  while (variables && size--) append(l, any_literal(s, variables));
}

static void add_table(instance *in, source *s, const int32_t *scope, int32_t arity, bool zeros) {
  int64_t cells = 1;
  open_list(&in->scopes);
  open_list(&in->levels);
  for (int32_t j = 0; j < arity; j++) {
    append(&in->scopes, scope[j]);
    cells *= list_size(&in->domains, scope[j]);
  }
  while (cells--)
    in->cells[in->spec.cell_count++] = !zeros        ? (1 + below(s, 100)) / 100.0
                                       : below(s, 8) ? any_weight(s)
                                                     : 0;
}

/* Its weights are moderate, so that it can always be written out as a table of doubles. */
static void add_noisy_table(instance *in, source *s) {
  const int32_t child = below(s, in->domains.count),
                width = (int32_t)list_size(&in->domains, child);
  int64_t rows = 1;
  open_list(&in->scopes);
  for (int32_t d = 0; d < in->domains.count; d++) {
    if (d == child || !below(s, 4)) continue;
    append(&in->scopes, d);
    rows += list_size(&in->domains, d);
  }
  append(&in->scopes, child);
  open_list(&in->levels);
  for (int32_t y = 0, weakest = below(s, width); y < width; y++)
    append(&in->levels, (weakest + y) % width);
  for (int64_t cell = 0; cell < rows * width; cell++)
    in->cells[in->spec.cell_count++] = below(s, 8) / 8.0;
}

static void add_blocks(instance *in, source *s) {
  for (int32_t v = 1, size; v <= in->spec.variables && (size = below(s, 9));) {
    open_list(&in->domains);
    const bool shown = in->shown[v - 1];
    if (size > 4) {
      const int32_t first = size > 7 ? -v : v;
      append(&in->domains, first);
      append(&in->domains, -first);
      v++;
    }
    for (int32_t i = 0; size <= 4 && i < size && v <= in->spec.variables; i++, v++) {
      append(&in->domains, below(s, 4) == 3 ? -v : v);
      in->shown[v - 1] = shown;
    }
  }
  for (int32_t tables = below(s, 8); tables--;) {
    int32_t scope[3], arity = 0;
    for (int32_t tries = below(s, 4); tries-- && in->domains.count;) {
      scope[arity] = below(s, in->domains.count);
      arity += !arity || (scope[arity] != scope[0] && scope[arity] != scope[arity - 1]);
    }
    add_table(in, s, scope, arity, true);
  }
}

static void begin(instance *in, int32_t variables) {
  memset(in, 0, sizeof *in);
  in->spec.variables = variables;
  in->query = (wme_query){.assumptions = in->assumptions,
                          .k = 3,
                          .log10_threshold = -INFINITY,
                          .log10_mass = INFINITY,
                          .limits = {.seconds = INFINITY, .bytes = 1 << 30, .threads = 1}};
}

static void finish(instance *in) {
  in->spec = (wme_spec){in->spec.variables,  in->log10_weights,  in->irrelevant,
                        in->clauses.count,   in->clauses.starts, in->clauses.items,
                        in->domains.count,   in->domains.starts, in->domains.items,
                        in->scopes.count,    in->scopes.starts,  in->scopes.items,
                        in->spec.cell_count, in->cells,          false,
                        in->levels.starts,   in->levels.items};
}

int64_t count_holding(const lists *l, int32_t i, uint32_t assignment) {
  int64_t count = 0;
  for (int64_t j = l->starts[i]; j < l->starts[i + 1]; j++) count += holds(assignment, l->items[j]);
  return count;
}

static int64_t state_in(const instance *in, int32_t domain, uint32_t assignment) {
  int64_t state = 0;
  while (!holds(assignment, in->domains.items[in->domains.starts[domain] + state])) state++;
  return state;
}

/* Each of these two returns the weight of table `t`, and moves `cells` past it. */
static double weigh_table(const instance *in, int32_t t, const double **cells,
                          uint32_t assignment) {
  int64_t cell = 0, size = 1;
  for (int64_t j = in->scopes.starts[t]; j < in->scopes.starts[t + 1]; j++) {
    const int32_t d = in->scopes.items[j];
    size *= list_size(&in->domains, d);
    cell = cell * list_size(&in->domains, d) + state_in(in, d, assignment);
  }
  *cells += size;
  return (*cells)[cell - size];
}

static double weigh_noisy(const instance *in, int32_t t, const double **cells,
                          uint32_t assignment) {
  const int32_t *levels = in->levels.items + in->levels.starts[t];
  const int64_t width = list_size(&in->levels, t), last = in->scopes.starts[t + 1] - 1;
  const int64_t state = state_in(in, in->scopes.items[last], assignment);
  double below_state = 1, at_state = 0; /* of the strongest draw so far */
  for (int64_t j = in->scopes.starts[t]; j <= last; j++) {
    const int32_t d = in->scopes.items[j];
    const double *row = *cells + (j < last ? state_in(in, d, assignment) * width : 0);
    double weaker = 0;
    for (const int32_t *level = levels; *level != state; level++) weaker += row[*level];
    at_state = at_state * (weaker + row[state]) + below_state * row[state];
    below_state *= weaker;
    *cells += (j < last ? list_size(&in->domains, d) : 1) * width;
  }
  return at_state;
}

static double weigh(const instance *in, uint32_t assignment) {
  for (int32_t c = 0; c < in->clauses.count; c++)
    if (!count_holding(&in->clauses, c, assignment)) return -INFINITY;
  for (int32_t d = 0; d < in->domains.count; d++)
    if (count_holding(&in->domains, d, assignment) != 1) return -INFINITY;
  double sum = 0;
  for (int32_t v = 1; v <= in->spec.variables; v++)
    sum += in->log10_weights[2 * v - 1 - holds(assignment, v)];
  const double *cells = in->cells;
  for (int32_t t = 0; t < in->scopes.count; t++)
    sum +=
        log10((list_size(&in->levels, t) ? weigh_noisy : weigh_table)(in, t, &cells, assignment));
  return sum;
}

static void choose_query(instance *in, source *s) {
  wme_query *q = &in->query;
  const double weight = in->log10_weight[below(s, 256) * 5 % (1 << in->spec.variables)];
  q->assumption_count = in->spec.variables ? (size_t)below(s, 6) / 2 % 3 : 0;
  for (size_t i = 0; i < q->assumption_count; i++)
    in->assumptions[i] = any_literal(s, in->spec.variables);
  q->k = below(s, 2) ? -1 : below(s, 20);
  q->log10_threshold = below(s, 2) ? weight : -INFINITY;
  q->log10_mass = below(s, 8) == 7 && weight > -INFINITY ? weight + 1 : INFINITY;
  q->ordered = below(s, 2);
  q->shown = below(s, 3) == 2 ? in->shown : NULL;
  q->sum_hidden = below(s, 3) == 2;
  q->no_weight_pruning = below(s, 4) == 3;
  q->no_relevant_priority = below(s, 4) == 3;
  q->no_residual_backtracking = below(s, 4) == 3;
  q->limits.miniature = below(s, 2);
  q->limits.vectors = (wme_vectors)below(s, 3);
}

static void make_small(instance *in, source *s) {
  const int32_t variables = SMALL_VARIABLES - below(s, SMALL_VARIABLES + 1);
  begin(in, variables);
  for (int32_t v = 0; v < variables; v++) {
    in->log10_weights[2 * v] = log10(any_weight(s));
    in->log10_weights[2 * v + 1] = log10(any_weight(s));
    in->irrelevant[v] = below(s, 4) == 3;
    in->shown[v] = below(s, 2);
  }
  const bool blocks = below(s, 2);
  if (blocks) add_blocks(in, s);
  const bool noisy = in->domains.count && below(s, 2);
  for (int32_t tables = noisy ? 1 + below(s, 3) : 0; tables--;) add_noisy_table(in, s);
  for (int32_t clauses = noisy ? 0 : below(s, 1 + (blocks ? 1 : 4) * variables); clauses--;)
    add_literals(&in->clauses, s, variables, below(s, 16) == 15 ? below(s, 7) : 2 + below(s, 3));
  for (int32_t groups = below(s, 5); groups--;)
    add_literals(&in->groups, s, variables, below(s, 3));
  finish(in);
  in->small = true;
  for (uint32_t a = 0; a < 1u << variables; a++) in->log10_weight[a] = weigh(in, a);
  choose_query(in, s);
}

void instance_from_bytes(instance *in, const uint8_t *bytes, size_t size) {
  make_small(in, &(source){.bytes = size ? bytes : (const uint8_t *)"", .left = size});
}

void instance_from_seed(instance *in, uint64_t seed) {
  make_small(in, &(source){.seed = scramble(seed + 1)});
}

void instance_of_clauses(instance *in, int32_t variables) {
  source s = {.seed = 1};
  begin(in, variables);
  in->for_learners = variables > 30;
  for (int32_t i = 0; i < 2 * variables; i++) in->log10_weights[i] = -below(&s, 100) / 100.0;
  for (int32_t c = 0; c < 4 * variables; c++) add_literals(&in->clauses, &s, variables, 3);
  for (int32_t g = 0; g < 2; g++) add_literals(&in->groups, &s, variables, 6);
  finish(in);
}

void instance_of_tables(instance *in, int32_t domains) {
  source s = {.seed = 1};
  begin(in, 3 * domains);
  for (int32_t d = 0; d < domains; d++) {
    open_list(&in->domains);
    for (int32_t state = 1; state <= 3; state++) append(&in->domains, 3 * d + state);
    for (int32_t other = 0; other < d; other++) add_table(in, &s, (int32_t[]){other, d}, 2, false);
  }
  for (int32_t g = 0; g < 2; g++) add_literals(&in->groups, &s, 3 * domains, 1);
  finish(in);
}
