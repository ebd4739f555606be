/* Moves the costs of a problem's factors onto the states of their variables, by max-product linear
 * programming (Globerson and Jaakkola 2007).
 *
 * Each factor sends a message to each of its states. After an update, no possible cell of the
 * factor costs less than its states' messages together, so the messages can stand in for it in a
 * lower bound. All arrays here are laid out like the problem's unary costs, and a state is
 * impossible where its entry is forbidden. */
#ifndef WME_NOISY_FACTOR_MESSAGES_H
#define WME_NOISY_FACTOR_MESSAGES_H

#include "factor/problem.h"

typedef struct factor_messages factor_messages;

factor_messages *factor_messages_new(pool *p, const problem *pr);

/* Adds, for each factor and state, the least and the greatest of the possible cells with that
 * state.
 */
void add_factor_ranges(factor_messages *m, const cost *possible, cost *lows, cost *highs);

/* Adds the present messages, which are a good start for an update. */
void add_factor_messages(const factor_messages *m, cost *scores);
/* Updates the messages of each factor in turn, in scores that include them. */
void update_factor_messages(factor_messages *m, cost *scores);

#endif
