/* Everything that depends on the operating system, the processor or the compiler, apart from the
 * AVX2 loops in base/compress.c, model/weight_range.c and factor/tiles.c. Include it first, and
 * only from a .c file: it selects the system's features. */
#ifndef WME_BASE_PLATFORM_H
#define WME_BASE_PLATFORM_H

#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#endif

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>
#include <time.h>

#define ALWAYS_INLINE inline __attribute__((always_inline))
#define PREFETCH(address) __builtin_prefetch(address)

/* For a long scan, since the processor's own prefetching stops at the end of each page. The address
 * that is fetched may lie beyond the array. */
static inline void prefetch_ahead(const void *address) {
  const uintptr_t half_a_page = 2048;
  PREFETCH((const void *)((uintptr_t)address + half_a_page));
}

static inline int lowest_bit(uint64_t bits) { return __builtin_ctzll(bits); }

/* AddressSanitizer can watch only the blocks that come straight from malloc. */
#if defined(__SANITIZE_ADDRESS__)
#define WATCHING_MALLOC true
#elif defined(__has_feature)
#define WATCHING_MALLOC __has_feature(address_sanitizer)
#else
#define WATCHING_MALLOC false
#endif

#if defined(__x86_64__)
#define TARGET_AVX2 __attribute__((target("avx2")))
#define TARGET_AVX512 __attribute__((target("avx512f,avx512dq,avx512vl")))
static inline bool has_avx2(void) { return __builtin_cpu_supports("avx2"); }
static inline bool has_avx512(void) {
  return __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
}
#else
#define TARGET_AVX2
#define TARGET_AVX512
static inline bool has_avx2(void) { return false; }
static inline bool has_avx512(void) { return false; }
#endif

static inline double monotonic_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Large pages make filling a big table, and probing it at random, much cheaper. */
static inline void prefer_large_pages(void *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const uintptr_t page = 4096, two_large_pages = 4 << 20, skip = -(uintptr_t)start % page;
  if (bytes >= two_large_pages) madvise((char *)start + skip, bytes - skip, MADV_HUGEPAGE);
#else
  (void)start, (void)bytes;
#endif
}

typedef pthread_t thread;
static inline bool thread_start(thread *t, void *(*run)(void *), void *argument) {
  return pthread_create(t, NULL, run, argument) == 0;
}
static inline void thread_join(thread t) { pthread_join(t, NULL); }

#endif
