"""Turns a search into public results: chunk by chunk, all at once, or only counted."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from wme_engine._errors import LimitError
from wme_engine._footprint import NO_ROOM, beside
from wme_engine._formula import Formula
from wme_engine._limits import Report, Status
from wme_engine._query import Query
from wme_engine._search import Chunk, Search
from wme_engine._soft import own_variables, projection, ranks_by_cost

if TYPE_CHECKING:
    from numpy.typing import NDArray

Outcome = Status | Literal["unsatisfiable", "running"]


@dataclass(frozen=True, eq=False)
class Result:
    """Models of a formula, and how the search for them stands.

    Attributes:
        models: A row of signed literals for each model, a column for each shown variable.
        log10_weights: The weight of each row.
        status: `complete`; `unsatisfiable` if there is no model of any weight above 0;
            `time_limit` or `memory_limit`; or `running` in a chunk that others follow.
        log10_bound: After a stop at a limit, no model left out weighs more. Otherwise None.
        proved: How many of the first rows are known to have their final rank.
        stats: The strategy, its bound, and counts of decisions and conflicts.
    """

    models: NDArray[np.int32]
    log10_weights: NDArray[np.float64]
    status: Outcome
    log10_bound: float | None
    proved: int
    stats: Report = field(repr=False)
    _by_cost: bool = field(repr=False)

    @property
    def costs(self) -> NDArray[np.int64] | None:
        """For MaxSAT, the exact cost of each row. Otherwise None."""
        return (-self.log10_weights).astype(np.int64) if self._by_cost else None

    def __len__(self) -> int:
        return len(self.log10_weights)


class Enumeration:
    """Runs a query, and gives its models through `chunks`, `collect` or `count_only`."""

    def __init__(self, formula: Formula, query: Query) -> None:
        self._formula, self._shown = formula, projection(formula)
        self._query = replace(query, limits=beside(formula, query.limits))
        own = own_variables(formula)
        self._width = own if self._shown is None else int(np.count_nonzero(self._shown))
        self.ranked = query.ordered or query.k is not None

    @cached_property
    def variables(self) -> NDArray[np.intp]:
        """The variable of each column."""
        if self._shown is None:
            return np.arange(1, self._width + 1)
        return np.flatnonzero(self._shown) + 1

    def chunks(self) -> Iterator[Result]:
        """Bounded chunks. The last, which may be empty, has the final status."""
        if (search := self._open(self._query, self._shown)) is None:
            yield self._without_models(NO_ROOM)
            return
        with search:
            size, before = search.chunk_size, 0
            while True:
                chunk = search.take(size)
                report = search.report()
                proved = max(0, report.proved - before) if self.ranked else 0
                if len(chunk) < size:
                    break
                yield self._result(chunk, report, "running", proved)
                before += size
        yield self._result(chunk, report, self._outcome(report), proved)

    def collect(self) -> Result:
        """Everything that fits the memory limit, best first."""
        if (search := self._open(self._query, self._shown)) is None:
            return self._without_models(NO_ROOM)
        limit = self._query.limits.bytes or 0
        row_bytes = 2 * (4 * self._width + 8) + 16  # joining and sorting each make a copy
        kept: list[Chunk] = []
        with search:
            size = search.chunk_size
            while True:
                report = search.report()
                room = (limit - report.peak_bytes) // row_bytes - report.models
                wanted = max(1, min(size, room))
                chunk = search.take(wanted)
                if outgrown := len(chunk) > max(0, room):
                    break
                kept.append(Chunk(self._columns(chunk), chunk.log10_weights))
                if len(chunk) < wanted:
                    break
            report = search.report()
        if outgrown:
            bound = float(chunk.log10_weights[0])
            if not self.ranked or report.status != "complete":
                bound = max(bound, report.log10_bound)
            report = replace(report, status="memory_limit", log10_bound=bound)
        everything = _sorted(kept, self._width)
        proved = min(report.proved, len(everything))
        if report.status != "complete" and not self.ranked:
            proved = int(np.count_nonzero(everything.log10_weights >= report.log10_bound))
        return self._result(everything, report, self._outcome(report), proved)

    def count_only(self) -> tuple[int, Result]:
        """How many models there are, and a result without them."""
        if (search := self._open(self._query, self._shown)) is None:
            return 0, self._without_models(NO_ROOM)
        with search:
            count, report = search.skip_all(), search.report()
        return count, self._without_models(report)

    def _open(self, query: Query, shown: NDArray[np.bool_] | None) -> Search | None:
        """The search, or None if the memory limit leaves no room to begin it."""
        if not query.limits.bytes:
            return None
        # Variables that stand for broken clauses are determined, and so cheaper to drop afterwards.
        shown = np.ones(self._formula.variables, np.bool_) if shown is None else shown
        try:
            return Search(self._formula, replace(query, shown=shown))
        except LimitError:
            return None

    def _without_models(self, report: Report) -> Result:
        return self._result(_sorted([], self._width), report, self._outcome(report), 0)

    def _columns(self, chunk: Chunk) -> NDArray[np.int32]:
        return np.ascontiguousarray(chunk.rows[:, : self._width])

    def _result(self, chunk: Chunk, report: Report, status: Outcome, proved: int) -> Result:
        stopped = status == report.status != "complete"
        by_cost = ranks_by_cost(self._formula)
        bound = report.log10_bound if stopped else None
        return Result(
            self._columns(chunk), chunk.log10_weights, status, bound, proved, report, by_cost
        )

    def _outcome(self, report: Report) -> Outcome:
        if report.models or report.status != "complete":
            return report.status
        if self._query.log10_threshold == -math.inf or self._has_no_model(report.seconds):
            return "unsatisfiable"
        return "complete"

    def _has_no_model(self, seconds_used: float) -> bool:
        """Whether that can be proved within what is left of the limits."""
        limits = self._query.limits
        if limits.seconds is not None:
            limits = replace(limits, seconds=max(0, limits.seconds - seconds_used))
        search = self._open(Query(ordered=False, strategy="ncb", limits=limits), None)
        if search is None:
            return False
        with search:
            return not search.take(1) and search.report().status == "complete"


def _sorted(chunks: list[Chunk], columns: int) -> Chunk:
    """Joins chunks, and empties the list so that their memory is free for the sort."""
    rows = np.concatenate([np.zeros((0, columns), np.int32), *(chunk.rows for chunk in chunks)])
    weights = np.concatenate([np.zeros(0), *(chunk.log10_weights for chunk in chunks)])
    chunks.clear()
    order = np.argsort(-weights, kind="stable")
    return Chunk(rows[order], weights[order])
