#include "noisy/linear_bound.h"

/* A finding of this strength costs less than 1e-17 bits. */
static const double FIRST_CONTACT = 0.1, LEAST_CONTACT = 1e-300, GREATEST_CONTACT = 40;
/* A point of contact that is closer to the base than this share of it changes next to nothing, and
 * would be slow to come back. */
static const double LEAST_CONTACT_SHARE = 0.03;
/* One step changes the logarithm of a point of contact by no more than this. */
static const double LONGEST_STEP = 1.5;
/* A state whose margin exceeds this many temperatures is as good as never chosen. */
static const double NEGLIGIBLE_MARGIN = 12;

linear_bound *linear_bound_new(pool *p, const causal_problem *cp) {
  const problem *pr = cp->problem;
  const int32_t states = pr->starts[pr->variables];
  linear_bound *b = NEW(p, linear_bound, 1);
  *b = (linear_bound){
      .problem = cp,
      .live = RAW(p, bool, states),
      .contacts = RAW(p, double, cp->effects.size),
      .scores = RAW(p, cost, states),
      .hopeful = RAW(p, cost, states),
      .assured = RAW(p, cost, states),
      .fixed = RAW(p, int32_t, pr->variables),
      .messages = factor_messages_new(p, pr),
      .extremes = RAW(p, level, 2 * most_levels(cp)),
  };
  for (int32_t s = 0; s < states; s++) b->live[s] = pr->unary[s] < FORBIDDEN;
  size_t arcs = 1;
  for (size_t i = 0; i < cp->effects.size; i++) {
    b->contacts[i] = FIRST_CONTACT;
    for (size_t j = 0; j < cp->effects.at[i].causes.size; j++)
      arcs += (size_t)pr->sizes[cp->effects.at[i].causes.at[j].variable];
  }
  RESERVE(p, b->arcs, arcs);
  RESERVE(p, b->tangents, cp->effects.size + 1);
  RESERVE(p, b->open_children, cp->effects.size + 1);
  return b;
}

/* ---- Preparing ---- */

static void read_variables(linear_bound *b) {
  const problem *pr = b->problem->problem;
  for (size_t i = 0; i < b->problem->variables.size; i++) {
    const int32_t v = b->problem->variables.at[i];
    int32_t count = 0, last = 0;
    for (int32_t s = pr->starts[v]; s < pr->starts[v + 1]; s++) {
      b->scores[s] = b->live[s] ? pr->unary[s] : FORBIDDEN;
      b->hopeful[s] = b->assured[s] = 0;
      count += b->live[s];
      last = b->live[s] ? s : last;
    }
    assert(count);
    b->fixed[v] = count == 1 ? last - pr->starts[v] : -1;
  }
  spend(pr->memory->ctx, 12 * b->problem->variables.size);
}

/* Adds an open cause's product to its scores, and lists its arcs. Returns its least strength. */
static double add_arcs(linear_bound *b, const effect *e, const cause *c, int32_t y) {
  const problem *pr = b->problem->problem;
  const int32_t first = pr->starts[c->variable], size = pr->sizes[c->variable];
  double weakest = INFINITY;
  for (int32_t s = 0; s < size; s++)
    if (b->live[first + s]) weakest = least(weakest, row_of(e, c, s)[y].strength);
  for (int32_t s = 0; s < size; s++) {
    const level l = row_of(e, c, s)[y];
    b->scores[first + s] += l.at_most;
    if (b->live[first + s] && l.strength > weakest)
      b->arcs.at[b->arcs.size++] = (arc){c->variable, first + s, .strength = l.strength - weakest};
  }
  return weakest;
}

static void prepare_known_level(linear_bound *b, size_t index, int32_t y) {
  const effect *e = &b->problem->effects.at[index];
  const size_t first = b->arcs.size;
  level certain = e->leak[y];
  for (const cause *c = e->causes.at; c < e->causes.at + e->causes.size; c++)
    if (b->fixed[c->variable] >= 0)
      certain = level_join(certain, row_of(e, c, b->fixed[c->variable])[y]);
    else
      certain.strength += add_arcs(b, e, c, y);
  compensated_add(&b->constant, certain.at_most);
  if (certain.strength >= GREATEST_CONTACT) {
    b->arcs.size = first;
    return;
  }
  const cost unaided = trigger_cost(certain.strength);
  if (first == b->arcs.size) {
    compensated_add(&b->constant, unaided);
    return;
  }
  for (arc *a = b->arcs.at + first; a < b->arcs.at + b->arcs.size; a++) {
    a->alone = trigger_cost(certain.strength + a->strength);
    b->hopeful[a->state] -= unaided - a->alone;
  }
  b->tangents.at[b->tangents.size++] = (tangent){index, first, b->arcs.size, certain.strength, 0};
  spend(b->problem->problem->memory->ctx, 70 * (b->arcs.size - first));
}

/* Whether a summed effect weighs no more at each level than at the one below, so that causes can
 * only make it dearer. */
static bool is_falling(const problem *pr, const effect *e) {
  bool falling = e->summed;
  for (int32_t y = 1; falling && y < e->levels; y++)
    falling =
        problem_unary(pr, e->child)[e->states[y]] >= problem_unary(pr, e->child)[e->states[y - 1]];
  return falling;
}

/* Such an effect's weight is a positive combination of the chances of being at most each level. */
static cost falling_cost(const problem *pr, const effect *e, const level *best) {
  const cost *unary = problem_unary(pr, e->child);
  cost total = FORBIDDEN;
  for (int32_t y = 0; y < e->levels && unary[e->states[y]] < FORBIDDEN; y++) {
    const cost own = unary[e->states[y]];
    const cost next = y + 1 < e->levels ? unary[e->states[y + 1]] : FORBIDDEN;
    total = cost_of_sum(total, own + trigger_cost((next - own) / LOG2_E) + best[y].at_most);
  }
  return total;
}

/* Writes to `best` the least product and the greatest strength of a cause's live states. */
static void best_row(const linear_bound *b, const effect *e, const cause *c, level *best) {
  const problem *pr = b->problem->problem;
  for (int32_t y = 0; y < e->levels; y++) best[y] = (level){FORBIDDEN, 0};
  for (int32_t s = 0; s < pr->sizes[c->variable]; s++)
    for (int32_t y = 0; b->live[pr->starts[c->variable] + s] && y < e->levels; y++) {
      best[y].at_most = least(best[y].at_most, row_of(e, c, s)[y].at_most);
      best[y].strength = greatest(best[y].strength, row_of(e, c, s)[y].strength);
    }
}

/* Adds to the assured costs the most that an open cause's states can lose against its best row. */
static void add_risks(linear_bound *b, const effect *e, const cause *c, const level *best,
                      bool falling) {
  const problem *pr = b->problem->problem;
  for (int32_t s = 0; s < pr->sizes[c->variable]; s++) {
    cost risk = falling ? 0 : FORBIDDEN;
    for (int32_t y = 0; falling && y < e->levels; y++)
      if (best[y].at_most < FORBIDDEN)
        risk = greatest(risk, row_of(e, c, s)[y].at_most - best[y].at_most);
    b->assured[pr->starts[c->variable] + s] += risk;
  }
}

static void prepare_unknown_level(linear_bound *b, const effect *e) {
  const problem *pr = b->problem->problem;
  const bool falling = is_falling(pr, e);
  level *best = b->extremes, *row = best + e->levels;
  bool exact = true;
  for (int32_t y = 0; y < e->levels; y++) best[y] = e->leak[y];
  for (const cause *c = e->causes.at; c < e->causes.at + e->causes.size; c++) {
    best_row(b, e, c, row);
    for (int32_t y = 0; y < e->levels; y++) best[y] = level_join(best[y], row[y]);
    if (b->fixed[c->variable] >= 0) continue;
    add_risks(b, e, c, row, falling);
    exact = false;
  }
  spend(pr->memory->ctx, (100 + 20 * e->causes.size) * (uint64_t)e->levels);
  if (e->summed) {
    compensated_add(&b->constant,
                    falling ? falling_cost(pr, e, best) : effect_summed_cost(pr, e, best));
    return;
  }
  for (int32_t y = 0; y < e->levels; y++) {
    const int32_t state = pr->starts[e->child] + e->states[y];
    b->scores[state] += level_cost(best[y]);
    if (!exact) b->assured[state] = FORBIDDEN;
  }
  if (!exact) b->open_children.at[b->open_children.size++] = e->child;
}

/* The level that an effect is known to have, or -1. */
static int32_t known_level(const linear_bound *b, const effect *e) {
  if (is_finding(e)) return PRESENT;
  if (e->summed || b->fixed[e->child] < 0) return -1;
  int32_t y = 0;
  while (e->states[y] != b->fixed[e->child]) y++;
  return y;
}

void linear_bound_prepare(linear_bound *b) {
  const causal_problem *cp = b->problem;
  const problem *pr = cp->problem;
  b->constant = pr->constant;
  b->arcs.size = b->tangents.size = b->open_children.size = 0;
  read_variables(b);
  for (size_t i = 0; i < cp->effects.size; i++) {
    const effect *e = &cp->effects.at[i];
    const int32_t y = known_level(b, e);
    if (y >= 0)
      prepare_known_level(b, i, y);
    else
      prepare_unknown_level(b, e);
    spend(pr->memory->ctx, 30 + 8 * e->causes.size);
  }
  for (size_t i = 0; i < cp->variables.size; i++)
    for (int32_t s = pr->starts[cp->variables.at[i]]; s < pr->starts[cp->variables.at[i] + 1];
         s++) {
      b->hopeful[s] = b->scores[s] < FORBIDDEN ? b->hopeful[s] + b->scores[s] : FORBIDDEN;
      b->assured[s] += b->scores[s];
    }
  add_factor_ranges(b->messages, b->scores, b->hopeful, b->assured);
  add_factor_messages(b->messages, b->scores);
}

void linear_bound_drop_arcs(linear_bound *b) {
  size_t kept = 0;
  for (tangent *t = b->tangents.at; t < b->tangents.at + b->tangents.size; t++) {
    const size_t first = kept;
    for (size_t i = t->first; i < t->end; i++)
      if (b->scores[b->arcs.at[i].state] < FORBIDDEN) b->arcs.at[kept++] = b->arcs.at[i];
    t->first = first;
    t->end = kept;
  }
  b->arcs.size = kept;
}

/* ---- Improving ---- */

cost linear_bound_margin(const linear_bound *b, int32_t variable, int32_t state) {
  const int32_t *starts = b->problem->problem->starts;
  cost rival = FORBIDDEN;
  for (int32_t s = starts[variable]; s < starts[variable + 1]; s++)
    if (s != state) rival = least(rival, b->scores[s]);
  return b->scores[state] < FORBIDDEN ? b->scores[state] - rival : FORBIDDEN;
}

/* Draws the tangent at its effect's point of contact, and changes the scores to suit. */
static void place(linear_bound *b, tangent *t) {
  double *contact = &b->contacts[t->effect];
  const double nearest = greatest(LEAST_CONTACT, LEAST_CONTACT_SHARE * least(t->base, 1));
  *contact = t->first == t->end ? nearest : least(greatest(*contact, nearest), GREATEST_CONTACT);
  const double slope = LOG2_E / expm1(t->base + *contact);
  t->intercept = trigger_cost(t->base + *contact) + slope * *contact;
  for (arc *a = b->arcs.at + t->first; a < b->arcs.at + t->end; a++) {
    const cost gain = a->strength <= *contact ? slope * a->strength : t->intercept - a->alone;
    b->scores[a->state] += a->gain - gain;
    a->gain = gain;
  }
}

/* At the best point of contact, the chosen arcs cover it exactly once, where an arc that falls
 * short of it covers its share. This takes one Newton step towards that, in logarithms. */
static void move_contact(linear_bound *b, const tangent *t, double temperature) {
  double *contact = &b->contacts[t->effect];
  double cover = 0, short_cover = 0, variance = 0;
  for (const arc *a = b->arcs.at + t->first; a < b->arcs.at + t->end; a++) {
    const cost margin = linear_bound_margin(b, a->variable, a->state);
    if (margin > NEGLIGIBLE_MARGIN * temperature) continue;
    const double chance = 1 / (1 + exp2(margin / temperature));
    const double share = least(1, a->strength / *contact);
    cover += chance * share;
    short_cover += share < 1 ? chance * share : 0;
    variance += chance * (1 - chance) * share * share;
  }
  if (cover == 1) return;
  const double slope = *contact / expm1(t->base + *contact);
  const double sensitivity = variance * slope * (slope + *contact) / temperature + short_cover;
  const double step = cover > 0 ? log(cover) * cover / sensitivity : -LONGEST_STEP;
  *contact *= exp(greatest(-LONGEST_STEP, least(step, LONGEST_STEP)));
}

void linear_bound_improve(linear_bound *b, double temperature) {
  tangent *const end = b->tangents.at + b->tangents.size;
  for (tangent *t = b->tangents.at; t < end; t++)
    if (!t->intercept) place(b, t);
  for (tangent *t = b->tangents.at; t < end; t++) {
    move_contact(b, t, temperature);
    place(b, t);
    spend(b->problem->problem->memory->ctx, 200 + 25 * (t->end - t->first));
  }
  update_factor_messages(b->messages, b->scores);
}

cost linear_bound_value(const linear_bound *b, operation op) {
  const causal_problem *cp = b->problem;

  compensated total = b->constant;
  for (size_t i = 0; i < b->tangents.size; i++)
    compensated_add(&total, b->tangents.at[i].intercept);
  const int32_t *starts = cp->problem->starts;
  for (const int32_t *v = cp->variables.at; v < cp->variables.at + cp->variables.size; v++) {
    cost own = b->scores[starts[*v]];
    for (int32_t s = starts[*v] + 1; s < starts[*v + 1]; s++)
      own = op == SUM ? cost_of_sum(own, b->scores[s]) : least(own, b->scores[s]);
    compensated_add(&total, own);
  }
  spend(cp->problem->memory->ctx, (op == SUM ? 50 : 8) * cp->variables.size);
  return compensated_value(total);
}
