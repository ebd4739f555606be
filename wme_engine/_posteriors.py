"""Each state's share of the total weight, for many domains and many cases in one call."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from wme_engine._formula import Formula, parts_of
from wme_engine._native import Pins, check, ffi, handle_of, lib, writable
from wme_engine._parts import Lists
from wme_engine._query import Query, native_query

if TYPE_CHECKING:
    from numpy.typing import NDArray

_ONE_CASE = Lists(np.zeros(2, np.int64))


@dataclass(frozen=True, eq=False)
class Posteriors:
    """An entry or a row for each case. What a limit has left unknown is NaN.

    Attributes:
        status: An index into `CASE_STATUSES`.
        log10_total: The total weight. It is -inf without a model, and the row is then NaN.
        probabilities: A column for each state of each shown domain, in order.
    """

    status: NDArray[np.int32]
    log10_total: NDArray[np.float64]
    probabilities: NDArray[np.float64]


def posteriors(formula: Formula, query: Query, cases: Lists | None = None) -> Posteriors:
    """The marginals of the query's shown domains, with each list of `cases` assumed in turn.

    Without `cases` there is one, which assumes nothing further. The time limit is per case.
    """
    pins, handle, parts = Pins(), handle_of(formula), parts_of(formula)
    native, cases = native_query(pins, formula, query), _ONE_CASE if cases is None else cases
    shown, literals = (
        parts.shown if query.shown is None else query.shown,
        parts.blocks.domains.items,
    )
    columns = len(literals) if shown is None else np.count_nonzero(shown[np.abs(literals) - 1])
    count = len(cases)
    found = Posteriors(np.empty(count, np.int32), np.empty(count), np.empty((count, columns)))
    check(
        lib.wme_posteriors(
            handle,
            native,
            ffi.new("wme_cases *", (*pins.lists(cases), lib.WME_TOTALS_ALL, -math.inf, math.inf)),
            writable("wme_status", found.status),
            writable("double", found.log10_total),
            writable("double", found.probabilities),
        )
    )
    return found
