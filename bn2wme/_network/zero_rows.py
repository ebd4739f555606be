"""Rows of zeros, which some tools write where the parents' states cannot occur together.

Whether they can is a question of satisfiability, so the engine answers it. Let each entry above
zero weigh 1, and each entry of a row of zeros weigh 2. An instantiation that weighs more than 1
then exists exactly if such a row can be reached with a probability above zero.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bn2wme._network.draft import Draft
from wme_engine import solve
from wme_engine.blocks import Blocks, Lists, block_formula

if TYPE_CHECKING:
    from numpy.typing import NDArray

# A possible entry weighs 1 and a row of zeros more, so only a model with such a row is this heavy.
_ZERO_ROW_WEIGHT, _REACHED = 2.0, 1.5

_SECONDS = 10  # after which the rows are taken to be reachable, and the network is refused


def reachable_zero_row(draft: Draft) -> tuple[int, int] | None:
    """A table and one of its rows of zeros that may matter, or None if it is proved that none does.

    Table i must belong to variable i. A noisy node is taken to allow all its states, which can
    only make more rows reachable.
    """
    weights: dict[int, NDArray[np.float64]] = {}
    zero_rows: dict[int, NDArray[np.bool_]] = {}
    for table, values in enumerate(draft.values):
        if values.all():
            continue
        allowed = values.reshape(-1, draft.sizes[table]) > 0
        zeros = np.asarray(~allowed.any(axis=1))
        if zeros.any():
            if table in draft.levels or zeros.all():
                return table, int(np.argmax(zeros))
            zero_rows[table] = zeros
        if table not in draft.levels:
            weights[table] = np.where(zeros[:, None], _ZERO_ROW_WEIGHT, allowed).ravel()
    starts = np.cumsum([0, *draft.sizes], dtype=np.int64)
    blocks = Blocks(
        Lists(starts, np.arange(1, starts[-1] + 1, dtype=np.int32)),
        Lists.of(draft.scopes[table] for table in weights),
        np.concatenate(list(weights.values())),
    )
    formula = block_formula(int(starts[-1]), blocks)
    found = solve(formula, k=1, threshold=_REACHED, time_limit=_SECONDS)
    if not len(found.models):
        table = min(zero_rows)
        return None if found.status == "complete" else (table, int(np.argmax(zero_rows[table])))
    states = np.flatnonzero(found.models[0] > 0) - starts[:-1]
    for table, zeros in zero_rows.items():
        row = 0
        for parent in draft.scopes[table][:-1]:
            row = row * draft.sizes[parent] + int(states[parent])
        if zeros[row]:
            break
    assert zeros[row]
    return table, row
