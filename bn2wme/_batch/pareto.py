"""Finds a Pareto front for each case of a batch that has costs.

The engine's own loop over cases does not cover fronts, so each case is a query of its own.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

import numpy as np

from bn2wme._base.errors import LimitError
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.run import whole_answer
from wme_engine.search import CASE_STATUSES, CaseResults, Chunk

_OUTCOME = [
    ("status", np.int32),
    ("models", np.int64),
    ("proved", np.int64),
    ("satisfiable", np.bool_),
    ("log10_total", np.float64),
    ("log10_bound", np.float64),
]


def solve_fronts(
    queries: Iterable[EncodedQuery], columns: int, stop: Callable[[], bool]
) -> CaseResults:
    """What `solve_cases` would return, up to the first query that is interrupted."""
    outcomes, rows, log10_joints = [], [np.zeros((0, columns), np.int32)], [np.zeros(0)]
    for query in queries:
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
        rows.append(answer.rows.astype(np.int32))
        log10_joints.append(answer.log10_joints)
        if answer.status == "interrupted":
            break
    table = np.array(outcomes, _OUTCOME)
    chunk = Chunk(np.concatenate(rows), np.concatenate(log10_joints))
    return CaseResults(**{name: table[name] for name, _ in _OUTCOME}, chunk=chunk)
