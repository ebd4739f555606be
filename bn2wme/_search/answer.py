"""A question about a network and its answer, by index. Names are looked up only for output."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from bn2wme._network import Network
    from bn2wme._query.costs import Costs
    from bn2wme._query.evidence import Findings
    from bn2wme._query.options import Request
    from bn2wme._search.encoding import Encoding
    from wme_engine._limits import Report

Status = Literal["complete", "time_limit", "memory_limit", "interrupted", "impossible_evidence"]

LOG10_TIE = 1e-9  # explanations this close are equally probable


class Finding(NamedTuple):
    """One piece of evidence. `relation` is `=`, `!=`, or `likelihood`, which has no state."""

    variable: Hashable
    relation: str
    state: Hashable = None

    def __str__(self) -> str:
        if self.relation == "likelihood":
            return f"likelihood of {self.variable}"
        return f"{self.variable}{self.relation}{self.state}"


class Question:
    """A request with its evidence, and the formula and assumptions that stand for them."""

    def __init__(
        self, encoding: Encoding, findings: Findings, request: Request, costs: Costs | None = None
    ) -> None:
        self.network = encoding.network
        self.encoding = encoding
        self.findings = findings
        self.request = request
        self.costs = costs  # if given, only the Pareto front is wanted
        self.formula = encoding.weighted(request.likelihoods)
        self.assumptions = encoding.assumptions(findings)

    @cached_property
    def explained(self) -> NDArray[np.intp]:
        """The variables that an explanation assigns: the targets, or all that are not observed."""
        if self.request.targets is not None:
            return self.request.targets
        return np.delete(np.arange(len(self.network.variables)), list(self.findings.observed))

    @cached_property
    def columns(self) -> NDArray[np.intp]:
        """Where each explained variable is in a row of the engine's."""
        return self.explained if self.request.targets is None else np.arange(len(self.explained))

    @cached_property
    def names(self) -> list[Hashable]:
        """The name of each explained variable."""
        return [self.network.variables[variable] for variable in self.explained.tolist()]

    @cached_property
    def state_names(self) -> list[tuple[Hashable, ...]]:
        """The states of each explained variable."""
        return [self.network.states[variable] for variable in self.explained.tolist()]

    def evidence(self) -> dict[Hashable, Any]:
        """Each observed variable's state, and a list of `!=state` where states are ruled out."""
        given: dict[Hashable, Any] = {}
        for _, (variable, relation, state) in self.hard_findings():
            if relation == "=":
                given[variable] = state
            else:
                given.setdefault(variable, []).append(f"!={state}")
        return given

    def hard_findings(self) -> list[tuple[int, Finding]]:
        """The variable and the finding behind each of `assumptions`."""
        observed, excluded = self.findings.observed, self.findings.excluded
        found = [(variable, "=", state) for variable, state in observed.items()]
        found += [(v, "!=", state) for v, states in excluded.items() for state in sorted(states)]
        names, states = self.network.variables, self.network.states
        return [(v, Finding(names[v], relation, states[v][s])) for v, relation, s in found]

    def soft_findings(self) -> list[tuple[int, Finding]]:
        """The variable and the finding of each likelihood."""
        names = self.network.variables
        return [(v, Finding(names[v], "likelihood")) for v in self.request.likelihoods]


@dataclass(frozen=True, eq=False)
class Answer:
    """Explanations, best first, or one page of them that begins at `first_rank`."""

    question: Question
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

    def __len__(self) -> int:
        return len(self.log10_joints)

    @property
    def network(self) -> Network:
        """The network that was asked about."""
        return self.question.network

    @property
    def last_rank(self) -> int:
        """How many explanations there are, counting earlier pages."""
        return self.first_rank + len(self) - 1

    @cached_property
    def log10_posteriors(self) -> NDArray[np.float64] | None:
        """None when P(evidence) is unknown. Rounding cannot lift one above 1."""
        if self.log10_evidence is None:
            return None
        return np.minimum(self.log10_joints - self.log10_evidence, 0.0)

    def states(self, which: int | slice = slice(None)) -> NDArray[np.intp]:
        """For these explanations, the state of each of `question.explained`."""
        return self.rows[which][..., self.question.columns].astype(np.intp)

    def contested(self) -> NDArray[np.intp]:
        """The positions in `question.explained` at which the explanations do not all agree."""
        differs = self.rows.min(0) != self.rows.max(0)
        return np.flatnonzero(differs[self.question.columns])

    def shared(self) -> NDArray[np.intp]:
        """The positions at which they do."""
        return np.delete(np.arange(len(self.question.explained)), self.contested())

    def distinctive(self, index: int) -> NDArray[np.intp]:
        """Where an explanation differs from the best; for the best, where any other does."""
        if not index:
            return self.contested()
        differing = (self.rows[index] != self.rows[0]).nonzero()[0]
        return np.asarray(self.question.columns.searchsorted(differing))

    def head(self, count: int) -> Answer:
        """The first explanations alone."""
        rows, log10_joints = self.rows[:count], self.log10_joints[:count]
        costs = None if self.costs is None else self.costs[:count]
        return replace(self, rows=rows, log10_joints=log10_joints, costs=costs)

    def stopped(self, status: Status) -> Answer:
        """This answer, after something else that was asked for ran into a limit."""
        if self.status != "complete":
            return replace(self, status=status) if status == "interrupted" else self
        last = self.log10_joints[-1] if len(self) else self.question.request.log10_joint_threshold
        return replace(self, status=status, log10_bound=finite(last))


def finite(log10: float | None) -> float | None:
    """The value as a float, or None for an infinite one."""
    return float(log10) if log10 is not None and math.isfinite(log10) else None
