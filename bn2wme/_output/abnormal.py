"""Lists each explanation over targets by its abnormal states, so that it can be read on its own."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._network.access import state_counts
from bn2wme._search.answer import Answer

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from bn2wme._query.normal_states import NormalStates

HEADING = "Abnormal states"

_MOST_NAMED_NORMAL = 3  # with so few targets, a row without abnormal states names the normal ones
_MOST_SHARED_FIRST = 5  # more than these would push what tells the rows apart out of sight


class AbnormalStates:
    """Which states of an answer's explained variables are not known to be normal.

    The `doubtful` variables have an assumed normal state that may well be a disease.
    """

    def __init__(
        self, answer: Answer, normal: NormalStates, doubtful: Collection[int] = ()
    ) -> None:
        self._answer, self._normal = answer, normal
        explained = answer.query.explained
        sizes = state_counts(answer.network)[explained]
        self._starts = sizes.cumsum() - sizes
        self._is_abnormal = np.ones(sizes.sum(), np.bool_)
        for start, variable in zip(self._starts.tolist(), explained.tolist(), strict=True):
            self._is_abnormal[[start + state for state in normal.get(variable, ())]] = False
        self._has_choice = np.array([len(normal.get(v, ())) > 1 for v in explained.tolist()])
        self._is_doubtful = np.array([v in doubtful for v in explained.tolist()], np.bool_)
        self._is_last = np.zeros(len(explained), np.bool_)
        if len(answer):
            self._is_last[answer.contested()] = True
            shared = self._marks(0) & ~self._is_last
            if shared.sum() > _MOST_SHARED_FIRST:
                self._is_last = shared

    def positions(self, index: int) -> NDArray[np.intp]:
        """Where in `query.explained` an explanation is abnormal, in the order to list them."""
        return self._in_order(self._marks(index))

    def items(self, index: int, none: str = "all normal") -> list[str]:
        """What an explanation's row says."""
        return self.items_of(self._answer.states(index), none)

    def items_of(
        self, states: NDArray[np.intp], none: str, said: Collection[int] = ()
    ) -> list[str]:
        """What a row of any states says, apart from the abnormal ones at the positions `said`.

        A target with several normal states is always named, so that no two rows read alike. Such a
        row does not say `none`, because it holds only a part of that probability.
        """
        marks = self._is_abnormal[self._starts + states]
        items = [self._named(at, states) for at in self._in_order(marks).tolist() if at not in said]
        if not marks.any():
            items = self.taken_as_normal(states)
        chosen = np.flatnonzero(self._has_choice & ~marks).tolist()
        items += [f"{self._named(at, states)} (normal)" for at in chosen]
        if not items and not marks.any() and len(states) <= _MOST_NAMED_NORMAL:
            return [f"{none} ({', '.join(self._named(at, states) for at in range(len(states)))})"]
        return items or [none]

    def taken_as_normal(self, states: NDArray[np.intp]) -> list[str]:
        """The doubtful variables of a row that has no abnormal state."""
        named = [self._named(at, states) for at in np.flatnonzero(self._is_doubtful).tolist()]
        if len(named) == 1:  # The remark is an item of its own, so that a line can break before it.
            return [*named, "taken as normal"]
        return [f"{each} (taken as normal)" for each in named]

    def doubtful_variables(self) -> list[int]:
        """Those whose assumed normal state may well be a disease."""
        return list(self._answer.query.explained[self._is_doubtful].tolist())

    def doubt(self, first: str | None = None) -> str | None:
        """A warning about the doubtful normal states. It names the variable `first`, or any one."""
        names = [self._answer.query.names[at] for at in np.flatnonzero(self._is_doubtful).tolist()]
        if not names:
            return None
        name = names[0] if first is None else first
        others = f" and {len(names) - 1:,} more" * (len(names) > 1)
        return (
            f"For {name}{others}, the state taken as normal has a prior under 50%, and may be only "
            f"the commonest fault. In diagnose, --normal {name}= says that no state is normal."
        )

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

    def _in_order(self, marks: NDArray[np.bool_]) -> NDArray[np.intp]:
        positions = np.flatnonzero(marks)
        return positions[np.argsort(self._is_last[positions], kind="stable")]

    def _named(self, position: int, states: NDArray[np.intp]) -> str:
        query = self._answer.query
        return f"{query.names[position]}={query.state_names[position][states[position]]}"

    def _marks(self, index: int) -> NDArray[np.bool_]:
        return np.asarray(self._is_abnormal[self._starts + self._answer.states(index)])
