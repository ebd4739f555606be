"""Answers a query by calling the engine twice: to sum P(evidence), and to find explanations.

Both calls draw on one budget. Explanations are taken from the engine in pages, which are runs of
consecutive ranks, so that a long list can be written while it is being found.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

import wme_engine
from bn2wme._base.errors import LimitError
from bn2wme._query.costs import Costs
from bn2wme._query.options import LARGEST_COUNT, UNKNOWN_TOTAL
from bn2wme._search.answer import LOG10_TIE, Answer, finite
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery, engine_query
from wme_engine.search import Chunk, Query, Report, Search, Status, Total, pareto_front, total

_PAGE_CELLS = 1 << 17  # states in one page, which bounds the memory of a streamed answer
_SKIPPED = Total("complete", None)

# P(evidence) gets a short turn before the search, so that a search that is cut short still has
# posteriors. If that is not enough, it gets whatever time the search leaves.
_FIRST_TURN_SECONDS = 0.5
_FIRST_TURN_SHARE = 0.1


def whole_answer(query: EncodedQuery, budget: Budget) -> Answer:
    """All the explanations that were asked for, or as many as the limits allow."""
    return _Run(query, budget).collect()


def answer_pages(query: EncodedQuery, budget: Budget) -> Iterator[Answer]:
    """The same in pages of bounded size, where possible. The last page tells how it ended."""
    run = _Run(query, budget)
    return run.stream(run.page_size) if run.total.status == "complete" else iter([run.collect()])


def lazy_pages(query: EncodedQuery, budget: Budget) -> Iterator[Answer]:
    """Pages that begin with one explanation, and grow with the number already taken."""
    run = _Run(query, budget, patient=True)
    return run.stream(1)


class _Run:
    def __init__(self, query: EncodedQuery, budget: Budget, *, patient: bool = False) -> None:
        self.query, self.options, self.budget = query, query.options, budget
        targets = self.options.targets
        self.columns = len(query.network.variables if targets is None else targets)
        self.page_size = 1 + _PAGE_CELLS // (1 + self.columns)
        self.total = _SKIPPED
        if self.options.posterior is not False:
            self.total = self._sum(self._first_turn(patient))
        if self.options.needs_total and self.total == _SKIPPED:
            raise LimitError(UNKNOWN_TOTAL.format(reason="is too costly for this network"))

    def collect(self) -> Answer:
        row_bytes = self.columns * self.query.encoding.state_type.itemsize + 8
        room = min(self.budget.bytes // 2 // row_bytes, self.options.k or LARGEST_COUNT)
        pages = list(self._pages(self.page_size, room, room * row_bytes))
        answer = pages[-1]
        if len(pages) > 1:  # the search is closed, so there is room for this copy
            rows = np.concatenate([page.rows for page in pages])
            log10_joints = np.concatenate([page.log10_joints for page in pages])
            answer = replace(answer, rows=rows, log10_joints=log10_joints, first_rank=1)
            del pages
        if self.total.status == "time_limit" and len(answer) and not self.budget.spent():
            self.total = self._sum(None, len(answer) * row_bytes)
            answer = replace(answer, log10_evidence=self.total.log10_weight)
        return self._concluded(answer)

    def stream(self, first_size: int) -> Iterator[Answer]:
        for page in self._pages(first_size, LARGEST_COUNT, 0):
            yield page if page.report is None and len(page) else self._concluded(page)

    def _first_turn(self, patient: bool) -> float | None:
        seconds = self.budget.seconds
        if self.options.needs_total:
            return None
        if patient:  # there will be no second turn
            return seconds and seconds / 2
        return min(_FIRST_TURN_SECONDS, _FIRST_TURN_SHARE * (seconds or math.inf))

    def _sum(self, seconds: float | None, held_bytes: int = 0) -> Total:
        limits = self.budget.left(seconds=seconds, held_bytes=held_bytes)
        asked = engine_query(self.query.encoding, self.options, self.query.assumptions, limits)
        return total(self.query.formula, asked, insist=bool(self.options.posterior))

    def _pages(self, size: int, room: int, held_bytes: int) -> Iterator[Answer]:
        """At least one page, and at most `room` explanations. Only the last page has a report."""
        query, log10_total = self.query, self.total.log10_weight
        if log10_total == -math.inf or (log10_total is None and self.options.needs_total):
            yield self._empty(self.total.status)
            return
        limits = self.budget.left(held_bytes=held_bytes)
        asked = engine_query(query.encoding, self.options, query.assumptions, limits, log10_total)
        if query.options.costs is not None:
            yield self._front(asked, query.options.costs)
            return
        try:
            search = Search(query.formula, asked)
        except wme_engine.LimitError:
            yield self._empty(self.budget.reason())
            return
        with search:
            before, wanted = 0, min(room + 1, asked.k or room + 1)
            while True:
                most = min(size, wanted - before)
                chunk = search.take(most)
                if len(chunk) < most or before + most == wanted:
                    break
                yield self._page(chunk, before, proved=search.report().proved)
                before += most
                size = min(max(size, before // 4), self.page_size)
        yield self._last_page(chunk, before, room, search.report())

    def _front(self, asked: Query, costs: Costs) -> Answer:
        """Cutting the whole front is enough, as only a likelier explanation can dominate one."""
        encoding = self.query.encoding
        literals = encoding.literals([v for v, _ in costs], [state for _, state in costs])
        by_literal = encoding.by_literal(literals, list(costs.values()))
        whole = Query(asked.assumptions, rows="states", limits=asked.limits)
        front, front_costs, report = pareto_front(self.query.formula, whole, by_literal)
        count = int((front.log10_weights >= asked.log10_threshold - LOG10_TIE).sum())
        count = min(count, asked.k or count)
        if not count:
            return replace(self._empty(report.status), report=report)
        page = self._page(front, 0, proved=count, report=report, costs=front_costs)
        return page.head(count)

    def _page(self, chunk: Chunk, before: int, **outcome: Any) -> Answer:
        return Answer(
            self.query,
            chunk.rows.astype(self.query.encoding.state_type),
            chunk.log10_weights,
            log10_evidence=self.total.log10_weight,
            first_rank=before + 1,
            **outcome,
        )

    def _empty(self, status: Status) -> Answer:
        nothing = Chunk(np.zeros((0, self.columns), np.int32), np.zeros(0))
        return self._page(nothing, 0, status=status)

    def _last_page(self, chunk: Chunk, before: int, room: int, report: Report) -> Answer:
        status = "complete" if report.proved == self.options.k else report.status
        bound = -math.inf if status == "complete" else report.log10_bound
        if before + len(chunk) > room:
            status = "memory_limit" if status == "complete" else status
            bound = max(bound, chunk.log10_weights[-1])
            chunk = Chunk(chunk.rows[:-1], chunk.log10_weights[:-1])
        proved = min(report.proved, room)
        return self._page(
            chunk, before, status=status, log10_bound=finite(bound), proved=proved, report=report
        )

    def _concluded(self, answer: Answer) -> Answer:
        """The last page, with a status that covers P(evidence) and impossible evidence too."""
        if answer.status == "complete" and not answer.last_rank:
            from bn2wme._search.diagnosis.conflict import classify_empty

            answer = classify_empty(answer, self.budget)
        status = self.total.status
        missed = status == "interrupted" or (status != "complete" and self.options.posterior)
        return (
            answer.stopped(status) if missed and answer.status != "impossible_evidence" else answer
        )
