/* Vector loops over all the cells of a table, which convert between weights and costs. Every query
 * on a new formula begins with these. Each instruction set gives the same bits. */
#ifndef WME_MODEL_CELLS_H
#define WME_MODEL_CELLS_H

#include <stddef.h>

#include "model/cost.h"

/* The logarithm that the next two functions take, of one positive weight. */
double log2_of_weight(double weight);

/* Writes `best` less each weight's logarithm, rounded to `per_bit` units in a bit, or FORBIDDEN for
 * a weight at or below `cut`. Returns the width of the range that holds the rounding errors and 0.
 */
double round_to_costs(const double *weights, size_t count, double cut, double best, double per_bit,
                      cost *costs);

/* Writes -log2 of each weight. */
void weights_to_bits(const double *weights, size_t count, cost *costs);

/* The reverse, relative to the least cost, which it returns. A weight too small for a double raises
 * the underflow flag. */
cost bits_to_weights(const cost *costs, size_t count, double *weights);

#endif
