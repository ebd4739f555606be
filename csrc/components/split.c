/* Splits a component by union-find over what is left of its clauses and slices.
 *
 * A key lists a component's domains with their dead states, the clauses that have lost a literal,
 * and the slices that are not whole tables. Any other clause or table on those domains is there in
 * full, so equal keys mean equal subproblems. */
#include "components/decomposer.h"

/* A key holds 32-bit numbers at seven bits to a byte. */
enum { MOST_NUMBER_BYTES = 5 };

/* A clause or a slice that still constrains. */
typedef struct member {
  int32_t number;
  int32_t domain; /* any that it is on */
  bool changed;
} member;

static int32_t find(int32_t *leader, int32_t domain) {
  while (leader[domain] != domain) domain = leader[domain] = leader[leader[domain]];
  return domain;
}

/* Joins a domain to the set that `root` leads, if there is one yet, and returns the leader. */
static int32_t unite(int32_t *leader, int32_t root, int32_t domain) {
  const int32_t other = find(leader, domain);
  if (root < 0) return other;
  const int32_t low = root < other ? root : other;
  return leader[root] = leader[other] = low;
}

static void read_domains(decomposer *d, const component *parent) {
  const int32_t *domains = domains_of(d, parent);
  d->fixed.size = 0;
  for (uint32_t i = 0; i < parent->domains; i++) {
    const int32_t domain = domains[i], state = first_live(d, domain);
    const bool fixed = d->solver->values[d->state_lits[state]] > 0;
    d->states[domain] = fixed ? state - d->formula->domain_starts[domain] : -1;
    d->leader[domain] = domain;
    d->label[domain] = -1;
    if (fixed) d->fixed.at[d->fixed.size++] = state;
  }
}

static void read_clauses(decomposer *d, const component *parent) {
  const formula *f = d->formula;
  const int8_t *values = d->solver->values;
  const int32_t *clauses = clauses_of(d, parent);
  uint64_t work = 0;
  for (uint32_t i = 0; i < parent->clauses; i++) {
    const int32_t *const first = f->clause_literals + f->clause_starts[clauses[i]];
    const int32_t *const end = f->clause_literals + f->clause_starts[clauses[i] + 1];
    const int32_t *literal = first;
    while (literal < end && values[lit_of(*literal)] <= 0) literal++;
    work += (uint64_t)(end - first);
    if (literal < end) continue;
    member m = {clauses[i], -1, false};
    for (literal = first; literal < end; literal++)
      if (values[lit_of(*literal)])
        m.changed = true;
      else
        m.domain = unite(d->leader, m.domain, literal_domain(f, *literal));
    d->members.at[d->members.size++] = m;
  }
  spend(d->ctx, 8 * work);
}

static void read_slices(decomposer *d, const component *parent) {
  const int32_t *numbers = clauses_of(d, parent) + parent->clauses;
  d->constants.size = 0;
  for (uint32_t i = 0; i < parent->slices; i++) {
    const int32_t number = slice_restrict(&d->slices, numbers[i], d->states);
    const slice *s = &d->slices.all.at[number];
    member m = {number, -1, number >= d->formula->tables};
    for (int32_t j = 0; j < s->arity; j++) m.domain = unite(d->leader, m.domain, s->scope[j]);
    if (s->arity)
      d->members.at[d->members.size++] = m;
    else
      d->constants.at[d->constants.size++] = number;
  }
}

static component *owner(decomposer *d, size_t first, int32_t domain) {
  return &d->components.at[first + (size_t)d->label[domain]];
}

/* Pushes a component for each set, labels the domains, and returns how many states they have. */
static size_t count_members(decomposer *d, const component *parent, size_t clauses) {
  const size_t first = d->components.size;
  size_t states = 0;
  for (uint32_t i = 0; i < parent->domains; i++) {
    const int32_t domain = domains_of(d, parent)[i];
    if (d->states[domain] >= 0) continue;
    int32_t *label = &d->label[find(d->leader, domain)];
    if (*label < 0) {
      *label = (int32_t)(d->components.size - first);
      PUSH(d->memory, d->components, (component){.domain = -1, .standing = SATISFIABLE});
    }
    d->label[domain] = *label;
    component *c = owner(d, first, domain);
    c->domains++;
    c->shown |= !d->shown || d->shown[domain];
    states += (size_t)domain_size(d->formula, domain);
  }
  for (size_t i = 0; i < d->members.size; i++) {
    const member *m = &d->members.at[i];
    component *c = owner(d, first, m->domain);
    ++*(i < clauses ? &c->clauses : &c->slices);
    /* Propagation has removed the zeros of a slice on one domain. */
    c->constrained |= i < clauses || (c->domains > 1 && d->slices.all.at[m->number].has_zero);
    if (c->constrained) c->standing = UNCHECKED;
  }
  return states;
}

/* Unchanged members go in as their complements, until the key is written. */
static void deal_members(decomposer *d, const component *parent, size_t first) {
  for (component *c = d->components.at + first; c < d->components.at + d->components.size; c++) {
    c->items = d->items.size;
    d->items.size += (size_t)c->domains + c->clauses + c->slices;
  }
  for (uint32_t i = 0; i < parent->domains; i++) {
    const int32_t domain = domains_of(d, parent)[i];
    if (d->states[domain] < 0) d->items.at[owner(d, first, domain)->items++] = domain;
  }
  for (const member *m = d->members.at; m < d->members.at + d->members.size; m++)
    d->items.at[owner(d, first, m->domain)->items++] = m->changed ? m->number : ~m->number;
  for (component *c = d->components.at + first; c < d->components.at + d->components.size; c++)
    c->items -= (size_t)c->domains + c->clauses + c->slices;
}

static uint8_t *write_number(uint8_t *to, uint32_t number) {
  for (; number >= 128; number >>= 7) *to++ = (uint8_t)(number | 128);
  *to++ = (uint8_t)number;
  return to;
}

static uint8_t *write_domains(const decomposer *d, const component *c, uint8_t *to) {
  const int32_t *domains = domains_of(d, c), *starts = d->formula->domain_starts;
  int32_t previous = -1;
  for (uint32_t i = 0; i < c->domains; previous = d->rank[domains[i++]]) {
    to = write_number(to, (uint32_t)(d->rank[domains[i]] - previous));
    const int32_t first = starts[domains[i]], size = starts[domains[i] + 1] - first;
    for (int32_t state = 0; size > 2 && state < size; state++) {
      if (state % 8 == 0) *to++ = 0;
      to[-1] |= (uint8_t)(is_live(d, first + state) << state % 8);
    }
  }
  return write_number(to, 0);
}

static void write_key(decomposer *d, component *c) {
  uint8_t *const start = d->keys.at + d->keys.size, *to = write_domains(d, c, start);
  int32_t *members = d->items.at + c->items + c->domains, previous = -1;
  for (uint32_t i = 0; i < c->clauses + c->slices; i++) {
    if (i == c->clauses) to = write_number(to, 0);
    if (members[i] < 0) {
      members[i] = ~members[i];
    } else {
      to = write_number(to, (uint32_t)(i < c->clauses ? members[i] - previous : members[i]));
      previous = members[i];
    }
  }
  if (is_lone(c)) return;
  c->key = d->keys.size;
  c->key_size = (size_t)(to - start);
  c->hash = key_of(start, c->key_size).hash;
  d->keys.size += c->key_size;
}

void components_split(decomposer *d, size_t index) {
  const component parent = d->components.at[index];
  const size_t first = d->components.size;
  const size_t size = (size_t)parent.domains + parent.clauses + parent.slices;
  spend(d->ctx, 50 + 25 * size);
  RESERVE(d->memory, d->items, size);
  d->members.size = 0;
  read_domains(d, &parent);
  read_clauses(d, &parent);
  const size_t clauses = d->members.size;
  read_slices(d, &parent);
  const size_t states = count_members(d, &parent, clauses);
  deal_members(d, &parent, first);
  RESERVE(d->memory, d->keys, MOST_NUMBER_BYTES * size + 2 * states);
  for (size_t i = first; i < d->components.size; i++) write_key(d, &d->components.at[i]);
}

void components_init(decomposer *d) {
  const formula *f = d->formula;
  pool *p = d->memory;
  if (f->clauses > INT32_MAX - f->tables) context_stop(d->ctx, WME_MEMORY_LIMIT);
  d->states = RAW(p, int32_t, f->domains);
  d->leader = RAW(p, int32_t, f->domains);
  d->label = RAW(p, int32_t, f->domains);
  RESERVE(p, d->fixed, (size_t)f->domains);
  RESERVE(p, d->constants, (size_t)f->tables);
  RESERVE(p, d->members, (size_t)(f->clauses + f->tables) + 1);
  RESERVE(p, d->items, (size_t)(f->domains + f->clauses + f->tables) + 1);
  slices_init(&d->slices, p, f);

  const component all = {.domains = (uint32_t)f->domains,
                         .clauses = (uint32_t)f->clauses,
                         .slices = (uint32_t)f->tables};
  for (int32_t domain = 0; domain < f->domains; domain++) PUSH(p, d->items, domain);
  for (int32_t clause = 0; clause < f->clauses; clause++) PUSH(p, d->items, clause);
  read_domains(d, &all);
  for (int32_t t = 0; t < f->tables; t++) {
    const int32_t number = slice_restrict(&d->slices, t, d->states);
    PUSH(p, d->items, number);
  }
  PUSH(p, d->components, all);
}
