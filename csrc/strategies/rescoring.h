/* Marginal MAP for a formula with noisy-MAX tables whose hidden variables cannot be summed first.
 *
 * The search over causes lists assignments of the shown and the hidden variables together, the
 * heaviest first, and each new projection among them is scored by an exact sum. A projection that
 * has not come up yet weighs at most the latest assignment times the number of hidden joint states.
 * That soon proves the ranks where those are few, as with some unobserved risk factors. Elsewhere
 * it still gives good explanations early. */
#ifndef WME_STRATEGIES_RESCORING_H
#define WME_STRATEGIES_RESCORING_H

#include "model/strategy.h"

extern const strategy RESCORING;

#endif
