"""Lists each explanation over targets by its abnormal states, so that it can be read on its own."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bn2wme._network.access import state_counts
from bn2wme._output.ranking import assignments
from bn2wme._search.answer import Answer

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from bn2wme._query.normal_states import NormalStates

HEADING = "Abnormal states"

_MOST_NAMED_NORMAL = 3  # with so few targets, a row without abnormal states names the normal ones
_MOST_SHARED_FIRST = 5  # more than these would push what tells the rows apart out of sight


class AbnormalStates:
    """Which states of an answer's explained variables are not known to be normal."""

    def __init__(self, answer: Answer, normal: NormalStates) -> None:
        self._answer, self._normal = answer, normal
        explained = answer.query.explained
        sizes = state_counts(answer.network)[explained]
        self._starts = sizes.cumsum() - sizes
        self._is_abnormal = np.ones(sizes.sum(), np.bool_)
        for start, variable in zip(self._starts.tolist(), explained.tolist(), strict=True):
            self._is_abnormal[[start + state for state in normal.get(variable, ())]] = False
        self._has_choice = np.array([len(normal.get(v, ())) > 1 for v in explained.tolist()])
        self._is_last = np.zeros(len(explained), np.bool_)
        if len(answer):
            self._is_last[answer.contested()] = True
            shared = self._marks(0) & ~self._is_last
            if shared.sum() > _MOST_SHARED_FIRST:
                self._is_last = shared

    def positions(self, index: int) -> NDArray[np.intp]:
        """Where in `query.explained` an explanation is abnormal, in the order to list them."""
        positions = np.flatnonzero(self._marks(index))
        return positions[np.argsort(self._is_last[positions], kind="stable")]

    def items(self, index: int, none: str = "all normal") -> list[str]:
        """What an explanation's row says. A target with several normal states is always named."""
        answer = self._answer
        items = list(assignments(answer, index, self.positions(index)))
        if not items and len(self._starts) <= _MOST_NAMED_NORMAL:
            return [f"{none} ({', '.join(assignments(answer, index, range(len(self._starts))))})"]
        chosen = np.flatnonzero(self._has_choice & ~self._marks(index))
        return (items or [none]) + [
            f"{each} (normal)" for each in assignments(answer, index, chosen)
        ]

    def of_each_variable(self) -> list[list[bool]]:
        """For each explained variable, whether each of its states is abnormal."""
        return [each.tolist() for each in np.split(self._is_abnormal, self._starts[1:])]

    def normal_title(self) -> str:
        """What stands before `normal_items`, and says where they came from."""
        from bn2wme._search.faults.roles import stated_normal_states

        marked = len(stated_normal_states(self._answer.network, self._normal, {}))
        if marked == len(self._normal):
            return "Normal, as the file marks it:"
        source = "as the file marks it, or else " * bool(marked)
        return f"Normal, {source}taken as the likeliest state before any evidence:"

    def normal_items(self) -> list[str]:
        """The normal states of each target, or one item if they are the same for all."""
        network = self._answer.network
        texts = {
            variable: " or ".join(str(network.states[variable][s]) for s in sorted(states))
            or "none"
            for variable, states in self._normal.items()
        }
        if len(texts) == len(self._starts) > 2 and len(distinct := set(texts.values())) == 1:
            return [f"{distinct.pop()} for all {len(texts):,} variables"]
        return [f"{network.variables[variable]}={text}" for variable, text in texts.items()]

    def _marks(self, index: int) -> NDArray[np.bool_]:
        return np.asarray(self._is_abnormal[self._starts + self._answer.states(index)])
