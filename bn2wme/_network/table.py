"""The tables that `Network.tables` gives. A noisy node's is written out only when it is read."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bn2wme._base.errors import LimitError
from bn2wme._base.quoting import counted, quote
from bn2wme._network.draft import MAX_CELLS, MAX_SCOPE
from wme_engine.blocks import noisy_max_table

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Table(NamedTuple):
    """Read-only values, with one axis for each variable index in `scope`. The child is last.

    The values of a noisy node are computed when they are first read, which raises `LimitError` if
    they do not fit.
    """

    scope: tuple[int, ...]
    values: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class NoisyNode:
    """A noisy table as it is stored.

    Attributes:
        name: The child's.
        shape: That of the full table.
        rows: One for each state of each parent, and then the leak's, by the child's state.
        levels: The child's states, the weakest first.
    """

    name: Hashable
    shape: tuple[int, ...]
    rows: NDArray[np.float64]
    levels: NDArray[np.int32]

    @property
    def title(self) -> str:
        """What to call it in a message."""
        return f"the noisy node {quote(self.name)}, with {counted(len(self.shape) - 1, 'parent')},"

    def expand(self, *, allow_underflow: bool = False) -> NDArray[np.float64]:
        """The full table, or a `LimitError` that names the node."""
        if len(self.shape) > MAX_SCOPE or math.prod(self.shape) > MAX_CELLS:
            raise LimitError(
                f"{self.title} is too large to write as a full table: the limits are "
                f"{MAX_CELLS:,} cells and {MAX_SCOPE} variables"
            )
        try:
            with np.errstate(under="ignore" if allow_underflow else "raise"):
                return noisy_max_table(self.rows, self.shape, self.levels)
        except FloatingPointError:
            raise LimitError(
                f"{self.title} cannot be written as a full table: some of its probabilities are "
                "too small for a double"
            ) from None
        except MemoryError:
            raise LimitError(f"{self.title} does not fit in memory as a full table") from None


class NoisyTable(Table):
    """A `Table` whose second item is a `NoisyNode`, which every way of reading it expands."""

    @classmethod
    def of(cls, scope: tuple[int, ...], node: NoisyNode) -> NoisyTable:
        """The table of this node."""
        return tuple.__new__(cls, (scope, node))

    @property
    def node(self) -> NoisyNode:
        """The parameters."""
        node = tuple.__getitem__(self, 1)
        assert isinstance(node, NoisyNode)
        return node

    @cached_property
    def values(self) -> NDArray[np.float64]:
        """The full table."""
        values = self.node.expand()
        values.flags.writeable = False
        return values

    @classmethod
    def _make(cls, iterable: Iterable[Any]) -> Table:  # type: ignore[override]
        return Table._make(iterable)  # `_replace` calls this, with values that are written out

    def __iter__(self) -> Iterator[Any]:
        yield self.scope
        yield self.values

    def __getitem__(self, index: Any) -> Any:
        return self.scope if index in (0, -2) else tuple(self)[index]

    def __add__(self, other: Any) -> Any:
        return tuple(self) + other

    def __reduce__(self) -> tuple[Any, ...]:
        return NoisyTable.of, (self.scope, self.node)

    def __repr__(self) -> str:
        return f"Table(scope={self.scope}, values=<noisy node {quote(self.node.name)}>)"


def _full_size(table: Table) -> int:
    """How many cells a table has when it is written out, found without doing so."""
    return math.prod(table.node.shape) if isinstance(table, NoisyTable) else table.values.size


def fit_in_full(tables: tuple[Table, ...]) -> bool:
    """Whether the tables together stay within the limit on cells when they are written out."""
    return sum(map(_full_size, tables)) <= MAX_CELLS


def full_tables(tables: tuple[Table, ...], *, allow_underflow: bool = False) -> Iterator[Table]:
    """Each table written out, and not kept. A `LimitError` names the node that is in the way."""
    if not fit_in_full(tables):
        widest = max((table for table in tables if isinstance(table, NoisyTable)), key=_full_size)
        raise LimitError(
            f"{widest.node.title} is too large to write out: full tables would pass the limit of "
            f"{MAX_CELLS:,} cells for all together. Queries need no full tables."
        )
    for table in tables:
        if isinstance(table, NoisyTable):
            yield Table(table.scope, table.node.expand(allow_underflow=allow_underflow))
        else:
            yield table
