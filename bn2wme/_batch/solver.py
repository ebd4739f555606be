"""Answers a slice of cases, which is the unit of work of a thread or a Dask worker."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

import wme_engine
from bn2wme._batch.cases import Cases, spans
from bn2wme._batch.pareto import solve_fronts
from bn2wme._network import Network
from bn2wme._output.numbers import power_of_ten
from bn2wme._output.wording import impossibility
from bn2wme._query.options import UNKNOWN_TOTAL, Options
from bn2wme._search.answer import Answer
from bn2wme._search.budget import Budget
from bn2wme._search.diagnosis.conflict import classify_empty
from bn2wme._search.encoded_query import EncodedQuery, engine_query
from bn2wme._search.encoding import Encoding
from wme_engine.search import CASE_STATUSES, CaseResults, Chunk, default_memory, solve_cases

if TYPE_CHECKING:
    from numpy.typing import NDArray

STATUSES = (
    "complete",
    "bad_evidence",
    "impossible_evidence",
    "time_limit",
    "memory_limit",
    "too_costly",
)
_CODE = {status: code for code, status in enumerate(STATUSES)}
_MEMORY_LIMIT = CASE_STATUSES.index("memory_limit")
_FROM_ENGINE = np.array([_CODE.get(status, _CODE["too_costly"]) for status in CASE_STATUSES])
_LINE_BYTES = 48  # the figures of one line
_COPIES = 4  # of a line that may exist at once on its way to the output
_LEAST_HELD = 1 << 22  # bytes of lines that may always be held, which matter little beside pandas


class Stopped(Exception):
    """The work was called off."""


@dataclass(frozen=True, eq=False)
class Lines:
    """A line for each explanation, and one of rank 0 for each case that has none."""

    case: NDArray[np.intp]
    rank: NDArray[np.int64]
    status: NDArray[np.int8]
    log10_joint: NDArray[np.float64]
    log10_evidence: NDArray[np.float64]
    message: NDArray[np.object_]
    states: NDArray[np.signedinteger[Any]]  # of the targets, or of every variable; -1 for none

    def __len__(self) -> int:
        return len(self.case)

    def __getitem__(self, which: slice | NDArray[Any]) -> Lines:
        return Lines(*(array[which] for array in vars(self).values()))

    @property
    def nbytes(self) -> int:
        """The memory that they take."""
        return sum(array.nbytes for array in vars(self).values())

    def moved(self, cases: int) -> Lines:
        """The same, with the cases numbered from `cases` on."""
        return replace(self, case=self.case + cases)

    @staticmethod
    def joined(parts: Sequence[Lines]) -> Lines:
        """One after another."""
        fields = zip(*(vars(part).values() for part in parts), strict=True)
        return Lines(*map(np.concatenate, fields))


class Solver:
    """Answers cases for one network and one set of options. Threads may share it."""

    def __init__(self, encoding: Encoding, options: Options) -> None:
        self.encoding, self.options = encoding, options
        everything = np.arange(len(encoding.network.variables))
        self.explained = everything if options.targets is None else options.targets
        self._formula = encoding.weighted(options.likelihoods)
        self._state_type = np.promote_types(encoding.state_type, np.int8)
        # The engine leaves room for one case's lines, but always has half of the limit or more.
        whole = options.limits.bytes or default_memory()
        line_bytes = _COPIES * (_LINE_BYTES + len(self.explained) * self._state_type.itemsize)
        self._engine_bytes = whole - min((options.k or whole) * line_bytes, whole // 2)
        self.most_held_bytes = max(whole // (2 * _COPIES), _LEAST_HELD)

    def __reduce__(self) -> tuple[Callable[..., Solver], tuple[Any, ...]]:
        return _rebuilt, (self.encoding.network, self.options)

    def solve(self, cases: Cases, stop: Callable[[], bool] = bool) -> tuple[Lines, float]:
        """The lines of these cases, and the seconds taken.

        Only the first few cases have lines if those fill the memory, or once `stop()` holds. If no
        case has any, this raises `Stopped`.
        """
        start = time.monotonic()
        return self._solve(cases, stop), time.monotonic() - start

    def blank(self, counts: NDArray[Any], status: str = "complete") -> Lines:
        """So many lines for each case, with nothing filled in."""
        size = int(counts.sum())
        return Lines(
            np.arange(len(counts)).repeat(counts),
            np.zeros(size, np.int64),
            np.full(size, _CODE[status], np.int8),
            np.full(size, np.nan),
            np.full(size, np.nan),
            np.full(size, None),
            np.full((size, len(self.explained)), -1, self._state_type),
        )

    def _solve(self, cases: Cases, stop: Callable[[], bool]) -> Lines:
        good = np.flatnonzero(~cases.bad())
        answers = self._ask(cases[good], stop)
        full = answers is None or (answers.status == _MEMORY_LIMIT).any()
        if full and len(cases) > 1 and not stop():
            return self._solve_singly(cases, stop)
        conflicts = {}
        for case in [] if answers is None else good[np.flatnonzero(~answers.satisfiable)].tolist():
            if not stop():
                conflicts[case] = self._conflict(cases, case, stop)
        if stop():
            if answers is None or full or not (sure := _surely_finished(answers)):
                raise Stopped
            cases, good, answers = cases[: good[sure]], good[:sure], _first(answers, sure)
            conflicts = {}

        counts = np.ones(len(cases), np.int64)
        if answers is not None:
            counts[good] = np.maximum(answers.models, 1)
        lines, firsts = self.blank(counts, "memory_limit"), counts.cumsum() - counts
        if answers is None:
            lines.message[:] = _early_stop("memory_limit", 0, 0, math.inf)
        else:
            self._fill(lines, firsts[good], counts[good], answers)
        lines.message[firsts[list(conflicts)]] = list(conflicts.values())
        bad = np.flatnonzero(cases.bad())
        lines.status[firsts[bad]] = _CODE["bad_evidence"]
        lines.message[firsts[bad]] = list(map(cases.error, bad.tolist()))
        return lines

    def _solve_singly(self, cases: Cases, stop: Callable[[], bool]) -> Lines:
        """The memory limit covers all of a call's explanations, which may not crowd out a case."""
        parts, held = [], 0
        try:
            for case in range(len(cases)):
                parts.append(self._solve(cases[case : case + 1], stop).moved(case))
                if (held := held + parts[-1].nbytes) > self.most_held_bytes:
                    break
        except Stopped:
            if not parts:
                raise
        return Lines.joined(parts)

    def _ask(self, cases: Cases, stop: Callable[[], bool]) -> CaseResults | None:
        options = self.options
        if options.costs is not None:
            queries = (self._query(cases, case) for case in range(len(cases)))
            return solve_fronts(queries, len(self.explained), stop)
        limits = replace(options.limits, bytes=self._engine_bytes, monitor=lambda _: stop())
        try:
            return solve_cases(
                self._formula,
                engine_query(self.encoding, options, limits=limits),
                cases.assumptions(),
                totals=options.posterior,
                log10_share_threshold=options.log10_threshold,
                log10_share_mass=options.log10_mass,
            )
        except wme_engine.LimitError:
            return None

    def _query(self, cases: Cases, case: int) -> EncodedQuery:
        evidence = cases.evidence(self.encoding.network, case)
        return EncodedQuery(self.encoding, evidence, self.options)

    def _fill(
        self, lines: Lines, firsts: NDArray[Any], counts: NDArray[Any], answers: CaseResults
    ) -> None:
        statuses = _FROM_ENGINE[answers.status]
        stopped = np.flatnonzero((statuses != _CODE["complete"]) & answers.satisfiable)
        statuses[~answers.satisfiable] = _CODE["impossible_evidence"]
        own, found = spans(firsts, counts), spans(firsts, answers.models)
        lines.status[own] = statuses.repeat(counts)
        totals = np.where(answers.satisfiable, answers.log10_total, np.nan)
        lines.log10_evidence[own] = totals.repeat(counts)
        lines.rank[found] = spans(np.ones_like(firsts), answers.models)
        lines.log10_joint[found] = answers.chunk.log10_weights
        lines.states[found] = answers.chunk.rows
        for at in stopped.tolist():
            lines.message[firsts[at] : firsts[at] + counts[at]] = _early_stop(
                STATUSES[statuses[at]],
                answers.models[at],
                answers.proved[at],
                answers.log10_bound[at],
            )

    def _conflict(self, cases: Cases, case: int, stop: Callable[[], bool]) -> str:
        query = self._query(cases, case)
        empty = Answer(query, np.zeros((0, 0), np.uint8), np.zeros(0), log10_evidence=-math.inf)
        return impossibility(classify_empty(empty, Budget(self.options.limits, lambda _: stop())))


def _rebuilt(network: Network, options: Options) -> Solver:
    return Solver(Encoding(network), options)


def _surely_finished(answers: CaseResults) -> int:
    """How many of the first answers a stop has left whole.

    It may have cost the last case that began its total, and any impossible one its message.
    """
    begun = int((answers.status != CASE_STATUSES.index("interrupted")).cumprod().sum())
    return int(answers.satisfiable[: max(begun - 1, 0)].cumprod().sum())


def _first(answers: CaseResults, count: int) -> CaseResults:
    fields = {name: array[:count] for name, array in vars(answers).items() if name != "chunk"}
    models, chunk = fields["models"].sum(), answers.chunk
    return CaseResults(**fields, chunk=Chunk(chunk.rows[:models], chunk.log10_weights[:models]))


def _early_stop(status: str, models: int, proved: int, log10_bound: float) -> str:
    if status == "too_costly":
        return UNKNOWN_TOTAL.format(reason="is too costly for this row")
    parts = [f"stopped at the {status.replace('_', ' ')}"]
    if proved < models:
        parts.append(f"ranks from {proved + 1:,} on are not proved")
    if math.isfinite(log10_bound):
        parts.append(f"no explanation left out has a joint above {power_of_ten(log10_bound)}")
    return "; ".join(parts)
