"""Sums under partial instantiations: their probabilities, and the posteriors that they give."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

import wme_engine
from bn2wme._search.answer import Answer
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from wme_engine.blocks import Lists
from wme_engine.search import CASE_STATUSES, Query, posteriors, total

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from wme_engine import Formula

# Cases go to the engine in runs, so that few are wasted after one that runs out of memory.
_CASES_IN_A_CALL = 8


def log10_sum(query: EncodedQuery, formula: Formula, budget: Budget, *literals: ArrayLike) -> float:
    """The total weight where all these literals hold. `budget.reason()` explains a LimitError.

    The engine is told the query's targets, so that it treats barren tables as their search did.
    """
    budget.check()
    asked = Query(np.hstack(literals).astype(np.int32), limits=budget.left())
    if (targets := query.options.targets) is not None:
        asked = replace(asked, shown=query.encoding.shown(targets), sum_hidden=True)
    log10_weight = total(formula, asked, insist=True).log10_weight
    if log10_weight is None:
        raise budget.error()
    return log10_weight


def posteriors_given_each(
    answer: Answer, formula: Formula, variables: NDArray[np.intp], budget: Budget
) -> Iterator[NDArray[np.float64]]:
    """For each explanation, the posteriors of these variables' states given it, end to end."""
    query, encoding = answer.query, answer.query.encoding
    for start in range(0, len(answer), _CASES_IN_A_CALL):
        budget.check()
        shown = encoding.shown(variables)
        asked = Query(query.assumptions, shown=shown, limits=budget.left_for_cases())
        states = answer.states(slice(start, start + _CASES_IN_A_CALL))
        literals = encoding.literals(query.explained, states)
        cases = Lists(np.arange(len(states) + 1) * len(query.explained), literals.ravel())
        try:
            found = posteriors(formula, asked, cases)
        except wme_engine.LimitError:
            raise budget.error() from None
        if (found.status != CASE_STATUSES.index("complete")).any():
            raise budget.error()
        yield from found.probabilities
