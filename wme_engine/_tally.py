"""Calls `wme_count`, which evaluates a formula in a semiring by splitting it into components.

A `Tally` is its raw result. The public `count` and `pareto_front` are built on it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np

from wme_engine._errors import FormulaError
from wme_engine._formula import Formula, assemble, parts_of
from wme_engine._limits import Report
from wme_engine._native import Pins, check, copied, ffi, handle_of, lib, raise_pending, read_report
from wme_engine._parts import Blocks, Parts
from wme_engine._query import Query, native_query

if TYPE_CHECKING:
    from numpy.typing import NDArray

_SEMIRINGS = {
    "boolean": lib.WME_BOOLEAN,
    "count": lib.WME_COUNTING,
    "sum-product": lib.WME_SUM_PRODUCT,
    "pareto": lib.WME_PARETO,
}
_EXACT_TOTAL = 10**15  # below 2 ** 50, up to which the engine's costs are exact


@dataclass(frozen=True, eq=False)
class Tally:
    """The fields of the semiring that was asked for; none unless the report says `complete`."""

    report: Report
    count: int = 0
    log10_sum: float = -math.inf
    rows: NDArray[np.int32] = field(default_factory=lambda: np.zeros((0, 0), np.int32))
    log10_weights: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))
    costs: NDArray[np.float64] = field(default_factory=lambda: np.zeros((0, 0)))


@dataclass(frozen=True, eq=False)
class WholeCosts:
    """Costs by literal as whole log10 weights, which the engine adds exactly.

    The unit is the largest power of ten that makes all costs whole or, failing that, the smallest
    that keeps their total within 15 digits.
    """

    log10_weights: NDArray[np.float64]
    decimals: int

    @classmethod
    def of(cls, costs: NDArray[np.float64]) -> WholeCosts:
        with np.errstate(over="ignore"):
            total = float(np.abs(costs).sum())
        if not (total == 0 or 1e-200 < total < 1e200):
            raise FormulaError("costs must be finite, and add up to between 1e-200 and 1e200")
        most = math.floor(math.log10(_EXACT_TOTAL / total)) if total else 0
        for decimals in range(min(0, most), most + 1):
            whole = cls(-np.rint(costs * 10.0**decimals), decimals)
            if np.array_equal(whole.costs(whole.log10_weights), costs):
                break
        return whole

    def costs(self, log10_weights: NDArray[np.float64]) -> NDArray[np.float64]:
        """Back to the caller's unit."""
        if self.decimals < 0:
            return 0.0 - log10_weights * 10.0**-self.decimals
        return 0.0 - log10_weights / 10.0**self.decimals


def tally(
    formula: Formula,
    query: Query,
    semiring: Literal["boolean", "count", "sum-product", "pareto"],
    costs: Sequence[NDArray[np.float64]] = (),
) -> Tally:
    """Evaluate under the query's assumptions, projection and limits.

    For `pareto`, each of `costs` is shaped like the formula's weights. The result has a row for
    each point at which no model is as heavy and as cheap in every cost, and better in one; the
    heaviest comes first.
    """
    parts, pins = parts_of(formula), Pins()
    wholes = [WholeCosts.of(each) for each in costs]
    domains = Blocks(parts.blocks.domains)
    objectives = [
        pins.keep(handle_of(assemble(Parts(whole.log10_weights, parts.irrelevant, blocks=domains))))
        for whole in wholes
    ]
    report, out = ffi.new("wme_report *"), ffi.new("wme_tally **")
    status = lib.wme_count(
        handle_of(formula),
        native_query(pins, formula, query),
        _SEMIRINGS[semiring],
        objectives,
        len(objectives),
        report,
        out,
    )
    with ffi.gc(out[0], lib.wme_tally_free) as found:
        raise_pending()
        if status == lib.WME_INVALID:
            check(status)
        if status != lib.WME_OK:
            return Tally(read_report(report))
        digits = copied(found.digits, (found.digit_count,), np.uint32)
        points = copied(found.log10_weights, (found.points, 1 + len(wholes)), np.float64)
        for column, whole in enumerate(wholes, 1):
            points[:, column] = whole.costs(points[:, column])
        return Tally(
            read_report(report),
            int.from_bytes(digits.astype("<u4").tobytes(), "little"),
            found.log10_sum,
            copied(found.rows, (found.points, found.columns), np.int32),
            points[:, 0],
            points[:, 1:],
        )
