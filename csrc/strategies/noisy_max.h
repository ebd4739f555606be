/* Chooses how to search a formula that has noisy-MAX tables.
 *
 * If what the assumptions leave of them is small, they become ordinary tables, and the strategy
 * that the query names does the rest. Otherwise a portfolio takes over, whatever that strategy is.
 * Its search over causes (over_causes.h, rescoring.h) suits networks of about two layers. Marginal
 * MAP over chains of helpers suits any network, but is slow with many positive findings. */
#ifndef WME_STRATEGIES_NOISY_MAX_H
#define WME_STRATEGIES_NOISY_MAX_H

#include "model/strategy.h"

/* The task's formula with ordinary tables, or NULL if `NOISY_MAX` is to search it as it is. */
const formula *noisy_as_ordinary(pool *p, const task *t, const strategy *named);

/* Its costs are unrounded. It takes no projection by maxima. */
extern const strategy NOISY_MAX;

#endif
