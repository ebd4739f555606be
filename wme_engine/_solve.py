"""Every model of a formula, the k heaviest, or all above a threshold.

>>> formula = Formula([[1, 2]], weights={1: 0.6, -1: 0.4, 2: 0.2, -2: 0.8})
>>> solve(formula, k=2).models.tolist()
[[1, -2], [1, 2]]
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, TypedDict

from wme_engine._arguments import checked_formula, checked_limits, checked_number
from wme_engine._enumeration import Enumeration, Result
from wme_engine._errors import FormulaError
from wme_engine._formula import Formula
from wme_engine._query import STRATEGIES, Query

if TYPE_CHECKING:
    from typing_extensions import Unpack


class SolveOptions(TypedDict, total=False):
    """The keyword options of `solve` and `stream`, as a type for a dictionary of them."""

    threshold: float | None
    log10_threshold: float | None
    show: Iterable[int] | None
    strategy: str
    time_limit: float | None
    memory_limit: int | None
    weight_pruning: bool
    relevant_priority: bool
    residual_backtracking: bool


def solve(formula: Formula, k: int | None = None, **options: Unpack[SolveOptions]) -> Result:
    """The models of a formula, best first. Those of weight 0 are left out.

    Args:
        formula: What to solve.
        k: At most this many models.
        threshold: Only models of at least this weight.
        log10_threshold: The same as a logarithm, for weights beyond a float's range.
        show: Variables to project onto, in place of the formula's own projection. A projected
            model appears once, with the weight of its best extension.
        strategy: `auto`, `best-first`, `ncb`, `cb` or `decompose`. All give the same weights.
        time_limit: Seconds, after which the result has what was found.
        memory_limit: Bytes for the search and the result. Default: half the memory, at most 4 GiB.
        weight_pruning, relevant_priority, residual_backtracking: False switches that technique
            off in `ncb` and `cb`.
    """
    return _enumeration(formula, k, **options).collect()


def stream(
    formula: Formula, k: int | None = None, **options: Unpack[SolveOptions]
) -> Iterator[Result]:
    """The same models as `solve`, which takes the same arguments, in chunks of bounded size.

    Without `k` they come in no particular order, and memory does not grow with their number. The
    last chunk, which may be empty, has the final status; the others have `running`.
    """
    return _enumeration(formula, k, **options).chunks()


def _enumeration(
    formula: Formula,
    k: int | None,
    *,
    threshold: float | None = None,
    log10_threshold: float | None = None,
    show: Iterable[int] | None = None,
    strategy: str = "auto",
    time_limit: float | None = None,
    memory_limit: int | None = None,
    weight_pruning: bool = True,
    relevant_priority: bool = True,
    residual_backtracking: bool = True,
) -> Enumeration:
    if k is not None and (isinstance(k, bool) or not isinstance(k, numbers.Integral) or k < 1):
        raise FormulaError(f"k is {k!r}, but must be a whole number from 1, or None for all")
    if strategy not in STRATEGIES:
        raise FormulaError(f"strategy is {strategy!r}, but must be one of {', '.join(STRATEGIES)}")
    query = Query(
        k=None if k is None else int(k),
        log10_threshold=_log10_threshold(threshold, log10_threshold),
        ordered=k is not None,
        strategy=strategy,
        weight_pruning=weight_pruning,
        relevant_priority=relevant_priority,
        residual_backtracking=residual_backtracking,
        limits=checked_limits(time_limit, memory_limit),
    )
    return Enumeration(checked_formula(formula, show), query)


def _log10_threshold(threshold: float | None, log10_threshold: float | None) -> float:
    if log10_threshold is not None:
        if threshold is not None:
            raise FormulaError("give threshold or log10_threshold, not both")
        return checked_number("log10_threshold", log10_threshold)
    if threshold is None or checked_number("threshold", threshold) == 0:
        return -math.inf
    if threshold < 0:
        raise FormulaError(f"threshold is {threshold!r}; for a logarithm, use log10_threshold")
    return math.log10(threshold)
