"""Finds the faults that screen a test off from all the others, given the evidence.

A test tells exactly as much about those as about all the faults. They are the faults that border on
its component in the moral ancestral graph, once the faults and the observed variables are removed
(Lauritzen, Dawid, Larsen and Leimer 1990). A fault whose normal states are merged is not removed,
because its merged state leaves its own state open, and so it screens nothing off.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from bn2wme._network.access import table_scopes
from bn2wme._network.ancestry import needed_tables
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.follow_ups.components import Components


class Relevance:
    """For a query whose targets are the faults."""

    def __init__(self, query: EncodedQuery, merged: Iterable[int]) -> None:
        network, faults = query.network, query.explained.tolist()
        self._scopes = table_scopes(network)
        self._faults = set(faults).difference(query.evidence.observed)
        self._fixed = np.zeros(len(network.variables), np.bool_)
        self._fixed[[*self._faults.difference(merged), *query.evidence.observed]] = True
        tables = needed_tables(network, [*faults, *query.finding_variables()])
        self._is_barren = ~tables if network.directed else np.zeros_like(self._fixed)
        components = Components(network, self._fixed, tables)
        self._component = components.of_variable
        self._borders: dict[int, set[int]] = {}
        for table in np.flatnonzero(tables).tolist():
            border = self._borders.setdefault(int(components.of_table[table]), set())
            border.update(self._faults.intersection(self._scopes[table].tolist()))

    def faults_of(self, test: int) -> set[int]:
        """The faults that the test can depend on when all the others are known."""
        found, seen, waiting = set[int](), {test}, [test]
        while waiting:
            variable = waiting.pop()
            if self._fixed[variable]:
                found |= self._faults & {variable}
            elif self._is_barren[variable]:
                parents = set(self._scopes[variable].tolist()) - seen
                seen |= parents
                waiting += parents
            else:
                found |= self._borders.get(int(self._component[variable]), set())
        return found
