"""Answers a query by asking the engine for explanations, and for P(evidence).

Both draw on one budget. Explanations are taken from the engine in pages, which are runs of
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
from bn2wme._query.evidence import Evidence
from bn2wme._query.options import LARGEST_COUNT, UNKNOWN_TOTAL, Options
from bn2wme._search.answer import Answer, finite
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery, engine_query
from bn2wme._search.encoding import Encoding
from bn2wme._search.evidence_bounds import Bounds, log10_barren_factors, log10_sum_of, raised_by
from bn2wme._search.evidence_sum import EvidenceSum
from wme_engine.search import Chunk, Query, Report, Search, Status, pareto_front

_PAGE_CELLS = 1 << 17  # states in one page, which bounds the memory of a streamed answer
_PAGE_GROWTH = 0.25  # a lazy page has this share of the explanations before it
_LAZY_SUM_SHARE = 0.5  # of the time, for P(evidence) before the first lazy page
_JOINT_BYTES = 8


def after_dropping(
    encoding: Encoding, evidence: Evidence, options: Options, budget: Budget
) -> tuple[Evidence, Options]:
    """The same without impossible findings, if that was asked for and the limits allow it."""
    if "impossible" not in options.drop:
        return evidence, options
    from bn2wme._search.dropping import drop_impossible

    return drop_impossible(encoding, evidence, options, budget) or (evidence, options)


def whole_answer(query: EncodedQuery, budget: Budget) -> Answer:
    """All the explanations that were asked for, or as many as the limits allow."""
    return _Run(query, budget).collect()


def answer_pages(query: EncodedQuery, budget: Budget) -> Iterator[Answer]:
    """The same in pages of bounded size, where possible. The last page tells how it ended."""
    run = _Run(query, budget)
    if (query.options.k or LARGEST_COUNT) > run.page_size and query.options.costs is None:
        run.sum.short_turn()
        if run.sum.total.status == "complete":
            return run.stream(run.page_size)
    return iter([run.collect()])


def lazy_pages(query: EncodedQuery, budget: Budget) -> Iterator[Answer]:
    """Pages that begin with one explanation, and grow with the number already taken."""
    run = _Run(query, budget)
    run.sum.long_turn(share=_LAZY_SUM_SHARE)  # there will be no later turn
    return run.stream(1)


class _Run:
    def __init__(self, query: EncodedQuery, budget: Budget) -> None:
        self.query, self.options, self.budget = query, query.options, budget
        targets = self.options.targets
        self.columns = len(query.network.variables if targets is None else targets)
        self.page_size = 1 + _PAGE_CELLS // (1 + self.columns)
        self.sum = EvidenceSum(query, budget)
        if budget.interrupted():
            self.sum.call_off()
        elif self.options.needs_total:
            self.sum.long_turn()
            if self.sum.total.status == "complete" and self.sum.total.log10_weight is None:
                raise LimitError(UNKNOWN_TOTAL.format(reason="is too costly for this network"))

    def collect(self) -> Answer:
        if self.options.targets is None:  # with targets, the first answer comes first
            self.sum.short_turn()
        row_bytes = self.columns * self.query.encoding.state_type.itemsize + _JOINT_BYTES
        room = min(self.budget.bytes // 2 // row_bytes, self.options.k or LARGEST_COUNT)
        pages = list(self._pages(self.page_size, room, room * row_bytes))
        answer = pages[-1]
        if len(pages) > 1:  # the search is closed, so there is room for this copy
            rows = np.concatenate([page.rows for page in pages])
            log10_joints = np.concatenate([page.log10_joints for page in pages])
            answer = replace(answer, rows=rows, log10_joints=log10_joints, first_rank=1)
            del pages
        held_bytes = len(answer) * row_bytes
        if len(answer):
            self.sum.long_turn(held_bytes)
        else:
            self.sum.short_turn()
        if (bounds := self.sum.bounds(held_bytes)) is not None:
            bounds = raised_by(bounds, log10_sum_of(answer.log10_joints))
        return self._concluded(self._with_total(answer, bounds))

    def stream(self, first_size: int) -> Iterator[Answer]:
        bounds, log10_found = self.sum.bounds(hurried=True), -math.inf
        for page in self._pages(first_size, LARGEST_COUNT, 0):
            if bounds is not None:
                log10_found = log10_sum_of(page.log10_joints, log10_found)
                page = self._with_total(page, raised_by(bounds, log10_found))
            yield page if page.report is None and len(page) else self._concluded(page)

    def _with_total(self, answer: Answer, bounds: Bounds | None) -> Answer:
        log10_total = self.sum.total.log10_weight
        if bounds is None and answer.log10_evidence == log10_total:
            return answer
        return replace(answer, log10_evidence=log10_total, log10_evidence_bounds=bounds)

    def _pages(self, size: int, room: int, held_bytes: int) -> Iterator[Answer]:
        """At least one page, and at most `room` explanations. Only the last page has a report."""
        query, log10_total = self.query, self.sum.total.log10_weight
        is_missing = log10_total is None and self.options.needs_total
        if log10_total == -math.inf or is_missing or self.sum.is_called_off:
            yield self._empty(self.sum.total.status)
            return
        limits = self.budget.left_watching(self.sum.watch, held_bytes)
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
                size = min(max(size, int(before * _PAGE_GROWTH)), self.page_size)
        yield self._last_page(chunk, before, room, search.report())

    def _front(self, asked: Query, costs: Costs) -> Answer:
        encoding = self.query.encoding
        literals = encoding.literals([v for v, _ in costs], [state for _, state in costs])
        by_literal = encoding.by_literal(literals, list(costs.values()))
        front = pareto_front(self.query.formula, asked, by_literal)
        report = front.report
        outcome: dict[str, Any] = {
            "status": report.status,
            "log10_bound": finite(report.log10_bound),
        }
        if len(front.chunk):
            outcome["costs"] = front.costs
            outcome["on_front"] = None if report.status == "complete" else front.on_front
        chunk = front.chunk if len(front.chunk) else self._no_rows()
        return self._page(chunk, 0, proved=report.proved, report=report, **outcome)

    def _page(self, chunk: Chunk, before: int, **outcome: Any) -> Answer:
        return Answer(
            self.query,
            chunk.rows.astype(self.query.encoding.state_type),
            chunk.log10_weights,
            log10_evidence=self.sum.total.log10_weight,
            first_rank=before + 1,
            **outcome,
        )

    def _empty(self, status: Status) -> Answer:
        return self._page(self._no_rows(), 0, status=status)

    def _no_rows(self) -> Chunk:
        return Chunk(np.zeros((0, self.columns), np.int32), np.zeros(0))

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
        if answer.log10_evidence == -math.inf:  # the search may have stopped before it knew
            answer = replace(answer, status="complete", log10_bound=None)
        if answer.status == "complete" and not answer.last_rank:
            from bn2wme._search.follow_ups.conflict import classify_empty

            answer = classify_empty(answer, self.budget)
        status = self.sum.total.status
        if status != "complete":
            answer = replace(answer, sum_status=status)
        missed = status == "interrupted" or (status != "complete" and self.options.posterior)
        if missed and answer.status != "impossible_evidence":
            answer = answer.stopped(status)
        if answer.log10_bound is None:
            return answer
        return replace(answer, log10_bound=min(answer.log10_bound, self._log10_most(answer)))

    def _log10_most(self, answer: Answer) -> float:
        """No joint is above P(evidence)."""
        if answer.log10_evidence is not None:
            return answer.log10_evidence + log10_barren_factors(self.query)[1]
        return math.inf if answer.log10_evidence_bounds is None else answer.log10_evidence_bounds[1]
