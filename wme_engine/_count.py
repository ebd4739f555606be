"""A formula's value in a semiring: whether it has models, how many, their total or best weight.

>>> count(Formula([[1, 2], [3]])).value
3
"""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from wme_engine._arguments import checked_formula, checked_limits, checked_number
from wme_engine._enumeration import Enumeration, Outcome
from wme_engine._errors import FormulaError
from wme_engine._footprint import NO_ROOM, VARIABLE_BYTES, beside, fits, reduced
from wme_engine._formula import Formula, parts_of
from wme_engine._limits import Limits, Report
from wme_engine._load import Path, load_objective
from wme_engine._pareto import pareto_front
from wme_engine._parts import Lists
from wme_engine._query import Query
from wme_engine._soft import (
    Objective,
    SoftFormula,
    own_variables,
    projection,
    ranks_by_cost,
    relax,
    widened,
)
from wme_engine._tally import WholeCosts, tally

if TYPE_CHECKING:
    from numpy.typing import NDArray

SEMIRINGS = ("boolean", "count", "sum-product", "max-product", "min-plus", "pareto")

# Weighted sums of two objectives are not whole, so they need digits to spare beyond this total.
_MOST_RANKED_WEIGHT = 1e9

# A key is a literal or a tuple of literals. Keys are invariant, so a union would refuse most dicts.
Weights = Path | Mapping[Any, float]


@dataclass(frozen=True, eq=False)
class Count:
    """A value in a semiring.

    Attributes:
        semiring: The one that was used.
        status: `complete`, `unsatisfiable`, `time_limit` or `memory_limit`.
        value: None after a stop at a limit. Otherwise a bool for `boolean`, an int for `count`, a
            log10 weight for `sum-product` and `max-product`, a cost for `min-plus`, a tuple of
            those for several weightings, and a list of tuples of costs for `pareto`.
        models: Rows of literals: a best one for each weighting of `max-product` and `min-plus`,
            and one for each point of `pareto`. Otherwise none.
        stats: Counts of decisions and conflicts, for the last search that ran.
        partial_front: After a stop in `pareto` with two objectives, the points found, which then
            have the `models`. None of them dominates another.
        on_front: For each of those, whether it is proved to be on the front.
    """

    semiring: str
    status: Outcome
    value: Any  # its type depends on the semiring
    models: NDArray[np.int32] = field(repr=False)
    stats: Report = field(repr=False)
    partial_front: tuple[tuple[float, ...], ...] = field(default=(), repr=False)
    on_front: tuple[bool, ...] = field(default=(), repr=False)


def count(
    formula: Formula,
    semiring: str | None = None,
    *,
    weights: Weights | Sequence[Weights] | None = None,
    show: Iterable[int] | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
) -> Count:
    """Add up a formula's models in a semiring. Models of weight 0 do not count.

    Args:
        formula: What to evaluate.
        semiring: `boolean`, `count`, `sum-product`, `max-product`, `min-plus` or `pareto`.
            Default: `min-plus` for MaxSAT, `sum-product` if there are weights, or else `count`.
        weights: A weights file or a mapping, or a list of them for a vector of values. A key is a
            literal, whose value applies when it holds, or a tuple of literals, whose value applies
            when that clause is broken. For `min-plus` and `pareto` the values are costs.
            They replace the formula's own weights, except that those remain the first weighting
            in `pareto` and in MaxSAT. As costs, the formula's own are minus their log10.
        show: Variables to project onto, in place of the formula's own projection.
        time_limit: Seconds.
        memory_limit: Bytes. Default: half the memory, at most 4 GiB.
    """
    if weights is None:
        weights = []
    elif isinstance(weights, str) or not isinstance(weights, Sequence):
        weights = [weights]
    limits = checked_limits(time_limit, memory_limit)
    return evaluate(checked_formula(formula, show), semiring, weights, limits)


def evaluate(
    formula: Formula,
    semiring: str | None,
    weights: Sequence[Weights],
    limits: Limits,
    *,
    encoding: str | None = None,
) -> Count:
    """`count`, under limits that may have a monitor. `encoding` is that of weights files."""
    parts, maxsat = parts_of(formula), ranks_by_cost(formula)
    has_weights = maxsat or bool(parts.log10_weights.any() or parts.blocks.scopes)
    if semiring is None:
        semiring = "min-plus" if maxsat else "sum-product" if has_weights or weights else "count"
    if semiring not in SEMIRINGS:
        raise FormulaError(f"unknown semiring {semiring!r}; choose from {', '.join(SEMIRINGS)}")
    as_costs = semiring in ("min-plus", "pareto")
    whole_bytes, own = limits.bytes, own_variables(formula)
    limits = reduced(limits, len(weights) * VARIABLE_BYTES * formula.variables)
    if not fits(formula, limits):
        return Count(semiring, "memory_limit", None, np.zeros((0, 0), np.int32), NO_ROOM)
    objectives = [
        load_objective(each, own, encoding, whole_bytes, as_costs=as_costs)
        if isinstance(each, str | os.PathLike)
        else _objective(each, own, as_costs)
        for each in weights
    ]
    if semiring == "pareto":
        return _front(formula, objectives, limits, with_own=has_weights or not objectives)

    counts: list[Count] = []
    for objective in [None] * (maxsat or not objectives) + objectives:
        counts.append(_scalar(formula, semiring, objective, limits))
        if counts[-1].value is None:
            return counts[-1]
        if limits.seconds is not None:
            limits = replace(limits, seconds=limits.seconds - counts[-1].stats.seconds)
    if len(counts) == 1:
        return counts[0]
    return replace(
        counts[-1],
        status="complete" if any(each.status == "complete" for each in counts) else "unsatisfiable",
        value=tuple(each.value for each in counts),
        models=np.concatenate([each.models for each in counts]),
    )


def _scalar(formula: Formula, semiring: Any, objective: Objective | None, limits: Limits) -> Count:
    whole = None
    if objective is not None:
        formula, (values,) = _relaxed(formula, [objective])
        if semiring == "min-plus":
            whole = WholeCosts.of(values)
            values = whole.log10_weights
        formula = _with_weights(formula, values)
    if semiring in ("max-product", "min-plus"):
        best = Enumeration(formula, Query(k=1, strategy="decompose", limits=limits)).collect()
        if best.status not in ("complete", "unsatisfiable"):
            return Count(semiring, best.status, None, best.models[:0], best.stats)
        value = best.log10_weights.max(initial=-math.inf)
        if semiring == "min-plus":
            value = 0.0 - value if whole is None else whole.costs(value)
        return Count(semiring, best.status, float(value), best.models, best.stats)

    found = tally(formula, _query(formula, limits), semiring)
    values_by_name = {"boolean": found.count > 0, "count": found.count}
    has_model = found.log10_sum > -math.inf if semiring == "sum-product" else found.count > 0
    value = values_by_name.get(semiring, found.log10_sum)
    return _ended(semiring, found.report, has_model, value, found.rows)


def _front(formula: Formula, objectives: list[Objective], limits: Limits, with_own: bool) -> Count:
    formula, costs = _relaxed(formula, objectives)
    if len(costs) + with_own == 2 and (front := _two_objectives(formula, costs, limits)):
        return front
    found = tally(formula, _query(formula, limits), "pareto", costs)
    points = np.column_stack([0.0 - found.log10_weights, found.costs])[:, 0 if with_own else 1 :]
    rows = found.rows[:, : own_variables(formula)]
    return _ended("pareto", found.report, len(rows) > 0, list(map(tuple, points.tolist())), rows)


def _two_objectives(
    formula: Formula, costs: list[NDArray[np.float64]], limits: Limits
) -> Count | None:
    """The front by a search that survives a stop. None if the first objective is too large."""
    whole = WholeCosts.of(costs[0]) if len(costs) == 2 else None
    if whole is not None:
        formula = _with_weights(formula, whole.log10_weights)
    weights = parts_of(formula).log10_weights
    if np.abs(weights[np.isfinite(weights)]).sum() > _MOST_RANKED_WEIGHT:
        return None
    front = pareto_front(formula, replace(_query(formula, limits), strategy="auto"), costs[-1])
    firsts = front.chunk.log10_weights
    firsts = 0.0 - firsts if whole is None else whole.costs(firsts)
    points = list(zip(firsts.tolist(), front.costs.tolist(), strict=True))
    rows = front.chunk.rows[:, : own_variables(formula)]
    ended = _ended("pareto", front.report, bool(points), points, rows)
    if ended.value is not None:
        return ended
    return replace(ended, partial_front=tuple(points), on_front=tuple(front.on_front.tolist()))


def _ended(
    semiring: str, report: Report, has_model: bool, value: object, models: NDArray[np.int32]
) -> Count:
    if report.status != "complete":
        return Count(semiring, report.status, None, models, report)
    return Count(semiring, "complete" if has_model else "unsatisfiable", value, models, report)


def _query(formula: Formula, limits: Limits) -> Query:
    shown = projection(formula)
    everything = np.ones(formula.variables, np.bool_)
    limits = beside(formula, limits)
    return Query(shown=everything if shown is None else shown, strategy="decompose", limits=limits)


def _relaxed(
    formula: Formula, objectives: list[Objective]
) -> tuple[Formula, list[NDArray[np.float64]]]:
    """The formula with variables for all the objectives' clauses, and their values by literal."""
    parts, values = parts_of(formula), []
    for objective in objectives:
        parts, own_values = relax(parts, objective)
        values.append(own_values)
    relaxed = SoftFormula(parts, own_variables(formula), by_cost=False)
    return relaxed, [widened(each, relaxed.variables) for each in values]


def _with_weights(formula: Formula, log10_weights: NDArray[np.float64]) -> Formula:
    parts = replace(parts_of(formula), log10_weights=log10_weights)
    return SoftFormula(parts, own_variables(formula), by_cost=False)


def _objective(weights: Weights, variables: int, as_costs: bool) -> Objective:
    if not isinstance(weights, Mapping):
        raise FormulaError(f"weights must be paths or mappings like {{1: 0.6}}, not {weights!r}")
    # A literal's value applies when the clause of its negation is broken.
    clauses = parts_of(Formula(key if isinstance(key, tuple) else [key] for key in weights)).clauses
    if np.abs(clauses.items).max(initial=0) > variables:
        raise FormulaError(f"the weights name a variable beyond the formula's {variables}")
    signs = np.array([1 if isinstance(key, tuple) else -1 for key in weights], np.int32)
    values = np.array([checked_number(f"the value of {key}", x) for key, x in weights.items()])
    if not np.isfinite(values).all() or not (as_costs or (values >= 0).all()):
        raise FormulaError("costs must be finite, and weights must be finite and 0 or more")
    with np.errstate(divide="ignore"):
        return Objective(
            np.zeros((variables, 2)),
            Lists(clauses.starts, clauses.items * signs.repeat(np.diff(clauses.starts))),
            values if as_costs else np.log10(values),
        )
