"""Splits a network into the parts that are independent once some variables are fixed.

A sum over the other variables is a product with a factor for each part. A ratio of two sums
therefore needs only the parts in which they differ.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bn2wme._network import Network
from bn2wme._network.access import table_scopes

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Components:
    """The connected components of the variables that are not fixed, each named by one member.

    Only the marked `tables`, by default all, connect variables. In `of_table`, the number of
    variables stands for no component.
    """

    def __init__(
        self, network: Network, fixed: NDArray[np.bool_], tables: NDArray[np.bool_] | None = None
    ) -> None:
        scopes, count = table_scopes(network), len(network.variables)
        self._tables = np.ones(len(scopes), np.bool_) if tables is None else tables
        self._network, self._none = network, count
        free = [
            [variable for variable in scopes[table].tolist() if not fixed[variable]] if used else []
            for table, used in enumerate(self._tables.tolist())
        ]
        self.of_variable = _representatives(count, free)
        self.of_table = np.array([self.of_variable[s[0]] if s else count for s in free], np.intp)

    def tables_around(self, marked: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The tables on the marked variables, and all others of those tables' components."""
        touching = tables_on(self._network, marked) & self._tables
        reached = np.zeros(self._none + 1, np.bool_)
        reached[self.of_table[touching]] = True
        reached[self._none] = False
        return np.asarray(touching | reached[self.of_table])


def tables_on(network: Network, marked: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Which tables have a marked variable in their scope."""
    scopes = table_scopes(network)
    marks_before = np.concatenate([[0], marked[scopes.items].cumsum()])
    return np.diff(marks_before[scopes.starts]) > 0


def _representatives(count: int, scopes: list[list[int]]) -> NDArray[np.intp]:
    """A member of each variable's component, by union-find with path halving."""
    parent = list(range(count))

    def root(variable: int) -> int:
        while parent[variable] != variable:
            parent[variable] = parent[parent[variable]]
            variable = parent[variable]
        return variable

    for scope in scopes:
        for variable in scope[1:]:
            parent[root(variable)] = root(scope[0])
    return np.array([root(variable) for variable in range(count)], np.intp)
