"""Finds the findings that clash with the others.

A finding's probability given all the others comes from the distribution of its variable given the
findings on the other variables. One pass gives all of those, if the states that the findings rule
out get a tiny weight instead of none, and the weights are divided out of the posteriors afterwards.
That pass only picks the candidates. Each is then judged by a sum of its own.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._base.finding import Finding
from bn2wme._query.evidence import Evidence
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.faults.results import Suspect
from bn2wme._search.faults.roles import likeliest_state
from bn2wme._search.faults.single_faults import rounded
from bn2wme._search.faults.sums import Distributions, Sums, has_large_noisy_part, priors

if TYPE_CHECKING:
    from numpy.typing import NDArray

# The rule, whose rates benchmarks/diagnosis.py measures. A finding is suspect if it is LEAST_ODDS
# times less likely than the average of its alternatives, given the other findings, and if those
# findings make it LEAST_DROP times less likely than it was without them.
LEAST_ODDS = 20.0
LEAST_DROP = 2.0

_TINY = 1e-30  # the weight of a state that is ruled out, in the pass that serves all the findings
_MOST_LEAK = 1e-9  # the posterior that all such states may have together
_MARGIN = 1e-3  # a candidate may miss the rule by this share, which allows for rounded tables
_LEAST_PASS_SECONDS = 0.05  # that pass is never given up sooner
_PASS_SHARE = 0.5  # the most of the time that it takes, so that its candidates can be judged


@dataclass(frozen=True, eq=False)
class WeightedFinding:
    """A finding as a factor for each state of its variable. The largest factor is 1."""

    variable: int
    finding: Finding
    factors: NDArray[np.float64]

    def probability(self, distribution: NDArray[np.float64]) -> float:
        """That of the finding, if its variable has this distribution."""
        return min(float(distribution @ self.factors), 1.0)

    def odds(self, distribution: NDArray[np.float64]) -> float:
        """How much likelier the finding is to be wrong than right, but for the rate of errors.

        It is the probability of the average alternative over that of the finding, so a state is not
        suspect merely for being one of many.
        """
        against = 1 - self.factors
        if not against.any():
            return 0.0
        alternative = float(distribution @ against / against.sum())
        own = float(distribution @ self.factors / self.factors.sum())
        return alternative / own if own else np.inf


def find_suspects(
    query: EncodedQuery, budget: Budget, pass_seconds: float
) -> tuple[list[tuple[Suspect, EncodedQuery]], bool]:
    """The suspects, most suspect first, and whether every finding was judged.

    Each comes with the query that lacks it. `pass_seconds` is what one pass with the evidence took.
    """
    findings = weighted_findings(query)
    if len(findings) < 2:
        return [], True
    judged, finished = [], True
    for each in _candidates(query, findings, budget, pass_seconds):
        rest = _without(query, each)
        sums = Sums(rest.encoding, rest.formula, rest.assumptions, budget)
        if (case := next(sums.cheapest_cases([each.variable], [()]), None)) is None:
            finished = False
        elif each.odds(case.shares) >= LEAST_ODDS:
            judged.append((each, case.shares, rest))
    judged.sort(key=lambda entry: -rounded(entry[0].odds(entry[1])))
    before = priors(query.encoding, {each.variable for each, _, _ in judged}, budget)
    suspects = []
    for each, given_others, rest in judged:
        if each.variable not in before:
            finished = False
            continue
        probability, prior = map(each.probability, (given_others, before[each.variable]))
        if probability * LEAST_DROP <= prior:
            name, relation, state = each.finding
            expected = query.network.states[each.variable][likeliest_state(given_others)]
            suspects.append((Suspect(name, state, probability, prior, relation, expected), rest))
    return suspects, finished


def weighted_findings(query: EncodedQuery) -> list[WeightedFinding]:
    """Each observation, each state that is ruled out, and each likelihood."""
    found = []
    for variable, finding in query.hard_findings():
        states = query.network.states[variable]
        is_named = np.arange(len(states)) == states.index(finding.state)
        factors = is_named if finding.relation == "=" else ~is_named
        found.append(WeightedFinding(variable, finding, factors.astype(np.float64)))
    for variable, finding in query.soft_findings():
        likelihood = query.options.likelihoods[variable]
        found.append(WeightedFinding(variable, finding, likelihood / likelihood.max()))
    return found


def _candidates(
    query: EncodedQuery, findings: list[WeightedFinding], budget: Budget, pass_seconds: float
) -> Iterator[WeightedFinding]:
    """The findings that one pass cannot clear. That pass is dropped if it is the dearer way."""
    elsewhere: Distributions = {}
    if not has_large_noisy_part(query.network):
        seconds = max(len(findings) * pass_seconds / 2, _LEAST_PASS_SECONDS)
        turn = budget.share(_PASS_SHARE).at_most(seconds)
        elsewhere = _given_other_variables(query, findings, turn)
    on_variable: dict[int, list[WeightedFinding]] = {}
    for each in findings:
        on_variable.setdefault(each.variable, []).append(each)
    for each in findings:
        if each.variable in elsewhere:
            beside = [other.factors for other in on_variable[each.variable] if other is not each]
            weights = np.prod([elsewhere[each.variable], *beside], axis=0)
            if each.odds(weights) < LEAST_ODDS * (1 - _MARGIN):
                continue
        yield each


def _given_other_variables(
    query: EncodedQuery, findings: list[WeightedFinding], budget: Budget
) -> Distributions:
    """Each finding's variable, given the findings on the others. Empty if that is not reliable.

    If little has leaked, the states that the findings allow have their true weights. The others can
    only have too much, which clears no finding that is suspect.
    """
    weights: Distributions = {}
    for each in findings:
        weights[each.variable] = weights.get(each.variable, 1.0) * each.factors
    if any(((its > 0) & (its < _TINY)).any() or not its.any() for its in weights.values()):
        return {}
    softened = {variable: np.where(its > 0, its, _TINY) for variable, its in weights.items()}
    formula = query.encoding.weighted(softened)
    found = Sums(query.encoding, formula, (), budget).marginals(softened)
    if len(found) < len(weights):
        return {}
    if sum(found[variable][its == 0].sum() for variable, its in weights.items()) > _MOST_LEAK:
        return {}
    return {variable: shares / softened[variable] for variable, shares in found.items()}


def _without(query: EncodedQuery, dropped: WeightedFinding) -> EncodedQuery:
    variable, options = dropped.variable, query.options
    observed, excluded = dict(query.evidence.observed), dict(query.evidence.excluded)
    if dropped.finding.relation == "=":
        del observed[variable]
    elif dropped.finding.relation == "!=":
        excluded[variable] -= {int(dropped.factors.argmin())}
    else:
        others = {v: its for v, its in options.likelihoods.items() if v != variable}
        options = replace(options, likelihoods=others)
    excluded = {v: states for v, states in excluded.items() if states}
    return EncodedQuery(query.encoding, Evidence(query.network, observed, excluded), options)
