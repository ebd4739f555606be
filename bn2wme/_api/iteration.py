"""Gives out explanations one by one, for `Explainer.iter_explanations`."""

from __future__ import annotations

from collections.abc import Iterator

from bn2wme._api.result import Explanation
from bn2wme._api.steps import possible
from bn2wme._base.errors import LimitError
from bn2wme._base.notes import log
from bn2wme._query.options import Options
from bn2wme._search.budget import hooked_budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.run import after_dropping, lazy_pages


def one_by_one(query: EncodedQuery, options: Options) -> Iterator[Explanation]:
    """`options` are those from which the query was made, before its causes became targets."""
    budget = hooked_budget(options.limits, options.hooks, searching=True)
    evidence, options = after_dropping(query.encoding, query.evidence, options, budget)
    if evidence is not query.evidence:
        query = EncodedQuery(query.encoding, evidence, options)
    for page in map(possible, lazy_pages(query, budget)):
        for index in range(min(len(page), page.proved - page.first_rank + 1)):
            if budget.interrupted():
                raise _ended("interrupted", page.first_rank + index - 1)
            yield Explanation(page, index)
        if page.status != "complete":
            raise _ended(page.status, page.proved)
    log("iter_explanations: complete after %.3f s", budget.elapsed())


def _ended(status: str, count: int) -> LimitError:
    log("iter_explanations: %s after %d explanations", status, count)
    if status == "interrupted":
        return LimitError(f"interrupted after {count:,} explanations")
    limit = status.replace("_", " ")
    return LimitError(f"reached the {limit} after {count:,} explanations; raise it")
