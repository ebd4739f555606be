"""Merges each fault's normal states into one, since telling them apart says nothing of a fault.

The first of a fault's normal states stands for all of them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._query.normal_states import NormalStates
from bn2wme._search.encoding import Encoding
from bn2wme._search.faults.sums import Distributions

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Merging:
    """`normal` holds the sorted normal states of those faults that have several."""

    def __init__(self, encoding: Encoding, normal: NormalStates) -> None:
        self._encoding = encoding
        self.normal = {fault: sorted(its) for fault, its in normal.items() if len(its) > 1}

    def distributions(self, posteriors: Distributions) -> Distributions:
        """The distributions with all the normal states' shares given to the first."""
        merged = dict(posteriors)
        for fault, states in self.normal.items():
            merged[fault] = posteriors[fault].copy()
            merged[fault][states] = 0
            merged[fault][states[0]] = posteriors[fault][states].sum()
        return merged

    def combinations(self, faults: Sequence[int], rows: NDArray[np.intp]) -> NDArray[np.intp]:
        """The distinct merged states among rows that have a column for each fault, in order."""
        if not self.normal or not len(rows):
            return rows
        merged = rows.copy()
        for column, fault in enumerate(faults):
            if states := self.normal.get(fault):
                merged[np.isin(rows[:, column], states), column] = states[0]
        return merged[np.sort(np.unique(merged, axis=0, return_index=True)[1])]

    def literals(self, fault: int, state: int) -> list[int]:
        """The assumptions which say that a fault is in a merged state."""
        if state in self.normal.get(fault, ()):
            return only_among(self._encoding, fault, self.normal[fault])
        return [int(self._encoding.domains[fault][state])]

    def cases(self, faults: Sequence[int], rows: NDArray[np.intp]) -> list[list[int]]:
        """The assumptions for each row of merged states."""
        plain = [column for column, fault in enumerate(faults) if fault not in self.normal]
        cases: list[list[int]] = self._encoding.literals(
            [faults[column] for column in plain], rows[:, plain]
        ).tolist()
        for column, fault in enumerate(faults):
            if fault in self.normal:
                for case, state in zip(cases, rows[:, column].tolist(), strict=True):
                    case.extend(self.literals(fault, state))
        return cases


def only_among(encoding: Encoding, variable: int, states: Iterable[int]) -> list[int]:
    """The assumptions that rule out all the other states of a variable."""
    literals, allowed = encoding.domains[variable].tolist(), set(states)
    if len(allowed) == 1:
        return [literals[allowed.pop()]]
    return [-literal for state, literal in enumerate(literals) if state not in allowed]
