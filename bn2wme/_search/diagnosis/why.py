"""Why each runner-up is less likely than the best explanation, and what each finding adds."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._base.finding import Finding
from bn2wme._network.access import (
    table_scopes,
)
from bn2wme._search.answer import Answer
from bn2wme._search.budget import Budget
from bn2wme._search.diagnosis.results import Factor, Why
from bn2wme._search.diagnosis.rounding import RowRounding
from bn2wme._search.diagnosis.sums import log10_sum

if TYPE_CHECKING:
    from numpy.typing import NDArray

_HIDDEN = -1  # stands for the state of a variable that is summed out

_DECIMALS = 9  # ratios that agree this far are equal, and keep the network's order


def why(answer: Answer, budget: Budget) -> Why:
    """Both parts are empty with fewer than two explanations."""
    if len(answer) < 2:
        return Why({}, {})
    log10_priors, rounding = _log10_priors(answer, budget), RowRounding(answer.query)
    factors = {}
    for index in range(1, len(answer)):
        budget.check()
        factors[index + 1] = _factors(answer, index, log10_priors, rounding)
    support = sorted(
        _support(answer, budget, rounding), key=lambda pair: -round(abs(pair[1]), _DECIMALS)
    )
    return Why(factors, dict(support))


def _instantiation(answer: Answer, index: int) -> NDArray[np.intp]:
    """A state for every variable: from the evidence, from the explanation, or `_HIDDEN`."""
    observed = answer.query.evidence.observed
    states = np.full(len(answer.network.variables), _HIDDEN, np.intp)
    states[list(observed)] = list(observed.values())
    states[answer.query.explained] = answer.states(index)
    return states


def _tables_on(answer: Answer, marked: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Which tables have a marked variable in their scope."""
    scopes = table_scopes(answer.network)
    marks_before = np.concatenate([[0], marked[scopes.items].cumsum()])
    return np.diff(marks_before[scopes.starts]) > 0


def _literals(answer: Answer, index: int) -> NDArray[np.int32]:
    """An explanation as assumptions, without any targets that are observed."""
    query = answer.query
    unobserved = ~np.isin(query.explained, list(query.evidence.observed))
    return query.encoding.literals(query.explained, answer.states(index))[unobserved]


def _log10_priors(answer: Answer, budget: Budget) -> NDArray[np.float64] | None:
    """P(x) for each explanation, where variables are summed out."""
    if (_instantiation(answer, 0) != _HIDDEN).all():
        return None
    query, explanations = answer.query, (_literals(answer, i) for i in range(len(answer)))
    return np.array([log10_sum(query, query.encoding.formula, budget, x) for x in explanations])


def _remainder(kind: str, log10_wholes: NDArray[np.float64], parts: list[Factor]) -> Factor:
    log10_best = float(log10_wholes[0]) - math.fsum(part.log10_best for part in parts)
    log10_other = float(log10_wholes[1]) - math.fsum(part.log10_other for part in parts)
    return Factor(kind, {}, {}, log10_best, log10_other)


def _factors(
    answer: Answer, index: int, log10_priors: NDArray[np.float64] | None, rounding: RowRounding
) -> list[Factor]:
    network, likelihoods = answer.network, answer.query.options.likelihoods
    best, other = _instantiation(answer, 0), _instantiation(answer, index)
    differs, hidden = best != other, best == _HIDDEN

    def factor(kind: str, scope: list[int], values: NDArray[np.float64]) -> Factor:
        first, second = (
            {network.variables[v]: network.states[v][states[v]] for v in scope}
            for states in (best, other)
        )
        log10s = (math.log10(values[tuple(states[scope])]) for states in (best, other))
        return Factor(kind, first, second, *log10s)

    changed = np.flatnonzero(_tables_on(answer, differs) & ~_tables_on(answer, hidden))
    tables = [network.tables[table] for table in changed.tolist()]
    found = [factor("table", list(table.scope), table.values) for table in tables]
    found += [factor("likelihood", [v], values) for v, values in likelihoods.items() if differs[v]]
    if log10_priors is not None:
        observed = {network.variables[v] for v in answer.query.evidence.observed}
        a_priori = [
            each for each in found if each.kind == "table" and observed.isdisjoint(each.best)
        ]
        prior = _remainder("prior", log10_priors[[0, index]], a_priori)
        evidence = _remainder("evidence", answer.log10_joints[[0, index]], [*found, prior])
        found += _beyond_rounding(prior, evidence, rounding.between(differs))
    unequal = (each for each in found if each.log10_ratio)
    return sorted(unequal, key=lambda each: -round(each.log10_ratio, _DECIMALS))


def _beyond_rounding(prior: Factor, evidence: Factor, log10_rounding: float) -> list[Factor]:
    """The summed factors that are reasons. One that is alone takes over the other's rounding."""
    reasons = [each for each in (prior, evidence) if abs(each.log10_ratio) > log10_rounding]
    if len(reasons) != 1:
        return reasons
    log10_ratio = prior.log10_ratio + evidence.log10_ratio
    return [reasons[0]._replace(log10_other=reasons[0].log10_best - log10_ratio)]


def _support(
    answer: Answer, budget: Budget, rounding: RowRounding
) -> Iterator[tuple[Finding, float]]:
    query = answer.query
    pair = [_literals(answer, 0), _literals(answer, 1)]
    log10_odds = float(answer.log10_joints[0] - answer.log10_joints[1])

    # A finding counts only if it shares a table with a variable that differs or is summed out.
    best, second = _instantiation(answer, 0), _instantiation(answer, 1)
    near = (best != second) | (best == _HIDDEN)
    scopes = table_scopes(answer.network)
    near[scopes.items[_tables_on(answer, near).repeat(np.diff(scopes.starts))]] = True

    hard = query.hard_findings()
    for position, (variable, finding) in enumerate([*hard, *query.soft_findings()]):
        if not near[variable]:
            yield finding, 0.0
            continue
        formula, others = query.formula, query.assumptions
        if position < len(hard):
            others = np.delete(others, position)
        else:
            likelihoods = query.options.likelihoods.items()
            formula = query.encoding.weighted(
                {v: values for v, values in likelihoods if v != variable}
            )
        log10_best, log10_second = (
            log10_sum(query, formula, budget, each, others) for each in pair
        )
        log10_support = log10_odds - (log10_best - log10_second)
        yield finding, log10_support if abs(log10_support) > rounding.around(variable) else 0.0
