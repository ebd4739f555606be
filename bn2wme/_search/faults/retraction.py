"""Repeats a diagnosis without one finding, to show what depends on it."""

from __future__ import annotations

from dataclasses import replace

from bn2wme._query.normal_states import NormalStates
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.faults.results import FaultChange, Retraction, abnormal_states
from bn2wme._search.faults.single_faults import abnormal_pairs, rounded
from bn2wme._search.faults.sums import Distributions, Sums, by_variable
from bn2wme._search.run import whole_answer

_LEAST_CHANGE = 0.01  # of a posterior; a smaller move is not listed


def retract(
    rest: EncodedQuery, posteriors: Distributions, normal: NormalStates, budget: Budget
) -> Retraction | None:
    """Compare `rest`, which lacks the finding, with the faults' `posteriors`. None at a limit."""
    network, faults = rest.network, rest.explained.tolist()
    sums = Sums(rest.encoding, rest.formula, rest.assumptions, budget)
    if (case := next(sums.cases(faults, [()]), None)) is None:
        return None
    options = replace(rest.options, k=1, posterior=False)
    best = whole_answer(EncodedQuery(rest.encoding, rest.evidence, options), budget)
    if not best.proved:
        return None
    without = by_variable(network, faults, case.shares)
    changes = [
        FaultChange(
            network.variables[variable],
            network.states[variable][state],
            float(posteriors[variable][state]),
            float(without[variable][state]),
        )
        for variable, state in abnormal_pairs(posteriors, normal)
        if abs(posteriors[variable][state] - without[variable][state]) >= _LEAST_CHANGE
    ]
    changes.sort(key=lambda change: -rounded(abs(change.posterior - change.posterior_without)))
    posterior = 10 ** min(float(best.log10_joints[0]) - case.log10_total, 0)
    assignment = abnormal_states(best, 0, {})
    return Retraction(abnormal_states(best, 0, normal), posterior, tuple(changes), assignment)
