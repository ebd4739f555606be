"""The whole table of a query's targets together, filled in from the list of their explanations."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

import wme_engine
from bn2wme._base.errors import LimitError
from bn2wme._base.quoting import counted
from bn2wme._network.ancestry import needed_tables
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from wme_engine import Formula
from wme_engine.search import Query, Search

if TYPE_CHECKING:
    from numpy.typing import NDArray

_CELL_BYTES = 32  # a cell, and the copies that a caller makes as it normalises the table


def log10_joint_table(query: EncodedQuery, budget: Budget) -> NDArray[np.float64]:
    """log10 P(x, e), with an axis for each target. A limit raises LimitError."""
    return _table(query, query.formula, budget, sum_hidden=True)


def log10_max_marginal_table(query: EncodedQuery, budget: Budget) -> NDArray[np.float64]:
    """The same with the other variables maximised out, apart from those that are barren."""
    needed = needed_tables(query.network, [*query.explained.tolist(), *query.finding_variables()])
    formula = query.encoding.weighted(query.options.likelihoods, needed)
    return _table(query, formula, budget, sum_hidden=False)


def _table(
    query: EncodedQuery, formula: Formula, budget: Budget, *, sum_hidden: bool
) -> NDArray[np.float64]:
    shape = [len(states) for states in query.state_names]
    if (held_bytes := math.prod(shape) * _CELL_BYTES) > budget.bytes:
        raise LimitError(
            f"the joint table of these {counted(len(shape), 'variable')} does not fit in memory; "
            "ask about fewer, or about each on its own"
        )
    table = np.full(shape, -math.inf)
    asked = Query(
        query.assumptions,
        shown=query.encoding.shown(query.explained),
        sum_hidden=sum_hidden,
        rows="states",
        limits=budget.left(held_bytes=held_bytes),
    )
    try:
        with Search(formula, asked) as search:
            for chunk in search:
                table[tuple(chunk.rows.T)] = chunk.log10_weights
    except wme_engine.LimitError:
        raise budget.error() from None
    if search.report().status != "complete":
        raise budget.error()
    return table
