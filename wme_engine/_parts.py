"""The arrays that make up a formula."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

MAX_VARIABLES = 50_000_000  # well within the 32 bits of a literal


@dataclass(frozen=True, eq=False)
class Lists:
    """Lists of integers laid end to end: list i is `items[starts[i]:starts[i + 1]]`."""

    starts: NDArray[np.int64] = field(default_factory=lambda: np.zeros(1, np.int64))
    items: NDArray[np.int32] = field(default_factory=lambda: np.zeros(0, np.int32))

    @classmethod
    def of(cls, lists: Iterable[Iterable[int]]) -> Lists:
        """Pack ordinary lists."""
        starts, items = [0], list[int]()
        for entries in lists:
            items.extend(entries)
            starts.append(len(items))
        return cls(np.array(starts, np.int64), np.array(items, np.int32))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, index: int) -> NDArray[np.int32]:
        return self.items[self.starts[index] : self.starts[index + 1]]


@dataclass(frozen=True, eq=False)
class Blocks:
    """Domains and tables, which stand for clauses and parameter variables never written out.

    Exactly one literal of each domain holds; two states may share a variable as `[v, -v]`. A table
    weighs each combination of its scope's states, the last domain changing fastest.

    Attributes:
        domains: The literals of each domain, one for each state.
        scopes: The indices of each table's domains.
        cells: The weights of all tables end to end, as plain numbers and not logarithms.
        conditional: The tables are those of a Bayesian network. Each is the distribution of its
            last domain, so sums may leave out those that nothing is known or asked about.
        levels: A list for each table, or None if no table is noisy-MAX. It is empty for an ordinary
            table. For a noisy-MAX table it has the states of the last domain, the weakest first.
            Each other domain, and a leak, draws one of those states, and the last domain takes the
            strongest one drawn. The table's cells are the weights of the draws, by state: a row for
            each state of each other domain, and then a row for the leak.
    """

    domains: Lists = field(default_factory=Lists)
    scopes: Lists = field(default_factory=Lists)
    cells: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))
    conditional: bool = False
    levels: Lists | None = None


@dataclass(frozen=True, eq=False)
class Parts:
    """A formula as arrays. Row v - 1 of each array that is indexed by variable belongs to v."""

    log10_weights: NDArray[np.float64]  # columns: the positive literal, the negative one
    irrelevant: NDArray[np.bool_]
    clauses: Lists = field(default_factory=Lists)
    blocks: Blocks = field(default_factory=Blocks)
    shown: NDArray[np.bool_] | None = None
