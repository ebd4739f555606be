"""Wraps a running search of the C engine, from which the caller takes models in chunks."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from wme_engine._errors import Error
from wme_engine._formula import Formula
from wme_engine._limits import UNLIMITED, Report
from wme_engine._native import (
    Pins,
    check,
    ffi,
    handle_of,
    lib,
    raise_pending,
    read_report,
    writable,
)
from wme_engine._query import Query, native_query

if TYPE_CHECKING:
    from numpy.typing import NDArray

_CHUNK_CELLS = 1 << 17  # small enough to stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Chunk:
    """Models as rows of literals or of states, and their weights."""

    rows: NDArray[np.int32]
    log10_weights: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.log10_weights)


class Search:
    """Owns an enumeration until it is closed or collected. The engine runs without the GIL."""

    def __init__(self, formula: Formula, query: Query) -> None:
        self._pins = Pins()
        self._lock = threading.Lock()
        handle = self._pins.keep(handle_of(formula))
        out = ffi.new("wme_search **")
        check(lib.wme_search_open(handle, native_query(self._pins, formula, query), out))
        self._handle = ffi.gc(out[0], lib.wme_search_close)
        self._last_report: Report | None = None
        self.columns: int = lib.wme_search_columns(self._handle)
        self.chunk_size = 1 + _CHUNK_CELLS // (1 + self.columns)

    def take(self, most: int) -> Chunk:
        """The next `most` models; fewer only when the search has ended."""
        rows, log10_weights = np.empty((most, self.columns), np.int32), np.empty(most)
        count = self._next(most, writable("int32_t", rows), writable("double", log10_weights))
        return Chunk(rows[:count], log10_weights[:count])

    def __iter__(self) -> Iterator[Chunk]:
        """All remaining models, in non-empty chunks of bounded size."""
        while chunk := self.take(self.chunk_size):
            yield chunk

    def skip_all(self) -> int:
        """Count the remaining models without keeping them."""
        return self._next(UNLIMITED, ffi.NULL, ffi.NULL)

    def _next(self, most: int, rows: object, log10_weights: object) -> int:
        with self._lock:
            if self._last_report is not None:
                raise Error("this search is closed")
            count: int = lib.wme_search_next(self._handle, most, rows, log10_weights)
        raise_pending()
        return count

    def report(self) -> Report:
        """How the search stands, or how it ended."""
        with self._lock:
            return self._last_report or self._read_report()

    def _read_report(self) -> Report:
        report = ffi.new("wme_report *")
        lib.wme_search_report(self._handle, report)
        return read_report(report)

    def close(self) -> None:
        """Free the engine's memory now."""
        with self._lock:
            if self._last_report is None:
                self._last_report = self._read_report()
                ffi.release(self._handle)

    def __enter__(self) -> Search:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
