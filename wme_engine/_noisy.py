"""Noisy-MAX tables outside the engine: as full tables, and as the clauses of their zeros."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from wme_engine._errors import LimitError
from wme_engine._parts import MAX_VARIABLES, Blocks, Lists

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


def noisy_max_table(
    parameters: ArrayLike, shape: Sequence[int], levels: ArrayLike
) -> NDArray[np.float64]:
    """The full table, of this shape, for a noisy-MAX table's cells and levels as in `Blocks`.

    Only sums and products are used, since differences would lose small probabilities.

    >>> noisy_max_table([[0.5, 0.5], [0, 1], [0.5, 0.5]], (2, 2), [1, 0]).tolist()
    [[0.75, 0.25], [0.5, 0.5]]
    """
    levels = np.asarray(levels)
    rows = np.asarray(parameters, np.float64).reshape(-1, shape[-1])[:, levels]
    *causes, table = np.split(rows, np.cumsum(shape[:-1], dtype=np.intp))
    for cause in causes:
        so_far = table[:, None]
        table = (so_far * (cause + _below(cause)) + _below(so_far) * cause).reshape(-1, shape[-1])
    return table[:, np.argsort(levels)].reshape(shape)


def _below(rows: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each level, the weight of the levels before it."""
    below = np.zeros_like(rows)
    below[..., 1:] = np.cumsum(rows[..., :-1], axis=-1)
    return below


@dataclass(frozen=True, eq=False)
class BlockTable:
    """One table of some blocks, with the literals of each domain of its scope."""

    scope: NDArray[np.int32]
    domains: list[NDArray[np.int32]]
    cells: NDArray[np.float64]
    levels: NDArray[np.int32] | None  # None unless it is noisy-MAX

    @property
    def shape(self) -> list[int]:
        return [len(domain) for domain in self.domains]

    def full_cells(self) -> NDArray[np.float64]:
        """A weight for each combination of states."""
        if self.levels is None:
            return self.cells
        title = f"the noisy-MAX table of domain {self.scope[-1]}"
        if math.prod(self.shape) > MAX_VARIABLES:
            raise LimitError(f"{title} has more than {MAX_VARIABLES:,} cells when written out")
        try:
            with np.errstate(under="raise", over="raise"):
                return noisy_max_table(self.cells, self.shape, self.levels).ravel()
        except FloatingPointError:
            raise LimitError(f"{title} has weights beyond the range of doubles") from None


def tables_of(blocks: Blocks) -> Iterator[BlockTable]:
    """Each table in turn."""
    domains = [blocks.domains[index] for index in range(len(blocks.domains))]
    used = 0
    for index in range(len(blocks.scopes)):
        scope = blocks.scopes[index]
        own = [domains[domain] for domain in scope]
        levels = (
            None if blocks.levels is None or not blocks.levels[index].size else blocks.levels[index]
        )
        sizes = [len(domain) for domain in own]
        count = math.prod(sizes) if levels is None else (sum(sizes[:-1]) + 1) * sizes[-1]
        yield BlockTable(scope, own, blocks.cells[used : used + count], levels)
        used += count


def expanded_cells(blocks: Blocks) -> int:
    """How many cells the noisy-MAX tables would have if they were written out."""
    if blocks.levels is None:
        return 0
    return sum(math.prod(table.shape) for table in tables_of(blocks) if table.levels is not None)


def support(blocks: Blocks) -> tuple[Blocks, list[list[int]]]:
    """Ordinary tables of zeros and ones, and clauses, that allow just what these blocks do."""
    if blocks.levels is None:
        return Blocks(blocks.domains, blocks.scopes, np.sign(blocks.cells)), []
    tables = list(tables_of(blocks))
    ordinary = [table for table in tables if table.levels is None]
    scopes = Lists.of(table.scope.tolist() for table in ordinary)
    cells = np.sign(np.concatenate([np.zeros(0), *(table.cells for table in ordinary)]))
    clauses = list(itertools.chain.from_iterable(map(_support_clauses, tables)))
    return Blocks(blocks.domains, scopes, cells), clauses


def _support_clauses(table: BlockTable) -> Iterator[list[int]]:
    """A level is possible if some draw can reach it, and no draw must pass it."""
    if table.levels is None:
        return
    *causes, child = table.domains
    literals = np.concatenate([np.zeros(0, np.int32), *causes])
    drawn = table.cells.reshape(-1, len(child))[:, table.levels] > 0
    at_most = np.logical_or.accumulate(drawn, axis=1)
    for level, literal in enumerate(child[table.levels].tolist()):
        if not at_most[-1, level]:
            yield [-literal]
        if not drawn[-1, level]:
            yield [-literal, *literals[drawn[:-1, level]].tolist()]
        for passing in literals[~at_most[:-1, level]].tolist():
            yield [-literal, -passing]
