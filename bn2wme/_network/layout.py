"""Where each table's rows lie among the cells of a Bayesian network.

An ordinary table has a row for each combination of its parents' states. A noisy table has a row of
parameters for each state of each parent, and then one for the leak.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from wme_engine.blocks import Lists


def row_counts(sizes: NDArray[np.int32], scopes: Lists, levels: Lists | None) -> NDArray[np.int64]:
    """How many rows are stored for each table."""
    item_sizes, firsts = sizes[scopes.items].astype(np.int64), scopes.starts[:-1]
    rows = (np.multiply.reduceat(item_sizes, firsts) // sizes).astype(np.int64)
    if levels is not None:  # the product above may have overflowed, but only for noisy tables
        noisy = np.diff(levels.starts) > 0
        rows[noisy] = (np.add.reduceat(item_sizes, firsts) - sizes + 1)[noisy]
    return rows


def log10_row_sum_range(
    sizes: NDArray[np.int32], scopes: Lists, levels: Lists | None, cells: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The smallest row sum and the largest of each table, as it would be if written out in full.

    A full row of a noisy table takes one row of parameters from each parent, and the leak's, and
    its sum is the product of theirs. So the extremes are found for each parent, and multiplied.
    """
    rows = row_counts(sizes, scopes, levels)
    widths = sizes.astype(np.int64).repeat(rows)
    log10_sums = np.log10(np.add.reduceat(cells, widths.cumsum() - widths))
    groups, first_groups = rows, np.arange(len(rows))
    if levels is not None:
        noisy, arities = np.diff(levels.starts) > 0, np.diff(scopes.starts)
        counts = np.where(noisy, arities, 1)
        groups = np.where(noisy.repeat(arities), sizes[scopes.items], 0).astype(np.int64)
        groups[scopes.starts[1:] - 1] = np.where(noisy, 1, rows)
        groups, first_groups = groups[groups > 0], counts.cumsum() - counts
    first_rows = groups.cumsum() - groups
    return (
        np.add.reduceat(np.minimum.reduceat(log10_sums, first_rows), first_groups),
        np.add.reduceat(np.maximum.reduceat(log10_sums, first_rows), first_groups),
    )
