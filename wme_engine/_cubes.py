"""A formula's models as disjoint partial assignments.

>>> cover = cubes(Formula([[1, 2, 3]]))
>>> list(cover), cover.models
([[1], [-1, 2], [-1, -2, 3]], 7)
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from wme_engine._arguments import checked_formula, checked_limits
from wme_engine._enumeration import Outcome
from wme_engine._errors import FormulaError, LimitError
from wme_engine._footprint import NO_ROOM, beside
from wme_engine._formula import Formula, parts_of
from wme_engine._limits import UNLIMITED, Limits, Report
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

if TYPE_CHECKING:
    from numpy.typing import NDArray

ENTAILMENTS = ("syntactic", "propagation", "sat", "qbf")  # in the order of `wme_entailment`

_CHUNK_CELLS = 1 << 17  # small enough to stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Cubes:
    """Partial models, no two of which share a model. Iterate for each one's list of literals.

    Attributes:
        cubes: A row for each cube, a column for each shown variable: its literal, or 0 if free.
        log10_weights: The total weight of each cube's models, over the shown variables.
        log10_best_weights: The weight of each cube's heaviest model, likewise.
        count: How many cubes were found.
        models: Exactly how many models those cover.
        status: `complete`, `unsatisfiable`, or `time_limit` or `memory_limit` if models are left.
        stats: Counts of decisions and conflicts.
    """

    cubes: NDArray[np.int32]
    log10_weights: NDArray[np.float64]
    log10_best_weights: NDArray[np.float64]
    count: int
    models: int = field(repr=False)  # may have more digits than Python agrees to print
    status: Outcome
    stats: Report = field(repr=False)

    def __len__(self) -> int:
        return len(self.cubes)

    def __iter__(self) -> Iterator[list[int]]:
        return ([literal for literal in row.tolist() if literal] for row in self.cubes)


def cubes(
    formula: Formula,
    *,
    show: Iterable[int] | None = None,
    entailment: str = "syntactic",
    count_only: bool = False,
    time_limit: float | None = None,
    memory_limit: int | None = None,
) -> Cubes:
    """Disjoint cubes that cover the models of a formula. Those of weight 0 are left out.

    Args:
        formula: What to cover.
        show: Variables to project onto, in place of the formula's own projection.
        entailment: `syntactic`, `propagation`, `sat` or `qbf`. Under a projection, each can
            recognise a cube sooner than the one before, at a higher price.
        count_only: Give `count` and `models`, and keep no cubes.
        time_limit: Seconds, after which the result has what was found.
        memory_limit: Bytes for the search and the result. Default: half the memory, at most 4 GiB.
    """
    limits = checked_limits(time_limit, memory_limit)
    with Cover(checked_formula(formula, show), entailment, limits) as cover:
        return cover.count_only() if count_only else cover.collect()


def shown_weights(formula: Formula) -> tuple[list[int], bool, bool]:
    """The shown variables, whether any of them has a weight, and whether any hidden one has."""
    parts = parts_of(formula)
    shown = np.ones(formula.variables, np.bool_) if parts.shown is None else parts.shown
    weights = parts.log10_weights
    variables = (np.flatnonzero(shown) + 1).tolist()
    return variables, bool(weights[shown].any()), bool(weights[~shown].any())


class Cover:
    """Owns one search for cubes. `count` and `models` of each result are the totals so far."""

    def __init__(self, formula: Formula, entailment: str, limits: Limits) -> None:
        if entailment not in ENTAILMENTS:
            raise FormulaError(
                f"unknown entailment test {entailment!r}; choose from {', '.join(ENTAILMENTS)}"
            )
        limits, shown = beside(formula, limits), parts_of(formula).shown
        self._pins = pins = Pins()
        self._memory = limits.bytes or 0
        self._handle: Any = None  # stays so if the memory limit leaves no room to begin
        if self._memory:
            out = ffi.new("wme_cubes **")
            with suppress(LimitError):
                check(
                    lib.wme_cubes_open(
                        pins.keep(handle_of(formula)),
                        pins.array("bool", shown),
                        ENTAILMENTS.index(entailment),
                        ffi.new("wme_limits *", pins.limits(limits)),
                        out,
                    )
                )
                self._handle = ffi.gc(out[0], lib.wme_cubes_close)
        self._columns = formula.variables if shown is None else int(np.count_nonzero(shown))
        assert self._handle is None or self._columns == lib.wme_cubes_columns(self._handle)
        self._chunk_size = 1 + _CHUNK_CELLS // (1 + self._columns)

    def chunks(self) -> Iterator[Cubes]:
        """Bounded chunks. The last, which may be empty, has the final status."""
        while (chunk := self._take(self._chunk_size)).status == "running":
            yield chunk
        yield chunk

    def collect(self) -> Cubes:
        """All the cubes that fit the memory limit."""
        row_bytes = 2 * (4 * self._columns + 16)  # joining makes a copy
        kept = [last := self._take(0)]
        while last.status == "running":
            room = (self._memory - last.stats.peak_bytes) // row_bytes - last.count
            if room > 0:
                kept.append(last := self._take(min(room, self._chunk_size)))
            else:
                last = replace(last, status="memory_limit")
        return replace(
            last,
            cubes=np.concatenate([chunk.cubes for chunk in kept]),
            log10_weights=np.concatenate([chunk.log10_weights for chunk in kept]),
            log10_best_weights=np.concatenate([chunk.log10_best_weights for chunk in kept]),
        )

    def count_only(self) -> Cubes:
        """The counts alone."""
        if self._handle is not None:
            self._next(UNLIMITED, ffi.NULL, ffi.NULL, ffi.NULL)
        return self._take(1)

    def _next(self, most: int, *arrays: Any) -> int:
        count: int = lib.wme_cubes_next(self._handle, most, *arrays)
        raise_pending()
        return count

    def _take(self, most: int) -> Cubes:
        if self._handle is None:
            none = np.zeros((0, self._columns), np.int32)
            return Cubes(none, np.zeros(0), np.zeros(0), 0, 0, "memory_limit", NO_ROOM)
        rows, totals, bests = np.empty((most, self._columns), np.int32), *np.empty((2, most))
        count = self._next(
            most, writable("int32_t", rows), writable("double", totals), writable("double", bests)
        )
        lib.wme_cubes_report(self._handle, native := ffi.new("wme_report *"))
        report = read_report(native)
        status: Outcome = report.status
        if status == "complete":
            status = "running" if count == most else status if report.models else "unsatisfiable"
        arrays = rows[:count], totals[:count], bests[:count]
        return Cubes(*arrays, report.models, self._models(), status, report)

    def _models(self) -> int:
        buffer = ffi.buffer(lib.wme_cubes_sizes(self._handle), 8 * (self._columns + 1))
        by_freedom = np.frombuffer(buffer, np.uint64)[::-1]
        return sum(int(by_freedom[free]) << int(free) for free in np.flatnonzero(by_freedom))

    def __enter__(self) -> Cover:
        return self

    def __exit__(self, *_: object) -> None:
        if self._handle is not None:
            ffi.release(self._handle)
