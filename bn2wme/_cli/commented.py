"""Shares one time limit among the search, `why` and `suggest`, and keeps what each has finished."""

from __future__ import annotations

from collections.abc import Sequence

from bn2wme._search.answer import Answer
from bn2wme._search.budget import Budget
from bn2wme._search.commentary import Commentary, advise
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.follow_ups.why import why
from bn2wme._search.run import whole_answer

# The search's share of the time. Without targets, the other two need no sums of any size.
_SEARCH_SHARE, _SEARCH_SHARE_WITH_TARGETS = 0.9, 0.6
_SUGGEST_SHARE = 0.5  # of what is then left, if the reasons want time too


def commented_answer(
    query: EncodedQuery,
    budget: Budget,
    reasons: bool,
    suggestions: int | None,
    tests: Sequence[int] | None,
) -> tuple[Answer, Commentary]:
    """The explanations, with their reasons and so many suggestions among the tests if asked."""
    if not reasons and suggestions is None:
        return whole_answer(query, budget), Commentary()
    share = _SEARCH_SHARE if query.options.targets is None else _SEARCH_SHARE_WITH_TARGETS
    answer = whole_answer(query, budget.share(share))
    found, advice, why_stop, suggest_stop = None, None, None, None
    if suggestions is not None:
        first_turn = budget.share(_SUGGEST_SHARE) if reasons else budget
        advice, suggest_stop = advise(answer, suggestions, tests, first_turn)
        is_late = first_turn.spent() == "time_limit"
    if reasons:
        found, why_stop = why(answer, budget)
    if suggestions is not None and suggest_stop and is_late and not budget.spent():
        advice, suggest_stop = advise(answer, suggestions, tests, budget)
    unfinished = ("why",) * bool(why_stop) + ("suggestions",) * bool(suggest_stop)
    commentary = Commentary(why=found, advice=advice, unfinished=unfinished)
    return answer.stopped(budget.reason()) if unfinished else answer, commentary
