/* Gathers the values above a cut into one run, and spreads results back to their places. Compilers
 * do not vectorise either loop, so each has a version written for AVX2. */
#ifndef WME_BASE_COMPRESS_H
#define WME_BASE_COMPRESS_H

#include <stddef.h>

/* Both functions may touch this many numbers beyond the packed ones. */
enum { COMPRESS_SLACK = 4 };

/* Copies the values that are above `cut` to `packed`, in order, and returns how many there are. */
size_t compress_above(const double *values, size_t count, double cut, double *packed);

/* Writes the next of `packed` for each value that is above `cut`, and `filler` for each other. */
void expand_above(const double *values, size_t count, double cut, const double *packed,
                  double filler, double *results);

#endif
