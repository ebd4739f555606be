"""Finds the Pareto front of weight against one cost by the two-phase method of Ulungu and Teghem.

The first phase maximises weighted sums of the two objectives, which gives the points on the convex
hull. The second ranks models by the sum that makes two neighbours on the hull equal, which gives
the points between them. Each sum is an ordinary search of the engine, with the costs as literal
weights, so hidden variables may be summed out and a stop keeps what was found.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from wme_engine._archive import Archive, Gap, Point
from wme_engine._errors import LimitError
from wme_engine._footprint import NO_ROOM
from wme_engine._formula import Formula, assemble, parts_of
from wme_engine._limits import Limits, Report, default_memory
from wme_engine._noisy import expanded_cells, support
from wme_engine._parts import Lists
from wme_engine._query import Query
from wme_engine._search import Chunk, Search

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Any slope gives valid proofs, so slopes are capped. The product with the cost of a point stays
# small enough to be taken off a sum without loss, and that with all costs stays within range.
_MOST_POINT_PENALTY, _MOST_PENALTY = 1e5, 1e12
_STEP_WORK = 500_000  # what a step takes outside the engine, on the clock of `Report.work`
# A brief search gets this share of a time limit, so that one hard sum leaves time for other points.
_BRIEF_SHARE = 0.2
_MOST_NOISY_CELLS = 1 << 22  # the engine writes these out in a fraction of a second
_LARGEST_LOT = 256  # models ranked between two looks at the gaps


class _Stopped(Exception):
    """A limit was reached, and `TwoPhase.report` says which."""


class TwoPhase:
    """A search that advances by `steps`. The literals' `costs` are whole numbers from 0.

    The time limit runs from `start`, on the clock of `time.monotonic`.
    """

    def __init__(
        self, formula: Formula, query: Query, costs: NDArray[np.float64], start: float
    ) -> None:
        self.archive = Archive(query.k, query.log10_threshold)
        self.report = replace(NO_ROOM, status="complete")  # of the latest search
        self.work = 0
        self._formula, self._parts, self._costs = formula, parts_of(formula), costs
        self._start, self._held_bytes = start, 0
        self._everything = np.ones(formula.variables, np.bool_)
        self._priced = _whole_domains(formula, np.asarray(costs.any(axis=1)))
        summed = query.sum_hidden and query.shown is not None
        self.columns = query.shown if summed and query.shown is not None else self._everything
        self._query = Query(
            query.assumptions,
            k=1,
            shown=self.columns,
            sum_hidden=summed,
            strategy=query.strategy,
            limits=query.limits,
        )

    def seconds(self) -> float:
        """The time since the start."""
        return time.monotonic() - self._start

    def limits(self) -> Limits:
        """What is left for the next call of the engine."""
        limits = self._query.limits
        return replace(
            limits,
            seconds=None if limits.seconds is None else max(limits.seconds - self.seconds(), 0),
            bytes=max((limits.bytes or default_memory()) - self._held_bytes, 1),
            monitor=self._is_interrupted,
        )

    def steps(self) -> Iterator[None]:
        """Pauses after each call of the engine, and ends at a limit or with the whole front."""
        try:
            archive, solved = self.archive, {0.0}
            self._maximise(0, brief=archive.k != 1)
            if not archive.wanted() and not archive.has_heaviest():
                self._maximise(0)
            if not archive.wanted():
                return
            yield
            self._minimise_cost()
            while (gaps := self._open_gaps()) or not archive.has_heaviest():
                yield
                if (slope := next((s for s in gaps if s not in solved), None)) is not None:
                    solved.add(slope)
                    self._maximise(slope, brief=True)
                elif not archive.has_heaviest():
                    self._maximise(0)
                else:
                    yield from self._rank(next(iter(gaps)))
        except _Stopped:
            return

    def _open_gaps(self) -> dict[float, list[Gap]]:
        """The gaps that may hold a point, by the slope at which to look for it."""
        archive, found = self.archive, dict[float, list[Gap]]()
        gaps, total = archive.gaps(), max(float(self._costs.sum()), 1)
        for gap, empty, slope in zip(gaps, archive.are_empty(gaps), archive.slopes(), strict=False):
            if not empty:
                capped = min(slope, _MOST_POINT_PENALTY / (gap.cost + 1), _MOST_PENALTY / total)
                found.setdefault(capped, []).append(gap)
        return found

    def _maximise(self, slope: float, *, brief: bool = False) -> None:
        best, log10_ceiling = self._best(self._penalised(slope), self._query, brief=brief)
        self._keep(best, slope)
        if not slope and self.report.proved:  # as it was kept, which may differ in the last digits
            log10_ceiling = self.archive.points[0].log10_weight
        self.archive.lower_ceiling(slope, log10_ceiling)
        self._check()

    def _minimise_cost(self) -> None:
        """Only the zeros of the weights bear on which cost is the least."""
        parts = self._parts
        possible, implied = support(parts.blocks)
        clauses = Lists.of(implied) if implied else parts.clauses  # noisy tables rule out others
        weights = np.where(parts.log10_weights == -math.inf, -math.inf, 0.0 - self._costs)
        formula = assemble(replace(parts, log10_weights=weights, clauses=clauses, blocks=possible))
        query = replace(self._query, shown=self._everything, sum_hidden=False)
        best, _ = self._best(formula, query)
        self._check()
        self.archive.least_cost = float(self._costs_of(best.rows, self._everything)[0])
        self._extend(best.rows[0, self._priced], brief=True)
        if self.archive.points[-1].cost > self.archive.least_cost:
            self._extend(best.rows[0, self._priced])

    def _rank(self, slope: float) -> Iterator[None]:
        """List models until the gaps at this slope are closed.

        Without sums, only the best model for each assignment of the priced variables is listed,
        unless such a projection would take large noisy-MAX tables written out.
        """
        projected = (
            not self._query.sum_hidden and expanded_cells(self._parts.blocks) <= _MOST_NOISY_CELLS
        )
        shown = self._priced if projected else self.columns
        floor = min(gap.corner(slope) for gap in self._open_gaps()[slope])
        query = replace(self._query, k=None, log10_threshold=floor, shown=shown)
        with self._open(self._penalised(slope), query) as search:
            lot, work_before = 1, 0
            while slope in self._open_gaps():
                chunk, report = search.take(lot), search.report()
                self._record(report, work_before)
                self._held_bytes, work_before = report.peak_bytes, report.work
                if not projected:
                    self._keep(chunk, slope)
                self._check()
                if projected:
                    self._extend_promising(chunk, slope)
                if len(chunk) < lot:
                    self.archive.lower_ceiling(slope, floor)
                    break
                self.archive.lower_ceiling(slope, float(chunk.log10_weights[-1]))
                lot = min(2 * lot, _LARGEST_LOT)
                yield
        self._held_bytes = 0

    def _extend_promising(self, chunk: Chunk, slope: float) -> None:
        costs = self._costs_of(chunk.rows, self._priced)
        log10_weights = chunk.log10_weights + slope * costs
        for at in np.flatnonzero(self.archive.undominated(log10_weights, costs)).tolist():
            self._extend(chunk.rows[at])

    def _extend(self, literals: NDArray[np.int32], *, brief: bool = False) -> None:
        """Keep the heaviest model that has these literals."""
        assumptions = np.concatenate([np.asarray(self._query.assumptions, np.int32), literals])
        best, _ = self._best(
            self._formula, replace(self._query, assumptions=assumptions), brief=brief
        )
        self._keep(best, 0)
        self._check()

    def _keep(self, chunk: Chunk, slope: float) -> None:
        costs = self._costs_of(chunk.rows, self.columns)
        log10_weights = chunk.log10_weights + slope * costs
        for at in np.flatnonzero(self.archive.undominated(log10_weights, costs)).tolist():
            row, log10_weight = chunk.rows[at].copy(), float(log10_weights[at])
            if not self._parts.blocks.scopes and not self._query.sum_hidden:
                # Weights that stand for whole costs must come out whole.
                log10_weight = math.fsum(np.where(row > 0, *self._parts.log10_weights.T))
            self.archive.add(Point(log10_weight, float(costs[at]), row))

    def _costs_of(self, rows: NDArray[np.int32], shown: NDArray[np.bool_]) -> NDArray[np.float64]:
        priced = rows[:, self._priced[shown]]
        costs = self._costs[self._priced]
        return np.asarray(np.where(priced > 0, costs[:, 0], costs[:, 1]).sum(axis=1))

    def _penalised(self, slope: float) -> Formula:
        if not slope:
            return self._formula
        weights = self._parts.log10_weights - slope * self._costs
        return assemble(replace(self._parts, log10_weights=weights))

    def _best(self, formula: Formula, query: Query, *, brief: bool = False) -> tuple[Chunk, float]:
        """The heaviest model found, if any, and the most that any model weighs."""
        seconds = query.limits.seconds
        with self._open(
            formula, query, _BRIEF_SHARE * seconds if brief and seconds else None
        ) as search:
            best = search.take(1)
        report, log10_ceiling = search.report(), float(best.log10_weights.max(initial=-math.inf))
        if not report.proved and report.status != "complete":
            log10_ceiling = max(log10_ceiling, report.log10_bound)
        has_time = brief and report.status == "time_limit" and self.limits().seconds != 0
        self._record(replace(report, status="complete") if report.proved or has_time else report, 0)
        return best, log10_ceiling

    def _open(self, formula: Formula, query: Query, most_seconds: float | None = None) -> Search:
        self._check_limits()
        limits, began = self.limits(), self.seconds()
        if most_seconds is not None and limits.seconds is not None:
            limits = replace(limits, seconds=min(limits.seconds, most_seconds))
        try:
            return Search(formula, replace(query, limits=limits))
        except LimitError:
            self._check_limits()
            late = most_seconds is not None and self.seconds() - began >= most_seconds
            self.report = replace(self.report, status="time_limit" if late else "memory_limit")
            raise _Stopped from None

    def _record(self, report: Report, work_before: int) -> None:
        self.report = report
        self.work += report.work - work_before + _STEP_WORK

    def _check(self) -> None:
        if self.report.status != "complete":
            raise _Stopped

    def _check_limits(self) -> None:
        """A short search ends before the engine looks at the monitor or the time."""
        if self._is_interrupted(self.report):
            self.report = replace(self.report, status="interrupted")
        elif self.limits().seconds == 0:
            self.report = replace(self.report, status="time_limit")
        self._check()

    def _is_interrupted(self, report: Report) -> bool:
        """Ask the caller's monitor, which is told of the front and not of the weighted sums."""
        monitor, points = self._query.limits.monitor, self.archive.points
        if monitor is None:
            return False
        best = points[0].log10_weight if points else -math.inf
        return monitor(replace(report, models=len(points), log10_best=best, log10_bound=math.inf))


def _whole_domains(formula: Formula, marked: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The marked variables and all others of their domains, as a projection needs."""
    domains, whole = parts_of(formula).blocks.domains, marked.copy()
    if domains:
        variables = np.abs(domains.items) - 1
        touched = np.logical_or.reduceat(marked[variables], domains.starts[:-1])
        whole[variables] = touched.repeat(np.diff(domains.starts))
    return whole
