"""Answers one query under many sets of assumptions, in a loop that runs in C."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from wme_engine._formula import Formula
from wme_engine._native import STATUSES, Pins, check, copied, ffi, handle_of, lib, writable
from wme_engine._parts import Lists
from wme_engine._query import Query, native_query
from wme_engine._search import Chunk

if TYPE_CHECKING:
    from numpy.typing import NDArray

# `CaseResults.status` indexes this. `unknown_total` means that a share of the total weight was
# asked for, and that the total could not be computed.
CASE_STATUSES: tuple[str, ...] = (*STATUSES.values(), "unknown_total")

_TOTALS = {False: lib.WME_TOTALS_NONE, None: lib.WME_TOTALS_AFFORDABLE, True: lib.WME_TOTALS_ALL}
_FIELDS = {
    "status": np.int32,
    "models": np.int64,
    "proved": np.int64,
    "satisfiable": np.bool_,
    "log10_total": np.float64,
    "log10_bound": np.float64,
}
_ANSWER = np.dtype(
    {
        "names": list(_FIELDS),
        "formats": list(_FIELDS.values()),
        "offsets": [ffi.offsetof("wme_answer", name) for name in _FIELDS],
        "itemsize": ffi.sizeof("wme_answer"),
    }
)


@dataclass(frozen=True, eq=False)
class CaseResults:
    """An entry per case in each array (see `wme_answer` in wme.h), and all cases' models."""

    status: NDArray[np.int32]
    models: NDArray[np.int64]
    proved: NDArray[np.int64]
    satisfiable: NDArray[np.bool_]
    log10_total: NDArray[np.float64]
    log10_bound: NDArray[np.float64]
    chunk: Chunk


def solve_cases(
    formula: Formula,
    query: Query,
    cases: Lists,
    *,
    totals: bool | None,
    log10_share_threshold: float = -math.inf,
    log10_share_mass: float = math.inf,
) -> CaseResults:
    """Answer `query` with each list of `cases` added to its assumptions.

    Totals are computed always, never, or for None where affordable. The time limit is per case.
    """
    pins, out = Pins(), ffi.new("wme_batch **")
    given = (*pins.lists(cases), _TOTALS[totals], log10_share_threshold, log10_share_mass)
    answers = np.zeros(len(cases), _ANSWER)
    status = lib.wme_batch_run(
        handle_of(formula),
        native_query(pins, formula, query),
        ffi.new("wme_cases *", given),
        writable("wme_answer", answers),
        out,
    )
    with ffi.gc(out[0], lib.wme_batch_free) as batch:
        check(status)
        chunk = Chunk(
            copied(batch.rows, (batch.models, batch.columns), np.int32),
            copied(batch.log10_weights, (batch.models,), np.float64),
        )
    return CaseResults(**{name: answers[name] for name in _FIELDS}, chunk=chunk)
