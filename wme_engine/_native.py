"""Passes Python values to the C engine, and turns its status codes into exceptions.

Only the private modules of this package handle the pointers made here. None reaches a caller.
"""

from __future__ import annotations

import math
import operator
import sys
import threading
from dataclasses import fields
from types import TracebackType
from typing import TYPE_CHECKING, Any

import numpy as np

from wme_engine._c import ffi, lib
from wme_engine._errors import FormulaError, LimitError
from wme_engine._formula import Formula, parts_of
from wme_engine._limits import UNLIMITED, Limits, Report, Status, default_memory
from wme_engine._parts import Lists

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

__all__ = [
    "STATUSES",
    "Pins",
    "check",
    "copied",
    "ffi",
    "handle_of",
    "lib",
    "raise_pending",
    "read_report",
    "writable",
]

STATUSES: dict[int, Status] = {
    lib.WME_OK: "complete",
    lib.WME_TIME_LIMIT: "time_limit",
    lib.WME_MEMORY_LIMIT: "memory_limit",
    lib.WME_INTERRUPTED: "interrupted",
}
_VECTORS = {
    "best": lib.WME_VECTORS_BEST,
    "avx2": lib.WME_VECTORS_AVX2,
    "none": lib.WME_VECTORS_NONE,
}
_DTYPES = {"double": np.float64, "int32_t": np.int32, "int64_t": np.int64, "bool": np.bool_}
_ARRAY_TYPES = {kind: ffi.typeof(f"{kind}[]") for kind in (*_DTYPES, "wme_answer", "wme_status")}
_read_counts = operator.attrgetter(*(field.name for field in fields(Report)[3:]))
_LOGGER = "wme_engine"  # the name of the logger that gets the engine's debug log
_MOST_THREADS = 1 << 16  # keeps any number that Python is given within the C field


class Pins:
    """Makes C views of Python values, and keeps those alive as long as it lives itself."""

    def __init__(self) -> None:
        self._kept: list[object] = []

    def keep(self, value: Any) -> Any:
        """Hold on to a value that C points at."""
        self._kept.append(value)
        return value

    def array(self, kind: str, values: ArrayLike | None) -> Any:
        """A pointer to `values` as the C type `kind`; NULL for None."""
        if values is None:
            return ffi.NULL
        view = ffi.from_buffer(_ARRAY_TYPES[kind], np.ascontiguousarray(values, _DTYPES[kind]))
        self._kept.append(view)
        return view

    def lists(self, lists: Lists) -> tuple[int, Any, Any]:
        """The count, starts and items of packed lists."""
        starts, items = lists.starts, lists.items
        if not len(starts) or starts.item(-1) != len(items):
            raise FormulaError("packed lists do not end where their items do")
        return len(starts) - 1, self.array("int64_t", starts), self.array("int32_t", items)

    def limits(self, limits: Limits) -> dict[str, Any]:
        """The fields of a `wme_limits`."""
        return {
            "seconds": math.inf if limits.seconds is None else limits.seconds,
            "bytes": default_memory() if limits.bytes is None else min(limits.bytes, UNLIMITED),
            "threads": min(limits.threads, _MOST_THREADS),
            "vectors": _VECTORS[limits.vectors],
            "miniature": limits.miniature,
            "monitor": lib.python_monitor,
            "log": lib.python_log if _is_logging() else ffi.NULL,
            "user": self.keep(ffi.new_handle(limits.monitor)),
        }


def writable(kind: str, array: NDArray[Any]) -> Any:
    """A pointer through which C fills `array`."""
    return ffi.from_buffer(_ARRAY_TYPES[kind], array, require_writable=True)


def copied(pointer: Any, shape: tuple[int, ...], dtype: type[Any]) -> NDArray[Any]:
    """An array of its own with what C holds at `pointer`."""
    array: NDArray[Any] = np.empty(shape, dtype)
    if array.size:
        ffi.memmove(array, pointer, array.nbytes)
    return array


def handle_of(formula: Formula) -> Any:
    """The engine's copy of a formula. Keep the handle for as long as C uses it."""
    if formula._handle is None:
        formula._handle = _build(formula)
    return formula._handle


def _build(formula: Formula) -> Any:
    parts, pins = parts_of(formula), Pins()
    if parts.log10_weights.shape != (formula.variables, 2):
        raise FormulaError("a formula needs two weights for each variable")
    levels = parts.blocks.levels
    if levels is not None and len(levels) != len(parts.blocks.scopes):
        raise FormulaError("levels need a list for each table")
    if levels is not None and levels.items.size and len(parts.clauses):
        raise FormulaError("a formula cannot have both clauses and noisy-MAX tables; expand it")
    spec = (
        formula.variables,
        pins.array("double", parts.log10_weights),
        pins.array("bool", parts.irrelevant),
        *pins.lists(parts.clauses),
        *pins.lists(parts.blocks.domains),
        *pins.lists(parts.blocks.scopes),
        parts.blocks.cells.size,
        pins.array("double", parts.blocks.cells),
        parts.blocks.conditional,
        *((ffi.NULL, ffi.NULL) if levels is None else pins.lists(levels)[1:]),
    )
    out = ffi.new("wme_formula **")
    check(lib.wme_formula_new(ffi.new("wme_spec *", spec), out))

    def free(handle: Any, _borrowed: Pins = pins) -> None:
        lib.wme_formula_free(handle)

    return ffi.gc(out[0], free)


def check(status: int) -> None:
    """Raise unless a call succeeded."""
    raise_pending()
    if status == lib.WME_INVALID:
        raise FormulaError("the formula or the query is malformed")
    if status != lib.WME_OK:
        reason = STATUSES[status].replace("_", " ")
        raise LimitError(f"stopped before there was any result: {reason}")


def read_report(report: Any) -> Report:
    """Copy a `wme_report`."""
    strategy, bound = ffi.string(report.strategy).decode(), ffi.string(report.bound).decode()
    return Report(STATUSES[report.status], strategy, bound, *_read_counts(report))


# Python runs signal handlers only between bytecodes, so the monitor is where Ctrl-C arrives during
# a long call. An exception cannot cross C: it waits here until the call returns.
_pending = threading.local()


def _hold(_kind: type[BaseException], error: BaseException, _trace: TracebackType | None) -> None:
    _pending.error = error


def raise_pending() -> None:
    """Raise what interrupted the last call on this thread, if anything did."""
    error = vars(_pending).pop("error", None)
    if error is not None:
        raise error


def _monitor(user: Any, report: Any) -> bool:
    if hasattr(_pending, "error"):  # it arrived while a line was being logged
        return True
    monitor = ffi.from_handle(user)
    return monitor is not None and bool(monitor(read_report(report)))


def _is_logging() -> bool:
    """Whether the debug log is wanted. `logging` is slow to import, so we wait for the caller."""
    logging = sys.modules.get("logging")
    return logging is not None and logging.getLogger(_LOGGER).isEnabledFor(logging.DEBUG)


def _log(_user: Any, line: Any) -> None:
    sys.modules["logging"].getLogger(_LOGGER).debug("%s", ffi.string(line).decode())


ffi.def_extern("python_monitor", error=1, onerror=_hold)(_monitor)
ffi.def_extern("python_log", onerror=_hold)(_log)
