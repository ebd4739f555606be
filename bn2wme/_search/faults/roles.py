"""Chooses the faults, the tests, their costs and the normal states.

What the caller gives comes first, then the diagnostic marks of the network's file, and then a rule:
the faults are the unobserved roots, the tests are the unobserved leaves, and a variable's normal
state is its likeliest before any evidence.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._base.errors import EvidenceError
from bn2wme._base.quoting import listing
from bn2wme._network import Network, access
from bn2wme._query.costs import CostsLike
from bn2wme._query.evidence import Evidence
from bn2wme._query.normal_states import NormalLike, NormalStates, resolve_normal
from bn2wme._query.observation_costs import resolve_test_costs
from bn2wme._query.options import Options
from bn2wme._query.targets import TargetsLike, named_variables
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.encoding import Encoding
from bn2wme._search.faults.sums import Distributions, priors, root_prior

if TYPE_CHECKING:
    from numpy.typing import NDArray

_TIE = 1e-9  # priors this close are equal, and the first of their states is the normal one
_LEAST_NORMAL_PRIOR = 0.5  # a rarer state among several may be only the commonest disease


@dataclass(frozen=True, eq=False)
class Roles:
    """The part that each variable plays in a diagnosis. Variables are in the network's order.

    Attributes:
        faults: What the diagnosis is about.
        tests: What could be observed next. None of these is observed, or a fault.
        stated_normal: The normal states of the faults for which the caller or the file gives them.
        costs: Those of the tests that have one.
        defaults: Where each of `faults`, `tests`, `normal` and `test_costs` came from, unless the
            caller gave it.
        notes: What is doubtful about the caller's choices.
        observed_faults: Where the faults are the unobserved roots, the state of each observed root
            that is not normal.
    """

    faults: tuple[int, ...]
    tests: tuple[int, ...]
    stated_normal: NormalStates
    costs: Mapping[int, float]
    defaults: Mapping[str, str]
    notes: tuple[str, ...]
    observed_faults: Mapping[int, int]


def choose_roles(
    evidence: Evidence,
    faults: TargetsLike | None = None,
    tests: TargetsLike | None = None,
    normal: NormalLike | None = None,
    test_costs: CostsLike | None = None,
    *,
    encoding: str | None = None,
) -> Roles:
    """Check what the caller gave, and fill in the rest. `encoding` is that of a file of costs."""
    network, notes = evidence.network, list[str]()
    chosen_faults, faults_source = choose_faults(evidence, faults)
    chosen_tests, tests_source = choose_tests(evidence, tests, chosen_faults, notes)
    given = resolve_normal(network, normal)
    roots = (
        [v for v in _roots(network) if v in evidence.observed] if faults_source == "roots" else []
    )
    if strays := sorted(given.keys() - {*chosen_faults, *roots}):
        notes.append(f"only faults have normal states, so {_ignored(network, strays)}")
    stated = stated_normal_states(network, chosen_faults, given)
    normal_sources = ["marks"] * bool(stated.keys() - given.keys())
    normal_sources += ["priors"] * (len(stated) < len(chosen_faults))
    if test_costs is None:
        all_costs = access.observation_costs(network)
    else:
        all_costs = resolve_test_costs(network, test_costs, notes, encoding)
        if strays := sorted(all_costs.keys() - {*chosen_tests, *evidence.observed}):
            notes.append(f"only tests have costs, so {_ignored(network, strays)}")
    costs = {test: all_costs[test] for test in chosen_tests if test in all_costs}
    if costs and (unpriced := [network.variables[v] for v in chosen_tests if v not in costs]):
        notes.append(f"tests without a cost are ranked after those with one: {listing(unpriced)}")
    sources = {
        "faults": faults_source,
        "tests": tests_source,
        "normal": " and ".join(normal_sources),
        "test_costs": "marks" if costs and test_costs is None else None,
    }
    defaults = {role: source for role, source in sources.items() if source}
    observed = _abnormal_roots(evidence, roots, given)
    return Roles(chosen_faults, chosen_tests, stated, costs, defaults, tuple(notes), observed)


def query_over_faults(
    encoding: Encoding, evidence: Evidence, options: Options, roles: Roles
) -> EncodedQuery:
    """The query whose targets are the faults, and whose notes include those on the roles."""
    targets = np.array(roles.faults, np.intp)
    options = replace(options, targets=targets, notes=options.notes + roles.notes)
    return EncodedQuery(encoding, evidence, options, target_noun="fault")


def choose_faults(
    evidence: Evidence, given: TargetsLike | None
) -> tuple[tuple[int, ...], str | None]:
    """The faults, and `marks` or `roots` if that is where they came from."""
    network = evidence.network
    if given is not None:
        if not (named := named_variables(network, given)):
            raise EvidenceError("the list of faults is empty; name a variable, or leave it out")
        return tuple(named), None
    if marked := access.fault_targets(network):
        return tuple(sorted(marked)), "marks"
    advice = "name the faults with --fault (in Python, faults=)"
    if not network.directed:
        raise EvidenceError(f"a Markov network has no roots to take as faults; {advice}")
    if not (free := tuple(root for root in _roots(network) if root not in evidence.observed)):
        raise EvidenceError(f"no unobserved root is left to take as a fault; {advice}")
    return free, "roots"


def choose_tests(
    evidence: Evidence, given: TargetsLike | None, faults: Iterable[int], notes: list[str]
) -> tuple[tuple[int, ...], str | None]:
    """The tests that are left to make, and `marks`, `leaves` or `all` if they came from there.

    A file that marks some of its observations as ranked offers only those.
    """
    network, source, are_faults = evidence.network, None, set(faults)
    if given is not None:
        tests = named_variables(network, given)
        if both := [network.variables[v] for v in tests if v in are_faults]:
            notes.append(f"a fault is never a test, so the tests leave out {listing(both)}")
    elif marked := access.observations(network):
        tests, source = sorted([v for v, ranked in marked.items() if ranked] or marked), "marks"
    elif network.directed:
        appearances = np.bincount(access.table_scopes(network).items)
        tests, source = np.flatnonzero(appearances == 1).tolist(), "leaves"
    else:
        tests, source = list(range(len(network.variables))), "all"
    return tuple(v for v in tests if v not in are_faults and v not in evidence.observed), source


def stated_normal_states(
    network: Network, variables: Iterable[int], given: NormalStates
) -> NormalStates:
    """The normal states of those variables for which the caller or the file gives them.

    In a file they are the states that are not marked as faults or, if none is, the default state.
    """
    faulty, defaults = access.fault_states(network), access.default_states(network)
    stated: NormalStates = {}
    for variable in variables:
        if variable in given:
            stated[variable] = given[variable]
        elif variable in faulty:
            states = frozenset(range(len(network.states[variable])))
            stated[variable] = states.difference(faulty[variable])
        elif variable in defaults:
            stated[variable] = frozenset([defaults[variable]])
    return stated


def normal_states(
    encoding: Encoding, variables: Iterable[int], budget: Budget, given: NormalStates | None = None
) -> tuple[NormalStates, frozenset[int]]:
    """The normal states of each of these variables, but for any whose prior a limit left unknown.

    They come with the variables for which that state is doubtful.
    Marked variables and roots need no inference, and the others take one pass without evidence.
    """
    variables = list(variables)
    stated = stated_normal_states(encoding.network, variables, given or {})
    known = priors(encoding, set(variables) - stated.keys(), budget)
    return with_likeliest(stated, known), doubtful_normal(stated, known)


def with_likeliest(stated: NormalStates, known_priors: Distributions) -> NormalStates:
    """The stated normal states, and the likeliest state of each other variable."""
    likeliest = {v: frozenset([likeliest_state(prior)]) for v, prior in known_priors.items()}
    return dict(sorted((likeliest | stated).items()))


def doubtful_normal(stated: NormalStates, known_priors: Distributions) -> frozenset[int]:
    """The variables of over two states whose assumed normal state is less likely than not."""
    return frozenset(
        variable
        for variable, prior in known_priors.items()
        if variable not in stated and len(prior) > 2 and prior.max() < _LEAST_NORMAL_PRIOR - _TIE
    )


def likeliest_state(distribution: NDArray[np.float64]) -> int:
    """The first of the states that are the likeliest, up to rounding."""
    assert not math.isnan(distribution[0])
    return int(np.argmax(distribution >= distribution.max() - _TIE))


def _roots(network: Network) -> list[int]:
    """The variables without parents, but for those that the file marks as observations."""
    roots = np.flatnonzero(np.diff(access.table_scopes(network).starts) == 1).tolist()
    marked = access.observations(network)
    return [root for root in roots if root not in marked]


def _abnormal_roots(evidence: Evidence, roots: list[int], given: NormalStates) -> dict[int, int]:
    """The states of those of these observed roots that are not normal."""
    network, observed = evidence.network, evidence.observed
    known_priors = {root: root_prior(network, root) for root in roots}
    normal = with_likeliest(stated_normal_states(network, roots, given), known_priors)
    return {root: observed[root] for root in roots if observed[root] not in normal[root]}


def _ignored(network: Network, variables: list[int]) -> str:
    return f"what is given for {listing([network.variables[v] for v in variables])} is not used"
