"""The Pareto front of weight against one cost, by whichever of two methods finishes first.

The Pareto semiring is quick on a formula that falls into components, but it has nothing to show
before it ends and cannot sum variables out. The two-phase method has neither fault, but may rank
very many models. They take turns under growing allowances, which are counted in work and not in
time so that the outcome repeats.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from wme_engine._archive import LOG10_TIE
from wme_engine._errors import FormulaError
from wme_engine._formula import Formula, parts_of
from wme_engine._limits import Limits, Report
from wme_engine._query import Query
from wme_engine._search import Chunk
from wme_engine._tally import Tally, WholeCosts, tally
from wme_engine._two_phase import TwoPhase

if TYPE_CHECKING:
    from numpy.typing import NDArray

_FIRST_ALLOWANCE = 30_000_000  # a few hundredths of a second
_GROWTH = 4
_TWO_PHASE_SHARE = 4  # times the semiring's allowance, since only this method survives a stop


@dataclass(frozen=True, eq=False)
class Front:
    """Models of which none beats another in both weight and cost, heaviest first.

    Attributes:
        chunk, costs: The models, and the cost of each.
        on_front: Which of them no model at all beats. After a stop, the others may not belong.
        report: `proved` counts the first points whose rank is final, and no point that is missing
            weighs more than `log10_bound`.
    """

    chunk: Chunk
    costs: NDArray[np.float64]
    on_front: NDArray[np.bool_]
    report: Report


def pareto_front(formula: Formula, query: Query, costs: NDArray[np.float64]) -> Front:
    """A model for each point of the front, as far as the query's `k`, threshold and limits allow.

    `costs` has a row for each variable, with the costs of its positive and its negative literal.
    With `sum_hidden`, only shown variables may have costs.
    """
    shown = parts_of(formula).shown if query.shown is None else query.shown
    query = replace(query, shown=shown, sum_hidden=query.sum_hidden and shown is not None)
    if query.sum_hidden and shown is not None and costs[~shown].any():
        raise FormulaError("a variable that is summed out cannot have a cost")
    if query.limits.monitor is not None:
        query = replace(query, limits=replace(query.limits, monitor=_latched(query.limits.monitor)))
    start, found = time.monotonic(), None
    if not query.sum_hidden:  # a small formula ends here, before the other method is set up
        found = _by_semiring(formula, query, costs, query.limits, _FIRST_ALLOWANCE)
        if _ends_within(found, _FIRST_ALLOWANCE):
            return _from_tally(found, query)

    whole = WholeCosts.of(costs)
    cheaper = whole.log10_weights.max(axis=1, keepdims=True)
    extra = cheaper - whole.log10_weights
    unit = max(int(np.gcd.reduce(extra.astype(np.int64), axis=None)), 1)
    search = TwoPhase(formula, query, extra / unit, start)
    steps, allowance = search.steps(), _FIRST_ALLOWANCE
    while True:
        until = search.work + _TWO_PHASE_SHARE * allowance
        if not any(search.work > until for _ in steps):
            break
        allowance *= _GROWTH
        if found is not None and found.report.status != "memory_limit":
            found = _by_semiring(formula, query, costs, search.limits(), allowance)
            if _ends_within(found, allowance):
                return _from_tally(found, query)

    points = search.archive.wanted()
    rows = np.array([point.row for point in points], np.int32)
    rows = _as_asked(formula, query, rows.reshape(len(points), search.columns.sum()))
    proved, log10_bound = search.archive.final_ranks()
    on_front = search.archive.on_front()
    if search.report.status == "complete":
        proved, log10_bound, on_front[:] = len(points), -math.inf, True
    log10_weights = np.array([point.log10_weight for point in points])
    report = replace(
        search.report,
        models=len(points),
        proved=proved,
        log10_best=float(log10_weights.max(initial=-math.inf)),
        log10_bound=log10_bound,
        work=search.work,
        seconds=search.seconds(),
    )
    own_costs = whole.costs(cheaper.sum() - unit * np.array([point.cost for point in points]))
    return Front(Chunk(rows, log10_weights), own_costs, on_front, report)


def _latched(monitor: Callable[[Report], bool]) -> Callable[[Report], bool]:
    """A monitor that asks to stop once, in either method, stops every later call too."""
    stopped = False

    def ask(report: Report) -> bool:
        nonlocal stopped
        stopped = stopped or monitor(report)
        return stopped

    return ask


def _by_semiring(
    formula: Formula, query: Query, costs: NDArray[np.float64], limits: Limits, allowance: int
) -> Tally:
    def give_up(report: Report) -> bool:
        return bool(limits.monitor and limits.monitor(report)) or report.work > allowance

    brief = replace(limits, monitor=give_up)
    asked = Query(query.assumptions, shown=query.shown, rows=query.rows, limits=brief)
    return tally(formula, asked, "pareto", [costs])


def _ends_within(found: Tally, allowance: int) -> bool:
    """A run that overshoots is dropped, since the monitor might as well have stopped it."""
    return found.report.status == "complete" and found.report.work <= allowance


def _from_tally(found: Tally, query: Query) -> Front:
    """Cutting the whole front is enough, as only a heavier model can dominate one."""
    count = int((found.log10_weights >= query.log10_threshold - LOG10_TIE).sum())
    count = count if query.k is None else min(count, query.k)
    return Front(
        Chunk(found.rows[:count], found.log10_weights[:count]),
        found.costs.ravel()[:count],
        np.ones(count, np.bool_),
        replace(found.report, models=count, proved=count, log10_bound=-math.inf),
    )


def _as_asked(formula: Formula, query: Query, rows: NDArray[np.int32]) -> NDArray[np.int32]:
    """Rows of literals with only the shown columns, and as states if the query asks for those."""
    shown = np.ones(formula.variables, np.bool_) if query.shown is None else query.shown
    rows = rows if query.sum_hidden else rows[:, shown]
    if query.rows == "literals":
        return rows
    domains = parts_of(formula).blocks.domains
    variables = np.abs(domains.items) - 1
    kept = shown[variables]
    states = np.arange(len(variables)) - domains.starts[:-1].repeat(np.diff(domains.starts))
    holds = rows[:, (shown.cumsum() - 1)[variables[kept]]] == domains.items[kept]
    chosen: NDArray[np.int32] = states[kept][holds.nonzero()[1]].astype(np.int32)
    return chosen.reshape(len(rows), int(kept[domains.starts[:-1]].sum()))
