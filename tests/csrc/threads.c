/* Threads share one formula and make every call at once. All must get a lone thread's answers. */
#include <pthread.h>

#include "calls.h"

enum { SEEDS = 30, THREADS = 3, MOST_CALLS = 32 };

typedef struct worker {
  pthread_t thread;
  const instance *in;
  const wme_formula *formula;
  double digests[MOST_CALLS];
} worker;

static void *work(void *argument) {
  worker *w = argument;
  for (size_t index = 0; index < call_count(); index++) {
    const result r = call(index, w->in, w->formula);
    REQUIRE(r.status == WME_OK);
    w->digests[index] = r.digest;
  }
  return NULL;
}

static void share(instance *in) {
  wme_formula *formula;
  REQUIRE(wme_formula_new(&in->spec, &formula) == WME_OK && call_count() <= MOST_CALLS);
  worker workers[THREADS], alone = {.in = in, .formula = formula};
  in->query.limits.threads = 2;
  for (worker *w = workers; w < workers + THREADS; w++) {
    *w = alone;
    REQUIRE(!pthread_create(&w->thread, NULL, work, w));
  }
  for (worker *w = workers; w < workers + THREADS; w++) REQUIRE(!pthread_join(w->thread, NULL));
  in->query.limits.threads = 1;
  work(&alone);
  for (worker *w = workers; w < workers + THREADS; w++)
    for (size_t i = 0; i < call_count(); i++) REQUIRE(w->digests[i] == alone.digests[i]);
  wme_formula_free(formula);
}

int main(void) {
  static instance in;
  for (uint64_t seed = 0; seed < SEEDS; seed++) {
    instance_from_seed(&in, seed);
    share(&in);
  }
  instance_of_clauses(&in, 20);
  share(&in);
  instance_of_clauses(&in, 120);
  share(&in);
  instance_of_tables(&in, 12);
  share(&in);
  printf("%d threads agree on %d formulas\n", THREADS, SEEDS + 3);
}
