"""Cases in, lines of output out: the one job that a thread or a worker does."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

import wme_engine
from bn2wme._answer import Answer, Question
from bn2wme._batch.cases import Cases, spans
from bn2wme._budget import Budget
from bn2wme._diagnosis.conflict import judge_empty
from bn2wme._encode import Encoding
from bn2wme._network import Network
from bn2wme._output.numbers import power_of_ten
from bn2wme._output.wording import impossibility
from bn2wme._request import UNKNOWN_TOTAL, Request
from wme_engine._batch import CASE_STATUSES, Answers, solve_cases
from wme_engine._limits import Limits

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
_FROM_ENGINE = np.array([_CODE.get(status, _CODE["too_costly"]) for status in CASE_STATUSES])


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

    def __getitem__(self, which: NDArray[Any]) -> Lines:
        return Lines(*(array[which] for array in vars(self).values()))

    def moved(self, cases: int) -> Lines:
        """The same, with the cases numbered from `cases` on."""
        return replace(self, case=self.case + cases)

    @staticmethod
    def joined(parts: Sequence[Lines]) -> Lines:
        """One after another."""
        fields = zip(*(vars(part).values() for part in parts), strict=True)
        return Lines(*map(np.concatenate, fields))


class Solver:
    """One request to one network. It may be shared between threads, and pickled."""

    def __init__(self, encoding: Encoding, request: Request) -> None:
        self.encoding, self.request = encoding, request
        everything = np.arange(len(encoding.network.variables))
        self.explained = everything if request.targets is None else request.targets
        self._formula = encoding.weighted(request.likelihoods)
        self._state_type = np.promote_types(encoding.state_type, np.int8)

    def __reduce__(self) -> tuple[Callable[..., Solver], tuple[Network, Request]]:
        return _rebuilt, (self.encoding.network, self.request)

    def solve(self, cases: Cases, stop: Callable[[], bool] = bool) -> tuple[Lines, float]:
        """The lines of these cases, and the seconds taken. Raises `Stopped` once `stop()` holds."""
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
        limits = replace(self.request.limits, monitor=lambda _: stop())
        bad = cases.bad()
        answers = self._ask(cases[~bad], limits)
        if stop():
            raise Stopped
        full = answers is None or (answers.status == CASE_STATUSES.index("memory_limit")).any()
        if full and len(cases) > 1:  # the other cases' explanations may have taken the room
            singly = (self._solve(cases[at : at + 1], stop).moved(at) for at in range(len(cases)))
            return Lines.joined(list(singly))
        counts = np.ones(len(cases), np.int64)
        if answers is not None:
            counts[~bad] = np.maximum(answers.models, 1)
        lines, firsts = self.blank(counts, "memory_limit"), counts.cumsum() - counts
        if answers is None:
            lines.message[:] = _early_stop("memory_limit", 0, 0, math.inf)
        else:
            self._fill(lines, firsts[~bad], counts[~bad], answers)
            for case in np.flatnonzero(~bad)[~answers.satisfiable].tolist():
                lines.message[firsts[case]] = self._conflict(cases, case, limits)
        lines.status[firsts[bad]] = _CODE["bad_evidence"]
        lines.message[firsts[bad]] = [cases.error(case) for case in np.flatnonzero(bad).tolist()]
        if stop():
            raise Stopped
        return lines

    def _ask(self, cases: Cases, limits: Limits) -> Answers | None:
        request = self.request
        try:
            return solve_cases(
                self._formula,
                request.query(self.encoding, limits=limits),
                cases.assumptions(),
                totals=request.posterior,
                log10_share_threshold=request.log10_threshold,
                log10_share_mass=request.log10_mass,
            )
        except wme_engine.LimitError:
            return None

    def _fill(
        self, lines: Lines, firsts: NDArray[Any], counts: NDArray[Any], answers: Answers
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

    def _conflict(self, cases: Cases, case: int, limits: Limits) -> str:
        findings = cases.findings(self.encoding.network, case)
        question = Question(self.encoding, findings, self.request)
        empty = Answer(question, np.zeros((0, 0), np.uint8), np.zeros(0), log10_evidence=-math.inf)
        return impossibility(judge_empty(empty, Budget(limits, limits.monitor)))


def _rebuilt(network: Network, request: Request) -> Solver:
    return Solver(Encoding(network), request)


def _early_stop(status: str, models: int, proved: int, log10_bound: float) -> str:
    if status == "too_costly":
        return UNKNOWN_TOTAL.format(reason="is too costly for this row")
    parts = [f"stopped at the {status.replace('_', ' ')}"]
    if proved < models:
        parts.append(f"ranks from {proved + 1:,} on are not proved")
    if math.isfinite(log10_bound):
        parts.append(f"no explanation left out has a joint above {power_of_ten(log10_bound)}")
    return "; ".join(parts)
