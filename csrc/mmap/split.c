#include "mmap/split.h"

/* Sets `label` to `number` throughout the component of `start`. */
static void label_component(problem *pr, int32_t start, int32_t number, int32_t *label,
                            int32_t *stack) {
  size_t size = 0;
  label[stack[size++] = start] = number;
  while (size) {
    problem_terms(pr, stack[--size], false);
    for (size_t t = 0; t < pr->terms.size; t++) {
      const factor *f = pr->terms.at[t];
      for (int32_t j = 0; j < f->arity; j++)
        if (!label[f->scope[j]]) label[stack[size++] = f->scope[j]] = number;
      spend(pr->memory->ctx, 5 * (uint64_t)f->arity);
    }
  }
}

const bool *find_split(pool *p, const subproblem *s, const bool *hard) {
  problem *pr = s->problem;
  int32_t *label = NEW(p, int32_t, pr->variables), *stack = RAW(p, int32_t, pr->variables);
  int32_t components = 0;
  for (int32_t v = 0; v < pr->variables; v++)
    if (hard[v] && !label[v]) label_component(pr, v, ++components, label, stack);
  if (components < 2) return NULL;
  /* Halving them keeps the searches from nesting deeply. */
  bool *marks = RAW(p, bool, pr->variables);
  for (int32_t v = 0; v < pr->variables; v++) marks[v] = label[v] > components / 2;
  return marks;
}

typedef struct listed {
  const int32_t *row;
  cost cost;
} listed;

typedef VECTOR(listed) listing;

static listing take_all(pool *p, incumbents *list) {
  listing all = {0};
  for (listed next; (next.row = incumbents_take(list, &next.cost));) PUSH(p, all, next);
  return all;
}

cost offer_pairs(pool *p, const targets *all, const bool *marks, incumbents *marked,
                 incumbents *unmarked, incumbents *best) {
  const listing first = take_all(p, marked), second = take_all(p, unmarked);
  int32_t *row = RAW(p, int32_t, all->count);
  /* The pair of ranks i and j is no cheaper than i times j pairs, itself included. */
  for (size_t i = 0; i < first.size; i++)
    for (size_t j = 0; j < second.size && (i + 1) * (j + 1) <= incumbents_depth(best); j++) {
      const cost c = first.at[i].cost + second.at[j].cost;
      if (c >= incumbents_limit(best)) break;
      for (int32_t t = 0; t < all->count; t++)
        row[t] = (marks[all->variables[t]] ? first.at[i] : second.at[j]).row[t];
      incumbents_offer(best, row, c);
    }
  return first.size && second.size ? first.at[0].cost + second.at[0].cost : FORBIDDEN;
}
