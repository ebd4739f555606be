"""Matches a `NoisyOr` or a `NoisyMax` to its variables, which gives its rows of parameters.

Names and states must match exactly. Nothing is guessed from the order of the states, since a wrong
guess would turn a network upside down without any sign.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from bn2wme._base.errors import NetworkError
from bn2wme._base.quoting import counted, fold, listing, quote, suggestion
from bn2wme._base.truth import TRUTH_WORDS
from bn2wme._network.draft import Draft, Scope
from bn2wme._network.noisy import NoisyMax, NoisyOr, Row, Rows

T = TypeVar("T")

# The state that means "present", by the two states as folded text.
_PRESENT = {
    frozenset(pair): pair[0]
    for pair in [
        *TRUTH_WORDS,
        ("present", "absent"),
        ("positive", "negative"),
        ("1", "0"),
        ("1.0", "0.0"),
    ]
}


class NoisyRows:
    """Adds noisy nodes to a draft that has all its variables."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._recognised: dict[int, list[int]] = {}  # the present state, by variable
        self._checked: object = None  # the last mapping `present`, which nodes often share

    def add(self, names: Sequence[Hashable], node: NoisyOr | NoisyMax) -> None:
        """Add the node whose parents, and then child, have these names."""
        draft, kind = self._draft, type(node).__name__
        if not draft.directed or not names:
            raise NetworkError(f"a {kind} needs a directed network, and a scope with a child")
        scope = draft.scope(names, noisy=True)
        try:
            if isinstance(node, NoisyOr):
                rows, levels = self._noisy_or(scope, node)
            else:
                rows, levels = self._noisy_max(scope, node)
        except NetworkError as error:
            raise NetworkError(f"the {kind} of {quote(names[-1])}: {error}") from None
        draft.add_noisy_table(scope, np.array(rows, np.float64), levels)

    def _noisy_or(self, scope: Scope, node: NoisyOr) -> tuple[list[Sequence[float]], list[int]]:
        draft, child = self._draft, scope[-1]
        if draft.sizes[child] != 2:
            raise NetworkError(f"it has {counted(draft.sizes[child], 'state')}; use a NoisyMax")
        if isinstance(node.present, Mapping) and node.present is not self._checked:
            if unknown := [name for name in node.present if name not in draft.index]:
                near = suggestion(unknown[0], draft.variables)
                raise NetworkError(
                    f"`present` names the unknown variable {quote(unknown[0])}{near}"
                )
            self._checked = node.present
        present, *others = self._present_states(child, node.present)
        if others:
            raise NetworkError("only one of the child's two states can mean present")
        chances = []
        for parent, strength in self._by_parent(scope, node.strengths):
            active = self._present_states(parent, node.present)
            chances += [strength * (state in active) for state in range(draft.sizes[parent])]
        chances.append(node.leak)
        return [(1 - p, p) if present else (p, 1 - p) for p in chances], [1 - present, present]

    def _present_states(self, variable: int, present: object) -> list[int]:
        name = self._draft.variables[variable]
        if present is None or (isinstance(present, Mapping) and name not in present):
            if variable not in self._recognised:
                self._recognised[variable] = [self._recognised_state(variable)]
            return self._recognised[variable]
        given = present[name] if isinstance(present, Mapping) else present
        states = [given]
        if isinstance(given, list | set | tuple) and given not in self._draft.states[variable]:
            states = list(given)
        if not states:
            raise NetworkError(f"`present` gives no state for {quote(name)}")
        return sorted({self._state(variable, state) for state in states})

    def _recognised_state(self, variable: int) -> int:
        name, states = self._draft.variables[variable], self._draft.states[variable]
        texts = [fold(state) for state in states]
        if len(texts) != 2 or frozenset(texts) not in _PRESENT:
            raise NetworkError(
                f"it is not clear which state of {quote(name)} means present, among "
                f"{listing(states)}; say so with present={{{quote(name)}: STATE}}"
            )
        return texts.index(_PRESENT[frozenset(texts)])

    def _noisy_max(self, scope: Scope, node: NoisyMax) -> tuple[list[Sequence[float]], list[int]]:
        child, states = scope[-1], self._draft.states[scope[-1]]
        levels = [self._state(child, state) for state in node.weakest_first]
        if sorted(levels) != list(range(len(states))):
            raise NetworkError(f"`weakest_first` must list each of {listing(states)} once")
        rows = [
            row
            for parent, given in self._by_parent(scope, node.strengths)
            for row in self._by_parent_state(parent, given)
        ]
        rows.append({} if node.leak is None else node.leak)
        return [self._by_child_state(child, row, levels[0]) for row in rows], levels

    def _by_parent(
        self, scope: Scope, given: tuple[T, ...] | dict[Hashable, T]
    ) -> list[tuple[int, T]]:
        parents = {self._draft.variables[parent]: parent for parent in scope[:-1]}
        if isinstance(given, tuple):
            if len(given) != len(parents):
                raise NetworkError(
                    f"it has {counted(len(parents), 'parent')}, but strengths for {len(given):,}"
                )
            return list(zip(parents.values(), given, strict=True))
        if unknown := [label for label in given if label not in parents]:
            raise NetworkError(
                f"there is a strength for {quote(unknown[0])}, which is not a parent"
                f"{suggestion(unknown[0], parents)}; label the strengths with the parents' names, "
                "or give a plain list in the order of the scope"
            )
        if missing := [name for name in parents if name not in given]:
            raise NetworkError(f"there is no strength for {listing(missing)}")
        return [(parent, given[name]) for name, parent in parents.items()]

    def _by_parent_state(self, parent: int, given: Rows) -> Sequence[Row]:
        size = self._draft.sizes[parent]
        if isinstance(given, dict):
            rows = {self._state(parent, state): row for state, row in given.items()}
            return [rows.get(state, {}) for state in range(size)]
        if len(given) != size:
            raise NetworkError(
                f"{quote(self._draft.variables[parent])} has {counted(len(given), 'row')} but "
                f"needs {size:,}, one for each of its states"
            )
        return given

    def _by_child_state(self, child: int, given: Row, weakest: int) -> Sequence[float]:
        size = self._draft.sizes[child]
        if isinstance(given, dict):
            row = {self._state(child, state): chance for state, chance in given.items()}
            row.setdefault(weakest, max(1 - math.fsum(row.values()), 0))
            return [row.get(state, 0) for state in range(size)]
        if len(given) != size:
            raise NetworkError(
                f"a row has {counted(len(given), 'number')} but needs {size:,}, one for each of "
                "the child's states"
            )
        return given

    def _state(self, variable: int, state: Any) -> int:
        states = self._draft.states[variable]
        try:
            return states.index(state)
        except ValueError:
            raise NetworkError(
                f"{quote(self._draft.variables[variable])} has no state {state!r:.60}; "
                f"its states are {listing(states)}"
            ) from None
