"""Answers each case of a batch as a query of its own.

The engine's loop over cases covers neither Pareto fronts nor targets that depend on the case.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._base.errors import LimitError
from bn2wme._search.answer import Answer
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.run import whole_answer
from wme_engine.search import CASE_STATUSES, CaseResults, Chunk

if TYPE_CHECKING:
    from numpy.typing import NDArray

_OUTCOME = [
    ("status", np.int32),
    ("models", np.int64),
    ("proved", np.int64),
    ("satisfiable", np.bool_),
    ("log10_total", np.float64),
    ("log10_bound", np.float64),
]


def solve_each(
    queries: Iterable[EncodedQuery], explained: NDArray[np.intp], stop: Callable[[], bool]
) -> tuple[CaseResults, dict[int, Answer]]:
    """What `solve_cases` would return, up to the first query that is interrupted.

    A row has a column for each of `explained`, with -1 where that is no target of its case. The
    answers that have bounds on P(evidence), or an unfinished front, come too, by their position.
    """
    outcomes, doubtful = [], {}
    rows, log10_joints = [np.zeros((0, len(explained)), np.int32)], [np.zeros(0)]
    for position, query in enumerate(queries):
        try:
            answer = whole_answer(query, Budget(query.options.limits, lambda _: stop()))
        except LimitError:
            outcomes.append((CASE_STATUSES.index("unknown_total"), 0, 0, True, math.nan, math.nan))
            continue
        possible = answer.status != "impossible_evidence"
        status = CASE_STATUSES.index(answer.status if possible else "complete")
        total, bound = (
            math.nan if log10 is None else log10
            for log10 in (answer.log10_evidence, answer.log10_bound)
        )
        outcomes.append((status, len(answer), answer.proved, possible, total, bound))
        targets = query.options.targets
        rows.append(np.full((len(answer), len(explained)), -1, np.int32))
        rows[-1][:, slice(None) if targets is None else explained.searchsorted(targets)] = (
            answer.rows
        )
        log10_joints.append(answer.log10_joints)
        if answer.log10_evidence_bounds is not None or answer.on_front is not None:
            doubtful[position] = answer
        if answer.status == "interrupted":
            break
    table = np.array(outcomes, _OUTCOME)
    chunk = Chunk(np.concatenate(rows), np.concatenate(log10_joints))
    return CaseResults(**{name: table[name] for name, _ in _OUTCOME}, chunk=chunk), doubtful
