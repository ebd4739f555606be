"""The probability of a partial instantiation, summed by the engine."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

import wme_engine
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from wme_engine.search import Query, marginals, total

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from wme_engine import Formula


def log10_sum(query: EncodedQuery, formula: Formula, budget: Budget, *literals: ArrayLike) -> float:
    """The total weight where all these literals hold. `budget.reason()` explains a LimitError.

    The engine is told the query's targets, so that it treats barren tables as their search did.
    """
    asked = _query(budget, literals)
    if (targets := query.options.targets) is not None:
        asked = replace(asked, shown=query.encoding.shown(targets), sum_hidden=True)
    log10_weight = total(formula, asked, insist=True).log10_weight
    if log10_weight is None:
        raise budget.error()
    return log10_weight


def log10_marginals(formula: Formula, budget: Budget, *literals: ArrayLike) -> NDArray[np.float64]:
    """The total weight for each further state of each variable, end to end."""
    try:
        return marginals(formula, _query(budget, literals))
    except wme_engine.LimitError:
        raise budget.error() from None


def _query(budget: Budget, literals: tuple[ArrayLike, ...]) -> Query:
    budget.check()
    return Query(np.hstack(literals).astype(np.int32), limits=budget.left())
