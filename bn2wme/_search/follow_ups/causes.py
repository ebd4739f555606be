"""The factor of a noisy node in two explanations, with the parents that act on it.

It is computed from the node's parameters, and in logarithms, since an entry is a product over
perhaps hundreds of parents.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._network import Network
from bn2wme._network.access import table_scopes
from bn2wme._network.table import NoisyNode
from bn2wme._search.follow_ups.results import Cause, NoisyFactor

if TYPE_CHECKING:
    from numpy.typing import NDArray

_MOST_LISTED_PARENTS = 24  # as many as a full table can have; a wider node lists only some
_MOST_SHARED_CAUSES = 3  # named in an explanation besides those in which the two differ


def noisy_factor(
    network: Network, table: int, node: NoisyNode, best: NDArray[np.intp], other: NDArray[np.intp]
) -> NoisyFactor:
    """The factor under two instantiations, which give a state to each variable of the table."""
    scope = table_scopes(network)[table]
    parents, child = scope[:-1], int(scope[-1])
    first_rows = np.cumsum([0, *node.shape[:-1]])
    differs = best[parents] != other[parents]
    listed = differs | (len(parents) <= _MOST_LISTED_PARENTS)
    log10s, causes = [], []
    for states in best, other:
        draws = node.rows[first_rows + np.append(states[parents], 0)][:, node.levels]
        level = node.levels.tolist().index(states[child])
        log10s.append(_log10_strongest(draws, level))
        effects, strengths = _effects(draws[:-1], level)
        acting = np.argsort(-strengths, kind="stable")[: np.count_nonzero(strengths)]
        acting = acting[differs[acting] | (np.cumsum(~differs[acting]) <= _MOST_SHARED_CAUSES)]
        listed[acting] = True
        causes.append(
            tuple(
                Cause(
                    network.variables[parents[at]],
                    network.states[parents[at]][states[parents[at]]],
                    network.states[child][node.levels[effects[at]]],
                    float(strengths[at]),
                )
                for at in acting.tolist()
            )
        )
    shown = [*parents[listed].tolist(), child]
    first, second = (
        {network.variables[v]: network.states[v][states[v]] for v in shown}
        for states in (best, other)
    )
    factor = NoisyFactor("table", first, second, *log10s)
    factor.causes, factor.parents = (causes[0], causes[1]), len(parents)
    return factor


def _log10_strongest(draws: NDArray[np.float64], level: int) -> float:
    """The probability that the strongest of these draws, each a row by level, is `level`.

    It is summed over which draw is the first to reach the level, so that nothing is subtracted.
    """
    with np.errstate(divide="ignore"):
        log_at = np.log(draws[:, level])
        log_below = np.log(draws[:, :level].sum(axis=1))
        log_at_most = np.log(draws[:, : level + 1].sum(axis=1))
    log_before = np.append(0, log_below[:-1].cumsum())
    log_after = np.append(log_at_most[:0:-1].cumsum()[::-1], 0)
    return float(np.logaddexp.reduce(log_before + log_at + log_after)) / math.log(10)


def _effects(
    draws: NDArray[np.float64], level: int
) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """The level through which each parent bears on the child, and its chance of drawing that.

    It is the child's own level if the parent can cause it, and otherwise the likeliest stronger
    one, which the parent has failed to cause. The chance is 0 for a parent that does neither.
    """
    chances = draws.copy()
    chances[:, : max(level, 1)] = 0
    effects = np.where(chances[:, level] > 0, level, chances.argmax(axis=1))
    return effects, chances[np.arange(len(chances)), effects]
