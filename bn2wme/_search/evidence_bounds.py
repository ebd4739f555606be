"""Guaranteed bounds on P(evidence), for when the sum itself is out of reach.

They combine the engine's bounds, the joints of the explanations found, and what the tables allow.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._network.access import state_counts
from bn2wme._network.ancestry import needed_tables
from bn2wme._network.row_sums import log10_excess, log10_row_sums
from bn2wme._search.answer import LOG10_TIE
from bn2wme._search.encoded_query import EncodedQuery
from wme_engine.search import Limits, Query, total_bounds

if TYPE_CHECKING:
    from numpy.typing import NDArray

Bounds = tuple[float, float]  # log10 of the low end, and of the high end


def evidence_bounds(query: EncodedQuery, limits: Limits | None) -> Bounds:
    """Bounds from the engine within these limits or, without any, from the tables alone."""
    low, high = -math.inf, math.inf
    if limits is not None:
        low, high = total_bounds(query.formula, Query(query.assumptions, limits=limits))
    log10_least, log10_most = log10_barren_factors(query)
    return low + log10_least, min(high + log10_most, _log10_ceiling(query) + LOG10_TIE)


def raised_by(bounds: Bounds, log10_found: float) -> Bounds:
    """The bounds, given that some explanations' joints add up to this."""
    return max(bounds[0], min(log10_found - LOG10_TIE, bounds[1])), bounds[1]


def log10_sum_of(log10_joints: NDArray[np.float64], log10_earlier: float = -math.inf) -> float:
    """The sum of these joints, and of some that came before."""
    ln10 = math.log(10)
    return float(np.logaddexp.reduce(log10_joints * ln10, initial=log10_earlier * ln10)) / ln10


def log10_barren_factors(query: EncodedQuery) -> Bounds:
    """The least and the most by which barren tables can multiply a sum that leaves them out.

    Both are 1 unless rows are rounded. A joint includes such rows as the file gives them.
    """
    barren = ~needed_tables(query.network, query.finding_variables())
    lowest, highest = log10_row_sums(query.network)
    return float(lowest[barren].clip(max=0).sum()), float(highest[barren].clip(min=0).sum())


def _log10_ceiling(query: EncodedQuery) -> float:
    """P(evidence) if every finding were certain and every table entry were its largest."""
    network = query.network
    largest = [factors.max() for factors in query.options.likelihoods.values()]
    if network.directed:
        log10_tables = log10_excess(network)
    else:
        largest += [table.values.max() for table in network.tables]
        log10_tables = np.log10(state_counts(network)).sum()
    with np.errstate(divide="ignore"):
        return float(log10_tables + np.log10(largest).sum())
