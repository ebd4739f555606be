"""Follows the links of a Bayesian network from children to parents."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._network.access import table_scopes
from bn2wme._network.network import Network

if TYPE_CHECKING:
    from numpy.typing import NDArray


def ancestors(network: Network, variables: Iterable[int]) -> NDArray[np.bool_]:
    """Marks each variable from which one or more links lead to any of these."""
    scopes = table_scopes(network)
    starts, items = scopes.starts.tolist(), scopes.items.tolist()
    marked, waiting = [False] * len(network.variables), list(variables)
    while waiting:
        child = waiting.pop()
        for parent in items[starts[child] : starts[child + 1] - 1]:
            if not marked[parent]:
                marked[parent] = True
                waiting.append(parent)
    return np.array(marked, np.bool_)


def needed_tables(network: Network, variables: list[int]) -> NDArray[np.bool_]:
    """Marks the tables that are not barren when only these variables are known or asked about."""
    if not network.directed:
        return np.ones(len(table_scopes(network)), np.bool_)
    needed = ancestors(network, variables)
    needed[variables] = True
    return needed
