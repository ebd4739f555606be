/* Sets up the blocks of an elimination, and shares them among threads. */
#include "factor/kernel.h"

#include "base/parallel.h"
#include "factor/blocking.h"
#include "factor/loops.h"
#include "factor/small_minimum.h"
#include "factor/tiles.h"

enum {
  SCALAR_BLOCK = 16,     /* up to this, vector loops take longer to start than to run */
  SLABS_PER_THREAD = 8,  /* between two looks at the clock, so that starting threads costs little */
  SHARES_PER_THREAD = 4, /* so that a thread that runs faster can take more of them */
  SLAB_CELLS = 1 << 19,  /* between two looks at the clock */
  THREAD_CELLS = 1 << 16,     /* the least that is worth starting a thread for */
  WIDE_VECTOR_CELLS = 1 << 19 /* the least for which AVX-512 pays */
};
/* The threads' workspaces may take this share of the free memory. */
static const double WORKSPACE_SHARE = 0.5;

static size_t workspace_bytes(const kernel *k) {
  const size_t numbers = k->count + 1 + (size_t)k->outer;
  return workspace_rows(k) * sizeof(cost) + (numbers + numbers % 2) * sizeof(int32_t);
}

static workspace workspace_at(const kernel *k, void *memory) {
  int32_t *bases = (int32_t *)(void *)((cost *)memory + workspace_rows(k));
  return (workspace){memory, bases, bases + k->count + 1};
}

static double kernel_cells(const kernel *k) { return (double)k->blocks * k->length * k->states; }

static kernel *plan_kernel(pool *p, const combination *input, blocking b, factor *result) {
  const int32_t *scope = b.scope, outer = b.outer;
  kernel plan = {
      .memory = p,
      .unary = input->unary,
      .operation = input->operation,
      .temperature = input->operation == POWER_SUM ? input->temperature : 1,
      .states = input->variable == NO_VARIABLE ? 1 : input->sizes[input->variable],
      .length = block_length(input->sizes, b),
      .outer = outer,
      .blocks = (size_t)scope_cells(input->sizes, scope, (size_t)outer),
      .count = input->count,
      .accumulates = result->arity < b.arity,
  };
  const wme_vectors vectors = p->ctx->limits.vectors;
  const bool narrow = vectors == WME_VECTORS_BEST && kernel_cells(&plan) < WIDE_VECTOR_CELLS;
  const bool scalar =
      !outer && plan.length <= SCALAR_BLOCK && plan.operation == MINIMISE && !plan.accumulates;
  plan.run = scalar ? run_short_block : block_runner_for(narrow ? WME_VECTORS_AVX2 : vectors);

  /* One allocation, because most kernels are tiny. */
  const size_t streams = input->count + 1;
  const size_t numbers = (streams + 1) * (size_t)outer + input->count * (size_t)plan.length;
  kernel *k = pool_raw(p,
                       sizeof plan + streams * sizeof(stream) + workspace_bytes(&plan) +
                           numbers * sizeof(int32_t),
                       1);
  *k = plan;
  k->streams = (stream *)(k + 1);
  k->workspace = workspace_at(k, k->streams + streams);
  k->outer_sizes = k->workspace.counters + outer;
  for (int32_t i = 0; i < outer; i++) k->outer_sizes[i] = input->sizes[scope[i]];

  int32_t *spare = k->outer_sizes + outer;
  for (size_t t = 0, varying = input->count; t < streams; t++) {
    const factor *f = t < input->count ? input->terms[t] : result;
    const pattern kind = t == input->count ? CONTIGUOUS
                         : scalar          ? GATHERED
                                           : pattern_of(f, input->sizes, b);
    stream *s = &k->streams[t == input->count ? t : kind == CONSTANT ? k->constants++ : --varying];
    *s = (stream){f->costs, factor_stride(f, input->variable), spare, NULL};
    for (int32_t i = 0; i < outer; i++) *spare++ = factor_stride(f, scope[i]);
    if (kind != GATHERED) continue;
    factor_list_cells(f, input->sizes, scope + outer, b.arity - outer, s->offsets = spare);
    spare += k->length;
  }
  k->tiled = vectors != WME_VECTORS_NONE && tiles_suit(k);
  return k;
}

kernel *kernel_new(pool *p, const combination *input, const int32_t *scope, int32_t arity,
                   factor *result) {
  return plan_kernel(p, input, usual_blocking(input->sizes, scope, arity), result);
}

/* Some blocks, to be cut into equal shares. */
typedef struct shared_blocks {
  const kernel *kernel;
  workspace *workspaces;
  size_t shares, first, end;
} shared_blocks;

static void run_share(void *argument, size_t index) {
  const shared_blocks *s = argument;
  const size_t first = s->first + (s->end - s->first) * index / s->shares;
  const size_t end = s->first + (s->end - s->first) * (index + 1) / s->shares;
  if (first < end) s->kernel->run(s->kernel, &s->workspaces[index], first, end);
}

static uint64_t block_work(const kernel *k) {
  const uint64_t per_cell = 2 + k->count - k->constants + (needs_exponentials(k) ? 8 : 0);
  return (uint64_t)k->states * (12 + 2 * k->count + (uint64_t)k->length * per_cell / 4);
}

/* Each share needs a workspace, and threads must not fail for memory where one would succeed. */
static size_t count_shares(const kernel *k) {
  const context *ctx = k->memory->ctx;
  if (ctx->limits.threads < 2 || k->accumulates) return 1;
  const double wanted = least(SHARES_PER_THREAD * (double)ctx->limits.threads, MOST_JOBS);
  const double worthwhile = least(kernel_cells(k) / THREAD_CELLS, (double)k->blocks);
  const double affordable = WORKSPACE_SHARE * (double)bytes_left(ctx) / (double)workspace_bytes(k);
  return (size_t)least(wanted, least(worthwhile, affordable));
}

static void run_in_threads(const kernel *k, size_t shares, size_t slab) {
  pool *p = pool_new(k->memory);
  shared_blocks s = {k, RAW(p, workspace, shares), .shares = shares};
  for (size_t i = 0; i < shares; i++)
    s.workspaces[i] = workspace_at(k, RAW(p, char, workspace_bytes(k)));
  for (; s.first < k->blocks; s.first = s.end) {
    s.end = k->blocks - s.first < slab ? k->blocks : s.first + slab;
    run_jobs(p->ctx, shares, run_share, &s);
    spend(p->ctx, (s.end - s.first) * block_work(k));
  }
  pool_free(p);
}

void kernel_run(const kernel *k) {
  context *ctx = k->memory->ctx;
  if (k->blocks == 1) {
    k->run(k, &k->workspace, 0, 1);
    spend(ctx, block_work(k));
    return;
  }
  const size_t slab = 1 + SLAB_CELLS / ((size_t)k->length * (size_t)k->states);
  const size_t shares = count_shares(k);
  if (shares > 1) {
    const size_t threads = (size_t)least(ctx->limits.threads, (double)shares);
    run_in_threads(k, shares, SLABS_PER_THREAD * threads * slab);
    return;
  }
  for (size_t first = 0, end; first < k->blocks; first = end) {
    end = k->blocks - first < slab ? k->blocks : first + slab;
    k->run(k, &k->workspace, first, end);
    spend(ctx, (end - first) * block_work(k));
  }
}

static void run_once(pool *p, const combination *input, blocking b, factor *into) {
  kernel *k = plan_kernel(p, input, b, into);
  spend(p->ctx, 150 + input->count * (50 + (uint64_t)k->length));
  kernel_run(k);
  pool_release(p, k);
}

/* The variable, those outer ones that `terms` mention, and then a whole block. */
static int32_t spread_scope(const combination *input, factor *const *terms, size_t count,
                            blocking b, int32_t *spread) {
  int32_t length = 0;
  if (input->variable != NO_VARIABLE) spread[length++] = input->variable;
  for (int32_t i = 0; i < b.arity; i++) {
    bool wanted = i >= b.outer;
    for (size_t t = 0; t < count && !wanted; t++) wanted = factor_axis(terms[t], b.scope[i]) >= 0;
    if (wanted) spread[length++] = b.scope[i];
  }
  return length;
}

/* The sum of these terms as one that is contiguous in a block. `spread` is room for its scope. */
static factor *join_terms(pool *p, const combination *input, factor *const *terms, size_t count,
                          blocking b, int32_t *spread) {
  if (count == 1 && pattern_of(*terms, input->sizes, b) == CONTIGUOUS) return *terms;
  const int32_t length = spread_scope(input, terms, count, b, spread);
  factor *sum = factor_new(p, input->sizes, spread, length);
  const combination joined = {input->sizes, terms, count, NO_VARIABLE,
                              .operation = input->operation == PLAIN_SUM ? PLAIN_SUM : MINIMISE};
  run_once(p, &joined, usual_blocking(input->sizes, spread, length), sum);
  return sum;
}

/* Adds up the small terms of an elimination into few tables that are read contiguously. */
static combination spread_small_terms(pool *p, const combination *input, blocking b,
                                      double most_cells) {
  factor **terms = RAW(p, factor *, input->count), **small = RAW(p, factor *, input->count);
  int32_t *spread = RAW(p, int32_t, b.arity + 1);
  size_t count = 0, waiting = 0;
  for (size_t t = 0; t < input->count; t++) {
    const int32_t length = spread_scope(input, input->terms + t, 1, b, spread);
    if (pattern_of(input->terms[t], input->sizes, b) != CONSTANT &&
        scope_cells(input->sizes, spread, (size_t)length) <= most_cells)
      small[waiting++] = input->terms[t];
    else
      terms[count++] = input->terms[t];
  }
  for (size_t taken; waiting; small += taken, waiting -= taken) {
    for (taken = 1; taken < waiting; taken++) {
      const int32_t length = spread_scope(input, small, taken + 1, b, spread);
      if (scope_cells(input->sizes, spread, (size_t)length) > most_cells) break;
    }
    terms[count++] = join_terms(p, input, small, taken, b, spread);
  }
  return (combination){input->sizes,      terms,        count,
                       input->variable,   input->unary, input->operation,
                       input->temperature};
}

static void eliminate_into(pool *p, const combination *input, blocking b, factor *into) {
  const double most_cells = most_spread_cells(input, b);
  if (!most_cells) {
    run_once(p, input, b, into);
    return;
  }
  pool *scratch = pool_new(p);
  const combination spread = spread_small_terms(scratch, input, b, most_cells);
  run_once(scratch, &spread, b, into);
  pool_free(scratch);
}

factor *combination_eliminate(pool *p, const combination *input, const int32_t *scope,
                              int32_t arity) {
  factor *result = factor_new(p, input->sizes, scope, arity);
  spend(p->ctx, (uint64_t)result->cells); /* fresh memory is not free */
  if (!minimise_if_small(p->ctx, input, result))
    eliminate_into(p, input, best_blocking(input, scope, arity), result);
  return result;
}

/* First takes out the outer variables with vector loops, then the rest one cell at a time. */
factor *combination_project(pool *p, const combination *input, const int32_t *scope, int32_t arity,
                            const int32_t *kept, int32_t kept_arity) {
  factor *result = factor_filled(p, input->sizes, kept, kept_arity, FORBIDDEN);
  pool *scratch = pool_new(p);
  int32_t *spread = RAW(scratch, int32_t, arity);
  const blocking cut = usual_blocking(input->sizes, scope, arity);
  const int32_t length = spread_scope(input, &result, 1, cut, spread);
  factor *partial = factor_filled(scratch, input->sizes, spread, length, FORBIDDEN);
  eliminate_into(scratch, input, cut, partial);

  const int32_t inner = arity - cut.outer, outer = length - inner;
  const int32_t block = block_length(input->sizes, cut);
  int32_t *offsets = RAW(scratch, int32_t, block);
  int32_t *bases = RAW(scratch, int32_t, partial->cells / block);
  factor_list_cells(result, input->sizes, spread + outer, inner, offsets);
  factor_list_cells(result, input->sizes, spread, outer, bases);
  for (int32_t b = 0; b < partial->cells / block; b++) {
    cost *to = result->costs + bases[b];
    const cost *from = partial->costs + b * block;
    for (int32_t j = 0; j < block; j++) to[offsets[j]] = least(to[offsets[j]], from[j]);
    spend(p->ctx, 3 * (uint64_t)block);
  }
  pool_free(scratch);
  return result;
}
