"""Which states mean "present", as far as a network's noisy nodes tell."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bn2wme._network.access import (
    cell_starts,
    noisy_levels,
    state_counts,
    table_cells,
    table_scopes,
)
from bn2wme._network.network import Network

if TYPE_CHECKING:
    from numpy.typing import NDArray


def are_present(
    network: Network, variables: NDArray[np.intp], states: NDArray[np.intp]
) -> NDArray[np.bool_]:
    """Whether each state is above the weakest of a noisy node, or can cause one that is."""
    if (levels := noisy_levels(network)) is None:
        return np.zeros(len(variables), np.bool_)
    sizes, scopes = state_counts(network).astype(np.int64), table_scopes(network)
    state_of = np.full(len(sizes), -1)
    state_of[variables] = states
    noisy, arities = np.diff(levels.starts) > 0, np.diff(scopes.starts)
    weakest = np.zeros(len(sizes), np.intp)
    weakest[noisy] = levels.items[levels.starts[:-1][noisy]]
    present = noisy & (state_of != weakest)

    # For each link from one of the variables to a noisy node, find the row that its state selects.
    parents, children = scopes.items, np.arange(len(sizes)).repeat(arities)
    rows_before = sizes[parents].cumsum() - sizes[parents]
    rows = rows_before - rows_before[scopes.starts[children]] + state_of[parents]
    links = noisy[children] & (parents != children) & (state_of[parents] >= 0)
    parents, children, rows = parents[links], children[links], rows[links]
    first_cells = cell_starts(network)[children] + rows * sizes[children]
    nonzero = table_cells(network) > 0
    before = np.append(0, nonzero.cumsum())
    drawn = before[first_cells + sizes[children]] - before[first_cells]
    present[parents[drawn > nonzero[first_cells + weakest[children]]]] = True
    return np.asarray(present[variables])
