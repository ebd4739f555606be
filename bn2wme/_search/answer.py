"""The explanations found for a query, as arrays of state indices, and how the search ended.

Every output format and the public `Result` are views of an `Answer`. They look up the names.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from bn2wme._base.finding import Finding
from bn2wme._network import Network
from bn2wme._search.encoded_query import EncodedQuery
from wme_engine.search import Report

if TYPE_CHECKING:
    from numpy.typing import NDArray

Status = Literal["complete", "time_limit", "memory_limit", "interrupted", "impossible_evidence"]

LOG10_TIE = 1e-9  # explanations this close are equally probable
_LOG10_TINY = -300  # a float loses digits a little below this


@dataclass(frozen=True, eq=False)
class Answer:
    """Explanations, best first, or one page of them that begins at `first_rank`."""

    query: EncodedQuery
    rows: NDArray[np.unsignedinteger[Any]]  # states of the targets, or else of every variable
    log10_joints: NDArray[np.float64]
    status: Status = "complete"
    log10_evidence: float | None = None
    log10_bound: float | None = None
    proved: int = 0  # the ranks up to this one are final
    first_rank: int = 1
    conflict: tuple[Finding, ...] | None = None  # for impossible evidence, if found in time
    report: Report | None = None
    costs: NDArray[np.float64] | None = None  # of each explanation on a Pareto front
    on_front: NDArray[np.bool_] | None = None  # after a stop: which are proved to belong there
    log10_evidence_bounds: tuple[float, float] | None = None  # if P(e) is wanted, and unknown
    sum_status: Status = "complete"  # of P(e); also `complete` if it was refused as too costly
    stopped_later: bool = False  # the search completed, and `status` is that of later work

    def __len__(self) -> int:
        return len(self.log10_joints)

    @property
    def network(self) -> Network:
        """The network that was asked about."""
        return self.query.network

    @property
    def last_rank(self) -> int:
        """How many explanations there are, counting earlier pages."""
        return self.first_rank + len(self) - 1

    @property
    def search_completed(self) -> bool:
        """Whether the explanations are all that were asked for, whatever was stopped afterwards."""
        return self.status == "complete" or self.stopped_later

    @cached_property
    def log10_posteriors(self) -> NDArray[np.float64] | None:
        """None when P(evidence) is unknown. Rounding cannot lift one above 1."""
        if self.log10_evidence is None:
            return None
        return np.minimum(self.log10_joints - self.log10_evidence, 0.0)

    @cached_property
    def log10_posterior_bounds(self) -> NDArray[np.float64] | None:
        """A row of the low and the high end for each explanation, where P(evidence) has bounds."""
        if self.log10_evidence_bounds is None:
            return None
        return log10_shares(self.log10_joints, self.log10_evidence_bounds)

    @cached_property
    def posterior_bounds(self) -> NDArray[np.float64] | None:
        """The same as plain numbers. What is too small for a float is rounded outwards."""
        if (log10s := self.log10_posterior_bounds) is None:
            return None
        return np.where(log10s < _LOG10_TINY, [0, 10.0**_LOG10_TINY], 10**log10s)

    def states(self, which: int | slice = slice(None)) -> NDArray[np.intp]:
        """For these explanations, the state of each of `query.explained`."""
        return self.rows[which][..., self.query.columns].astype(np.intp)

    def contested(self) -> NDArray[np.intp]:
        """The positions in `query.explained` at which the explanations do not all agree."""
        differs = self.rows.min(0) != self.rows.max(0)
        return np.flatnonzero(differs[self.query.columns])

    def shared(self) -> NDArray[np.intp]:
        """The positions at which they do."""
        return np.delete(np.arange(len(self.query.explained)), self.contested())

    def distinctive(self, index: int) -> NDArray[np.intp]:
        """Where an explanation differs from the best; for the best, where any other does."""
        if not index:
            return self.contested()
        differing = (self.rows[index] != self.rows[0]).nonzero()[0]
        return np.asarray(self.query.columns.searchsorted(differing))

    def head(self, count: int) -> Answer:
        """The first explanations alone."""
        rows, log10_joints = self.rows[:count], self.log10_joints[:count]
        costs = None if self.costs is None else self.costs[:count]
        on_front = None if self.on_front is None else self.on_front[:count]
        return replace(self, rows=rows, log10_joints=log10_joints, costs=costs, on_front=on_front)

    def stopped(self, status: Status) -> Answer:
        """This answer, after something else that was asked for ran into a limit."""
        if self.status != "complete":
            return replace(self, status=status) if status == "interrupted" else self
        last = self.log10_joints[-1] if len(self) else self.query.options.log10_joint_threshold
        return replace(self, status=status, log10_bound=finite(last), stopped_later=True)


def log10_shares(
    log10_joints: NDArray[np.float64], log10_evidence_bounds: tuple[float, float]
) -> NDArray[np.float64]:
    """For each joint, the least and the most that it can be as a share of P(evidence)."""
    return np.asarray(np.minimum(log10_joints[:, None] - log10_evidence_bounds[::-1], 0.0))


def finite(log10: float | None) -> float | None:
    """The value as a float, or None for an infinite one."""
    return float(log10) if log10 is not None and math.isfinite(log10) else None
