#include "base/platform.h"

#include "base/context.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

/* About half a millisecond, against which reading the time costs nothing. */
enum { WORK_BETWEEN_POLLS = 1 << 19 };
/* Often enough for Ctrl-C and a progress line to feel immediate. */
static const double MONITOR_SECONDS = 0.05;
enum { LONGEST_LOG_LINE = 256 };

static uint64_t work_between_polls(const wme_limits *limits) {
  return limits->miniature && limits->seconds < INFINITY ? 1 : WORK_BETWEEN_POLLS;
}

void context_init(context *ctx, const wme_limits *limits) {
  *ctx = (context){
      .limits = *limits,
      .report = {.strategy = "", .bound = "", .log10_best = -INFINITY, .log10_bound = INFINITY},
      .next_poll = work_between_polls(limits),
      .pause_at = NEVER,
      .started = monotonic_seconds(),
  };
  ctx->next_monitor = ctx->started + MONITOR_SECONDS;
}

wme_status context_run(context *ctx, void (*body)(void *), void *argument) {
  jmp_buf here, *const outer = ctx->escape;
  ctx->escape = &here;
  if (setjmp(here)) {
    ctx->escape = outer;
    return ctx->report.status;
  }
  body(argument);
  ctx->escape = outer;
  return WME_OK;
}

void context_stop(context *ctx, wme_status reason) {
  ctx->report.status = reason;
  longjmp(*ctx->escape, 1);
}

bool context_try(context *ctx, double share, void (*body)(void *), void *argument) {
  const size_t limit = ctx->limits.bytes;
  ctx->limits.bytes -= (size_t)((1 - share) * (double)bytes_left(ctx));
  const wme_status status = context_run(ctx, body, argument);
  ctx->limits.bytes = limit;
  if (status != WME_OK && status != WME_MEMORY_LIMIT) context_stop(ctx, status);
  ctx->report.status = WME_OK;
  return status == WME_OK;
}

void context_restart_clock(context *ctx) { ctx->started = monotonic_seconds(); }

double context_seconds(const context *ctx) { return monotonic_seconds() - ctx->started; }

void debug_log(const context *ctx, const char *format, ...) {
  if (!ctx->limits.log) return;
  char line[LONGEST_LOG_LINE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  ctx->limits.log(ctx->limits.user, line);
}

void context_poll(context *ctx) {
  ctx->next_poll = ctx->report.work + work_between_polls(&ctx->limits);
  const double now = monotonic_seconds();
  ctx->report.seconds = now - ctx->started;
  if (scaled(ctx, ctx->report.seconds, 1e-9 * (double)ctx->report.work) >= ctx->limits.seconds)
    context_stop(ctx, WME_TIME_LIMIT);
  if (ctx->limits.monitor && now >= ctx->next_monitor) {
    ctx->next_monitor = now + MONITOR_SECONDS;
    if (ctx->limits.monitor(ctx->limits.user, &ctx->report)) context_stop(ctx, WME_INTERRUPTED);
  }
}
