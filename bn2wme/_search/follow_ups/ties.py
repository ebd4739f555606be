"""Whether any explanation was left out, and whether the last one ties with such a one.

Asking the first search for one more could make it much harder, so this is a second search, which
is given up when it costs too much.
"""

from __future__ import annotations

import math
from dataclasses import replace

import wme_engine
from bn2wme._search.answer import Answer
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import engine_query
from wme_engine.search import Report, Search

# The second search may do twice the work of the first, within these bounds, so that an easy query
# always gets its answer and a hard one is not held up for long. Work is counted instead of time so
# that the outcome repeats.
_LEAST_WORK, _MOST_WORK = 200_000_000, 400_000_000


def last_is_tied(answer: Answer, budget: Budget) -> bool | None:
    """None when that is not known."""
    query, options = answer.query, answer.query.options
    if answer.status != "complete" or answer.report is None or query.options.costs is not None:
        return None
    if not len(answer) or (len(answer) != options.k and options.log10_mass > 0):
        return False  # a threshold never parts equals
    return _is_one_more(answer, budget, float(answer.log10_joints[-1]))


def has_runner_up(answer: Answer, budget: Budget) -> bool | None:
    """Whether a second explanation is possible, whatever the options. None when not known."""
    if len(answer) != 1:
        return len(answer) > 1 or None
    return _is_one_more(answer, budget, -math.inf) if answer.status == "complete" else None


def _is_one_more(answer: Answer, budget: Budget, log10_threshold: float) -> bool | None:
    query, options = answer.query, answer.query.options
    if answer.report is None or budget.spent():
        return None
    allowance = min(max(2 * answer.report.work, _LEAST_WORK), _MOST_WORK)
    limits = budget.left(held_bytes=answer.rows.nbytes + answer.log10_joints.nbytes)

    def give_up(report: Report) -> bool:
        return report.work > allowance or bool(limits.monitor and limits.monitor(report))

    asked = engine_query(
        query.encoding, options, query.assumptions, replace(limits, monitor=give_up)
    )
    asked = replace(asked, k=len(answer) + 1, log10_threshold=log10_threshold)
    try:
        with Search(query.formula, asked) as search:
            if search.skip_all() > len(answer):
                return True
            return False if search.report().status == "complete" else None
    except wme_engine.LimitError:
        return None
