#include "api/layout.h"

layout layout_new(pool *p, const task *t, wme_rows rows) {
  const formula *f = t->formula;
  const bool literals = rows == WME_ROWS_LITERALS;
  const int32_t candidates = literals ? f->variables : f->spec_domains;
  int32_t *domains = RAW(p, int32_t, candidates), *variables = RAW(p, int32_t, candidates);
  size_t columns = 0;
  for (int32_t i = 0; i < candidates; i++) {
    domains[columns] = literals ? f->domain_of[i] : i;
    variables[columns] = i + 1;
    columns += !t->shown || t->shown[domains[columns]];
  }
  return (layout){columns, domains, literals ? variables : NULL,
                  .plain = literals && !t->shown && !f->spec_domains};
}

void layout_write(const layout *shape, const formula *f, const int32_t *states,
                  int32_t *restrict row) {
  const layout l = *shape;
  if (l.plain)
    for (int32_t i = 0; i < (int32_t)l.columns; i++) row[i] = states[i] ? -i - 1 : i + 1;
  else if (l.variables)
    for (size_t i = 0; i < l.columns; i++) {
      const int32_t v = l.variables[i];
      row[i] = literal_holds(f, v, states[l.domains[i]]) ? v : -v;
    }
  else
    for (size_t i = 0; i < l.columns; i++) row[i] = states[l.domains[i]];
}
