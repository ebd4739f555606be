/* Rounds a formula's weights to fixed-point costs.
 *
 * Each weight is rounded on its own, so the same factors cost the same wherever they stand. The
 * unit divides a bit, which keeps products of halves tied. Where all log10 weights are whole, as in
 * MaxSAT, it divides a factor of ten instead, which keeps them exact.
 *
 * A weight's loss is how far it lies below the best of its domain or table, in log10. A few huge
 * losses make the unit coarse, though the best models seldom incur them. Such a formula gets finer
 * versions of itself, in which the losses above a cap are forbidden. */
#include "base/compensated.h"
#include "model/formula.h"

/* Caps on the loss grow by a constant factor from one that few ordinary probabilities reach. */
static const double LEAST_CAP = 8, CAP_GROWTH = 8;
/* Rounding this small, in log10, needs no finer version. */
static const double FINE_ROUNDING = NEGLIGIBLE_ROUNDING / 16;
/* A finer version must divide the unit by this much to be worth a search of its own. */
static const double LEAST_REFINEMENT = 16;
/* The floor of a finer version is raised by this share, to stay clear of rounding. */
static const double FLOOR_MARGIN = 0x1p-20;

/* What a cap leaves of the weights. */
typedef struct survey {
  double cap;
  double *best; /* by domain: the greatest log10 weight; then by table: the greatest log2 weight */
  double log10_span;      /* the greatest total loss that is left */
  double greatest_loss;   /* among those that are left */
  double least_cut;       /* the least loss above the cap */
  compensated log10_best; /* no model weighs more */
  bool decimal;           /* all log10 weights that are left are whole */
} survey;

static void add_span(survey *s, double span) {
  s->log10_span += span;
  s->greatest_loss = greatest(s->greatest_loss, span);
}

static void survey_domain(survey *s, const formula *f, int32_t d) {
  const double *weights = f->state_log10_weights + f->domain_starts[d];
  double best = -INFINITY, span = 0;
  for (int32_t i = 0; i < domain_size(f, d); i++) best = greatest(best, weights[i]);
  if (best == -INFINITY) best = 0;
  for (int32_t i = 0; i < domain_size(f, d); i++) {
    const double loss = best - weights[i];
    if (loss >= s->cap) {
      s->least_cut = least(s->least_cut, loss);
      continue;
    }
    span = greatest(span, loss);
    s->decimal &= weights[i] == floor(weights[i]);
  }
  s->best[d] = best;
  add_span(s, span);
  compensated_add(&s->log10_best, best);
}

/* A cell of this weight or less is forbidden. */
static double cut_weight(double log2_best, double cap) {
  return cap < INFINITY ? exp2(log2_best - cap * LOG2_10) : 0;
}

static void survey_table(survey *s, const table *t, double *log2_best) {
  *log2_best = t->range.greatest > 0 ? log2_of_weight(t->range.greatest) : 0;
  const double cut = cut_weight(*log2_best, s->cap);
  const weight_range range =
      cut < t->range.least_above ? t->range : range_of_weights(t->weights, t->cells, cut);
  if (range.least_above < INFINITY)
    add_span(s, (*log2_best - log2_of_weight(range.least_above)) / LOG2_10);
  if (range.greatest_cut > 0)
    s->least_cut = least(s->least_cut, (*log2_best - log2_of_weight(range.greatest_cut)) / LOG2_10);
  compensated_add(&s->log10_best, *log2_best / LOG2_10);
}

static survey survey_under(pool *p, const formula *f, double cap) {
  survey s = {cap, NEW(p, double, f->domains + f->tables), .least_cut = INFINITY,
              .decimal = !f->tables};
  for (int32_t d = 0; f->weighted_states && d < f->domains; d++) survey_domain(&s, f, d);
  for (int32_t t = 0; t < f->tables; t++) survey_table(&s, &f->table[t], &s.best[f->domains + t]);
  return s;
}

static cost_scale scale_for(const survey *s) {
  const double units = units_for(s->decimal ? s->log10_span : s->log10_span * LOG2_10);
  return s->decimal ? (cost_scale){.per_log10 = units, .per_bit = units / LOG2_10}
                    : (cost_scale){.per_log10 = units * LOG2_10, .per_bit = units};
}

/* The sums of the rounded logarithms of the best weights, and of the ranges of rounding errors. */
typedef struct rounding {
  compensated offset;
  double error;
} rounding;

static void round_domain(const formula *f, int32_t d, const survey *s, cost *costs, rounding *r) {
  const double best = rint(s->best[d] * f->scale.per_log10);
  double low = 0, high = 0;
  for (int32_t i = f->domain_starts[d]; i < f->domain_starts[d + 1]; i++) {
    costs[i] = FORBIDDEN;
    if (s->best[d] - f->state_log10_weights[i] >= s->cap) continue;
    const double exact = f->state_log10_weights[i] * f->scale.per_log10, rounded = rint(exact);
    costs[i] = best - rounded;
    low = least(low, exact - rounded);
    high = greatest(high, exact - rounded);
  }
  compensated_add(&r->offset, best);
  r->error += high - low;
}

static void round_table(table *t, double log2_best, double cap, double per_bit, cost *costs,
                        rounding *r) {
  const double cut = cut_weight(log2_best, cap), best = whole(log2_best * per_bit);
  t->has_zero = t->range.any_cut || t->range.least_above <= cut;
  t->costs = costs;
  r->error += round_to_costs(t->weights, t->cells, cut, best, per_bit, costs);
  compensated_add(&r->offset, best);
}

static void round_all(pool *p, formula *f, const survey *s) {
  f->scale = scale_for(s);
  rounding r = {0};
  cost *state_costs = NEW(p, cost, f->domain_starts[f->domains]);
  for (int32_t d = 0; f->weighted_states && d < f->domains; d++)
    round_domain(f, d, s, state_costs, &r);
  f->state_costs = state_costs;

  table *tables = COPY(p, table, f->table, f->tables);
  size_t cells = 0;
  for (int32_t t = 0; t < f->tables; t++) cells += tables[t].cells;
  cost *costs = RAW(p, cost, cells);
  f->constrained = f->clauses;
  for (int32_t t = 0; t < f->tables; costs += tables[t++].cells) {
    round_table(&tables[t], s->best[f->domains + t], s->cap, f->scale.per_bit, costs, &r);
    f->constrained |= tables[t].has_zero;
  }
  f->table = tables;
  f->scale.log10_offset = compensated_value(r.offset) / f->scale.per_log10;
  f->scale.log10_rounding = r.error / f->scale.per_log10;
  f->log10_ceiling = f->scale.log10_offset + f->scale.log10_rounding;
  f->log10_floor = compensated_value(s->log10_best) - (1 - FLOOR_MARGIN) * s->least_cut;
}

void formula_set_costs(pool *p, formula *f) {
  const survey all = survey_under(p, f, INFINITY);
  round_all(p, f, &all);
  pool_release(p, all.best);

  double cap = LEAST_CAP;
  while (cap <= all.greatest_loss) cap *= CAP_GROWTH;
  for (cap /= CAP_GROWTH; cap >= LEAST_CAP && f->scale.log10_rounding > FINE_ROUNDING;
       cap /= CAP_GROWTH) {
    const survey part = survey_under(p, f, cap);
    if (scale_for(&part).per_bit >= LEAST_REFINEMENT * f->scale.per_bit) {
      formula *finer = COPY(p, formula, f, 1);
      round_all(p, finer, &part);
      f->finer = finer;
      f = finer;
    }
    pool_release(p, part.best);
  }
}
