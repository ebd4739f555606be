"""Assembles a table from rows that are labelled with their parents' states.

BIF, DSC and XMLBIF 0.2 allow such rows in any order, and a default for those that are left out.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._base.quoting import counted, listing, quote
from bn2wme._network.draft import Draft, Scope, refusal
from bn2wme._network.formats.numerals import needs_care, numbers

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Rows:
    """The rows of one table, kept as text until all of them can be converted in one call."""

    def __init__(self, draft: Draft, scope: Scope, line: int) -> None:
        self.draft = draft
        self.scope = scope
        self.line = line
        *self.parent_sizes, self.width = draft.shape(scope)
        self.count = math.prod(self.parent_sizes)
        self._given: dict[int, str] = {}
        self._lines: list[int] = []
        self._default: NDArray[np.float64] | None = None
        self._whole: NDArray[np.float64] | None = None

    def add(self, row: int, text: str, line: int) -> None:
        """Give the numbers of one row."""
        if row in self._given:
            raise refusal(line, f"{self.draft.row_title(self.scope, row)} is repeated")
        self._given[row] = text
        self._lines.append(line)

    def add_default(self, text: str, line: int) -> None:
        """Give the numbers of every row that is not given otherwise."""
        title = f"the default row of {self.draft.title(self.scope)}"
        if self._default is not None:
            raise refusal(line, f"{title} is repeated")
        self._default = self._row(text, line, title)

    def add_whole(self, text: str, line: int) -> None:
        """Give all the numbers at once, the child changing slowest and the last parent fastest."""
        title = self.draft.title(self.scope)
        if self._whole is not None:
            raise refusal(line, f"{title} is repeated")
        self._whole = numbers(text.replace(",", " "), line, title)

    def by_labels(self, labels: Sequence[str], line: int) -> int:
        """The row for these states of the parents."""
        self._check_key(labels, line)
        indices = []
        for label, parent, states in zip(labels, self.scope, self._state_indices, strict=False):
            if label not in states:
                raise refusal(
                    line,
                    f"a row of {self.draft.title(self.scope)} names {quote(label)}, but the states "
                    f"of {quote(self.draft.variables[parent])} are {listing(list(states))}",
                )
            indices.append(states[label])
        return self.by_indices(indices, line)

    def by_indices(self, indices: Sequence[int], line: int) -> int:
        """The row for these state indices of the parents."""
        self._check_key(indices, line)
        row = 0
        for index, parent, size in zip(indices, self.scope, self.parent_sizes, strict=False):
            if index >= size:
                raise refusal(
                    line,
                    f"a row of {self.draft.title(self.scope)} has index {index}, but the states "
                    f"of {quote(self.draft.variables[parent])} go from 0 to {size - 1}",
                )
            row = row * size + index
        return row

    def finish(self) -> None:
        """Add the table to the draft."""
        draft, scope = self.draft, self.scope
        if self._whole is not None:
            if self._given:
                raise refusal(
                    self.line, f"{draft.title(scope)} is given both whole and by rows; keep one"
                )
            draft.add_table(scope, self._whole, self.line, (scope[-1], *scope[:-1]))
            return
        if self._default is None and not self._given:
            raise refusal(self.line, f"{draft.title(scope)} is empty: its rows are missing")
        if self._default is None and len(self._given) < self.count:
            row = next(row for row in range(self.count) if row not in self._given)
            missing = self.count - len(self._given)
            raise refusal(
                self.line,
                f"rows are missing ({missing:,} of {self.count:,}), such as "
                f"{draft.row_title(scope, row)}; give every row, or a default",
            )
        table = np.empty((self.count, self.width))
        if self._default is not None:
            table[:] = self._default
        if self._given:
            table[list(self._given)] = self._values()
        draft.add_table(scope, table, self.line)

    @cached_property
    def _state_indices(self) -> list[dict[Hashable, int]]:
        states = (self.draft.states[parent] for parent in self.scope[:-1])
        return [{state: index for index, state in enumerate(each)} for each in states]

    def _check_key(self, key: Sequence[object], line: int) -> None:
        if len(key) != len(self.parent_sizes):
            raise refusal(
                line,
                f"row ({listing(key)}) of {self.draft.title(self.scope)} names "
                f"{counted(len(key), 'state')}, for {counted(len(self.parent_sizes), 'parent')}",
            )

    def _values(self) -> NDArray[np.float64]:
        text = "\0".join(self._given.values()).replace(",", " ").replace("\n", " ")
        rows = text.split("\0")
        if rows[0].strip() and not needs_care(text):
            with suppress(ValueError):
                values = np.loadtxt(rows, comments=None, ndmin=2)
                if values.shape == (len(rows), self.width):
                    return values
        return np.array(
            [
                self._row(text, line, self.draft.row_title(self.scope, row))
                for (row, text), line in zip(self._given.items(), self._lines, strict=True)
            ]
        )

    def _row(self, text: str, line: int, title: str) -> NDArray[np.float64]:
        values = numbers(text.replace(",", " "), line, title)
        if len(values) != self.width:
            raise refusal(
                line,
                f"{title} has {counted(len(values), 'number')}, but "
                f"{quote(self.draft.variables[self.scope[-1]])} has {counted(self.width, 'state')}",
            )
        return values
