"""What a diagnosis finds. Every output format and the public `Diagnosis` are views of it.

The annotations here are not postponed, for the reason that `follow_ups/results.py` gives.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from bn2wme._base.finding import Finding
from bn2wme._query.normal_states import NormalStates
from bn2wme._search.answer import Answer, Status
from bn2wme._search.encoded_query import EncodedQuery

if TYPE_CHECKING:
    from bn2wme._search.faults.roles import Roles

Part = Literal["priors", "faults", "explanations", "suspects", "tests"]


class Fault(NamedTuple):
    """One abnormal state. Its prior is None if a limit came before that was known."""

    variable: Hashable
    state: Hashable
    posterior: float
    prior: float | None


class FaultChange(NamedTuple):
    """An abnormal state's posterior with all the findings, and without a suspect one."""

    variable: Hashable
    state: Hashable
    posterior: float
    posterior_without: float


class Retraction(NamedTuple):
    """The diagnosis without one finding.

    Attributes:
        abnormal: The faults present in the likeliest combination.
        posterior: That combination's.
        changes: The abnormal states whose posteriors move by at least 0.01, the furthest first.
        assignment: The state of every fault in the likeliest combination.
    """

    abnormal: dict[Hashable, Hashable]
    posterior: float
    changes: tuple[FaultChange, ...]
    assignment: dict[Hashable, Hashable]


class Suspect(NamedTuple):
    """A finding that clashes with the others.

    Attributes:
        variable: What the finding is about.
        state: The state that is observed or ruled out. A likelihood has None.
        probability: That of the finding, given all the others.
        prior: That of the finding, given nothing.
        relation: `=`, `!=` or `likelihood`, as in a `Finding`.
        expected: The variable's likeliest state, given all the other findings.
        without: The diagnosis without the finding. Only the first few suspects have it.
    """

    variable: Hashable
    state: Hashable
    probability: float
    prior: float
    relation: str
    expected: Hashable
    without: Retraction | None = None

    @property
    def finding(self) -> Finding:
        """The finding itself."""
        return Finding(self.variable, self.relation, self.state)


class NextTest(NamedTuple):
    """A test that has not been made.

    Attributes:
        variable: What to observe.
        bits: The mutual information between its outcome and the joint state of the faults, given
            the evidence. Each fault's normal states count as one state.
        cost: None if it has none.
        outcomes: The posterior of each of its states.
        exact: False if `bits` is only a guaranteed lower bound.
    """

    variable: Hashable
    bits: float
    cost: float | None
    outcomes: dict[Hashable, float]
    exact: bool


@dataclass(frozen=True, eq=False)
class DiagnosisAnswer:
    """The parts of a diagnosis. Where the evidence is impossible, `explanations` says why.

    Attributes:
        roles: The faults, the tests and their costs.
        explanations: The likeliest combinations. Its query has the faults as its targets.
        normal: The normal states of each fault. It lacks those whose priors were not finished.
        faults: Each abnormal state whose posterior is known, the likeliest first.
        suspects: The findings that clash with the others, the most suspect first.
        tests: The tests that were ranked, the most useful first.
        unranked_tests: The others, which were passed over or not reached.
        unfinished: The parts that were cut short, each with the limit that did it.
        no_fault: The posterior that every fault is in one of its normal states, if that is known.
        doubtful: The faults whose assumed normal state may well be a disease.
        doubtful_states: Those states, as far as their posteriors are known, the likeliest first.
        awaits_tests: The tests have yet to be ranked, and all else is final.
    """

    roles: "Roles"
    explanations: Answer
    normal: NormalStates = field(default_factory=dict)
    faults: tuple[Fault, ...] = ()
    suspects: tuple[Suspect, ...] = ()
    tests: tuple[NextTest, ...] = ()
    unranked_tests: tuple[Hashable, ...] = ()
    unfinished: Mapping[Part, Status] = field(default_factory=dict)
    no_fault: float | None = None
    doubtful: frozenset[int] = frozenset()
    doubtful_states: tuple[Fault, ...] = ()
    awaits_tests: bool = False

    @property
    def query(self) -> EncodedQuery:
        """The evidence and the options."""
        return self.explanations.query

    @property
    def status(self) -> Status:
        """`complete`, `impossible_evidence`, or what cut a part short."""
        stops = [*self.unfinished.values(), self.explanations.status]
        return "interrupted" if "interrupted" in stops else stops[0]

    def abnormal(self, index: int) -> dict[Any, Any]:
        """The faults present in one of the explanations."""
        return abnormal_states(self.explanations, index, self.normal)

    def named_normal(self) -> dict[Any, tuple[Any, ...]]:
        """`normal` under the network's own names."""
        names, states = self.query.network.variables, self.query.network.states
        return {
            names[variable]: tuple(states[variable][state] for state in sorted(normal))
            for variable, normal in self.normal.items()
        }


def abnormal_states(answer: Answer, index: int, normal: NormalStates) -> dict[Any, Any]:
    """The states of one explanation that are not known to be normal, by name."""
    network = answer.network
    pairs = zip(answer.query.explained.tolist(), answer.states(index).tolist(), strict=True)
    return {
        network.variables[variable]: network.states[variable][state]
        for variable, state in pairs
        if state not in normal.get(variable, ())
    }
