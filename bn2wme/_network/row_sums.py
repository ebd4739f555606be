"""How far the rows of a Bayesian network's tables are from adding to exactly 1."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bn2wme._network.access import noisy_levels, state_counts, table_cells, table_scopes
from bn2wme._network.layout import log10_row_sum_range
from bn2wme._network.network import Network

if TYPE_CHECKING:
    from numpy.typing import NDArray


def log10_row_sums(network: Network) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """For each table, its smallest row sum and its largest. A Markov network gets zeros."""
    scopes = table_scopes(network)
    if not network.directed:
        return np.zeros(len(scopes)), np.zeros(len(scopes))
    levels, cells = noisy_levels(network), table_cells(network)
    return log10_row_sum_range(state_counts(network), scopes, levels, cells)


def log10_excess(network: Network) -> float:
    """The most by which rows that add to more than 1 can multiply a sum."""
    return float(log10_row_sums(network)[1].clip(min=0).sum())
