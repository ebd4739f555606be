"""Bounds how far the rounding of a network's rows can move the ratio of two sums.

Summing a variable out of a row gives 1 only if the row adds to exactly 1. A file that prints a
third as 0.3333333 has rows that add to 1 and rows that add to 0.9999999, so two sums that should be
equal can differ by that much for each table. Such a difference is no reason for anything.

Once the explained variables are fixed, a sum is a product over the connected components of the
other variables. Only the tables of a component that a question touches can move its answer.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._network.access import table_scopes
from bn2wme._network.row_sums import log10_row_sums
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.follow_ups.components import Components

if TYPE_CHECKING:
    from numpy.typing import NDArray

_LOG10_ARITHMETIC = 1e-9  # what the sums may lose even when every row is exact
_LOG10_MATERIAL = math.log10(1.05)  # a larger ratio bears on the ranking, whatever its cause


class RowRounding:
    """The bounds for one query, each as the log10 of a ratio."""

    def __init__(self, query: EncodedQuery) -> None:
        network, scopes = query.network, table_scopes(query.network)
        count = len(network.variables)
        fixed = np.zeros(count, np.bool_)
        fixed[query.explained] = True
        fixed[list(query.evidence.observed)] = False
        lowest, highest = log10_row_sums(network)
        spreads = highest - lowest
        self._component = np.arange(count)
        self._log10_bounds = np.zeros(count + 1)  # by component; the last stands for none
        self._items = scopes.items
        self._touched = np.full(len(scopes.items), count)  # the component of each item's table
        if spreads.sum() < _LOG10_ARITHMETIC / 2:
            return
        parts = Components(network, fixed)
        self._component = parts.of_variable
        self._log10_bounds[:count] = np.bincount(parts.of_table, spreads, count + 1)[:count]
        self._touched = parts.of_table.repeat(np.diff(scopes.starts))

    def around(self, variable: int) -> float:
        """For sums that differ in what they say of a variable that is not explained."""
        return _allowance(self._log10_bounds[self._component[variable]])

    def between(self, differs: NDArray[np.bool_]) -> float:
        """For the sums under two explanations that differ in the marked variables."""
        touched = np.unique(self._touched[differs[self._items]])
        return _allowance(self._log10_bounds[touched].sum())


def _allowance(log10_bound: float) -> float:
    return min(_LOG10_ARITHMETIC + float(log10_bound), _LOG10_MATERIAL)
