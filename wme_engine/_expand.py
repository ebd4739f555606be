"""Writes a formula's blocks out as clauses, keeping its models one to one and their weights."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from wme_engine._errors import LimitError
from wme_engine._noisy import tables_of
from wme_engine._parts import MAX_VARIABLES, Lists, Parts

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

_MOST_PAIRWISE_STATES = 8  # a clause for each pair is quadratic, so more get the ladder encoding
_BLOCK_ROWS = 1 << 16  # copied at once, which bounds the temporary arrays


class Extension:
    """Adds clauses and fully defined variables to those of a formula."""

    def __init__(self, parts: Parts) -> None:
        self._shown = parts.shown
        self._count = len(parts.irrelevant)
        self._log10_weights = [parts.log10_weights]
        self._irrelevant = [parts.irrelevant]
        self._lengths = [np.diff(parts.clauses.starts)]
        self._literals = [parts.clauses.items]

    def variables(self, count: int, log10_weights: ArrayLike | None = None) -> NDArray[np.int32]:
        """New variables: with these weights when true, or else weight-irrelevant."""
        if self._count + count > MAX_VARIABLES:
            raise LimitError(f"as clauses, this needs more than {MAX_VARIABLES:,} variables")
        weights = np.zeros((count, 2))
        if log10_weights is not None:
            weights[:, 0] = log10_weights
        self._log10_weights.append(weights)
        self._irrelevant.append(np.full(count, log10_weights is None))
        self._count += count
        return np.arange(self._count - count + 1, self._count + 1, dtype=np.int32)

    def clauses(self, *columns: NDArray[np.int32]) -> None:
        """One clause for each row of the columns, or matrices, set side by side."""
        rows = np.column_stack(columns)
        self._lengths.append(np.full(len(rows), rows.shape[1]))
        self._literals.append(rows.ravel())

    def conjunctions(self, outputs: NDArray[np.int32], inputs: NDArray[np.int32]) -> None:
        """Make each output equivalent to the conjunction of its row of inputs."""
        self.clauses(np.repeat(-outputs, inputs.shape[1]), inputs.ravel())
        self.clauses(outputs, -inputs)

    def parts(self) -> Parts:
        """The result, without blocks. A projection hides the new variables."""
        starts = np.cumsum(np.concatenate([[0], *self._lengths]), dtype=np.int64)
        shown = self._shown
        return Parts(
            stacked(self._log10_weights, self._count),
            stacked(self._irrelevant, self._count),
            Lists(starts, np.concatenate(self._literals, dtype=np.int32)),
            shown=None if shown is None else stacked([shown], self._count),
        )


def stacked(arrays: Sequence[NDArray[Any]], rows: int) -> NDArray[Any]:
    """The arrays end to end, and then zeros up to this many rows.

    Zeros are not written, so that variables which are only declared take no memory.
    """
    whole = np.zeros((rows, *arrays[0].shape[1:]), arrays[0].dtype)
    start = 0
    for array in arrays:
        for first in range(0, len(array), _BLOCK_ROWS):
            if (block := array[first : first + _BLOCK_ROWS]).any():
                np.copyto(whole[start + first :][: len(block)], block, where=block != 0)
        start += len(array)
    return whole


def expand(parts: Parts) -> Parts:
    """The same formula as pure CNF. Its variables keep their numbers."""
    extension, blocks = Extension(parts), parts.blocks
    for index in range(len(blocks.domains)):
        _exactly_one(extension, blocks.domains[index])
    for table in tables_of(blocks):
        _table(extension, table.domains, table.full_cells())
    return extension.parts()


def _exactly_one(extension: Extension, states: NDArray[np.int32]) -> None:
    if len(states) == 2 and states[0] == -states[1]:
        return
    extension.clauses(states[None, :])
    if len(states) <= _MOST_PAIRWISE_STATES:
        first, second = np.triu_indices(len(states), 1)
        extension.clauses(-states[first], -states[second])
        return
    # In the ladder encoding, prefix i holds exactly when one of the states up to i does.
    prefixes = np.concatenate([states[:1], extension.variables(len(states) - 2)])
    extension.conjunctions(-prefixes[1:], -np.column_stack([prefixes[:-1], states[1:-1]]))
    extension.clauses(-prefixes, -states[1:])


def _table(
    extension: Extension, scope: list[NDArray[np.int32]], cells: NDArray[np.float64]
) -> None:
    extension.clauses(-_state_literals(scope, np.flatnonzero(cells == 0)))
    weighted = np.flatnonzero((cells != 0) & (cells != 1))
    inputs = _state_literals(scope[-1:], weighted)
    if len(scope) > 1:
        rows, row_of_cell = np.unique(weighted // len(scope[-1]), return_inverse=True)
        selectors = extension.variables(len(rows))
        extension.conjunctions(selectors, _state_literals(scope[:-1], rows))
        inputs = np.column_stack([selectors[row_of_cell], inputs])
    extension.conjunctions(extension.variables(len(weighted), np.log10(cells[weighted])), inputs)


def _state_literals(scope: list[NDArray[np.int32]], cells: NDArray[np.intp]) -> NDArray[np.int32]:
    """For each cell, a row of the literals that select it."""
    literals = np.empty((len(cells), len(scope)), np.int32)
    for column in reversed(range(len(scope))):
        cells, states = np.divmod(cells, len(scope[column]))
        literals[:, column] = scope[column][states]
    return literals
