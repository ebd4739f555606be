"""Sums the weights of all models by variable elimination, and estimates the cost of doing so."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from wme_engine._formula import Formula
from wme_engine._limits import Limits, Status
from wme_engine._native import STATUSES, Pins, check, ffi, handle_of, lib, raise_pending
from wme_engine._query import Query, native_query

if TYPE_CHECKING:
    pass


@dataclass(frozen=True)
class Total:
    """The sum of all weights: -inf without a model, None if stopped or found unaffordable."""

    status: Status
    log10_weight: float | None


def total(formula: Formula, query: Query, *, insist: bool) -> Total:
    """Sum under the query's assumptions and limits. Unless `insist`, give up after seconds."""
    pins, out = Pins(), ffi.new("double *")
    status = lib.wme_total(handle_of(formula), native_query(pins, formula, query), insist, out)
    raise_pending()
    if status == lib.WME_INVALID:
        check(status)
    return Total(STATUSES.get(status, "complete"), out[0] if status == lib.WME_OK else None)


def total_bounds(formula: Formula, query: Query) -> tuple[float, float]:
    """Guaranteed bounds on that sum as log10, the lower first. They take a second or two.

    A limit only leaves them looser, and possibly infinite.
    """
    pins, out = Pins(), ffi.new("double[2]")
    status = lib.wme_total_bounds(handle_of(formula), native_query(pins, formula, query), out)
    raise_pending()
    if status == lib.WME_INVALID:
        check(status)
    return out[0], out[1]


def width(formula: Formula) -> tuple[int, float]:
    """The width and the table cells of exact elimination, along the best order found quickly."""
    pins, found, cells = Pins(), ffi.new("int32_t *"), ffi.new("double *")
    limits = ffi.new("wme_limits *", pins.limits(Limits()))
    check(lib.wme_width(handle_of(formula), limits, found, cells))
    return found[0], cells[0]
