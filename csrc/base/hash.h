/* Mixing of bits, for hash tables and for repeatable random numbers. */
#ifndef WME_BASE_HASH_H
#define WME_BASE_HASH_H

#include <stdint.h>

/* 2^64 divided by the golden ratio. It is odd, so multiplying by it loses nothing. */
#define GOLDEN_RATIO_64 UINT64_C(0x9e3779b97f4a7c15)

/* The finaliser of SplitMix64 (Steele, Lea and Flood 2014). */
static inline uint64_t scramble(uint64_t x) {
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9u;
  x = (x ^ x >> 27) * 0x94d049bb133111ebu;
  return x ^ x >> 31;
}

/* The hash of a sequence, from the hash of all but its last element. */
static inline uint64_t hash_append(uint64_t hash, uint64_t element) {
  return scramble(hash + element + 1);
}

/* A number in [0, 1) that depends only on `seed`. */
static inline double scatter(uint64_t seed) { return (double)(scramble(seed) >> 11) * 0x1p-53; }

#endif
