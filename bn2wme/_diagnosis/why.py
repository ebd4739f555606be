"""Why each runner-up is less likely than the best explanation, and what each finding adds."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bn2wme._answer import LOG10_TIE, Answer, Finding
from bn2wme._budget import Budget
from bn2wme._diagnosis.sums import log10_sum

if TYPE_CHECKING:
    from numpy.typing import NDArray

_HIDDEN = -1


class Factor(NamedTuple):
    """One factor of the joint, in the best explanation and in another.

    `kind` is `table`, `likelihood`, or `summed` for all that involves variables summed out.
    `best` and `other` hold the states that select the factor, with a table's child last.
    """

    kind: str
    best: dict[Hashable, Hashable]
    other: dict[Hashable, Hashable]
    log10_best: float
    log10_other: float

    @property
    def log10_ratio(self) -> float:
        """Above 0 where this factor favours the best."""
        return self.log10_best - self.log10_other


class Why(NamedTuple):
    """The reasons for a ranking.

    Attributes:
        factors: By rank from 2, the factors that differ from the best's, largest ratio first.
            Their ratios multiply to the ratio of the two joints.
        log10_support: For each finding, strongest first, the odds of the best against the second
            divided by those odds without that finding.
    """

    factors: dict[int, list[Factor]]
    log10_support: dict[Finding, float]


def why(answer: Answer, budget: Budget) -> Why:
    """Both parts are empty with fewer than two explanations."""
    if len(answer) < 2:
        return Why({}, {})
    factors = {i + 1: _factors(answer, i) for i in range(1, len(answer))}
    support = sorted(_support(answer, budget), key=lambda pair: -round(abs(pair[1]), 9))
    return Why(factors, dict(support))


def _instantiation(answer: Answer, index: int) -> NDArray[np.intp]:
    """A state for every variable: from the evidence, from the explanation, or `_HIDDEN`."""
    observed = answer.question.findings.observed
    states = np.full(len(answer.network.variables), _HIDDEN, np.intp)
    states[list(observed)] = list(observed.values())
    states[answer.question.explained] = answer.states(index)
    return states


def _tables_on(answer: Answer, marked: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Which tables have a marked variable in their scope."""
    scopes = answer.network._scopes
    marks_before = np.concatenate([[0], marked[scopes.items].cumsum()])
    return np.diff(marks_before[scopes.starts]) > 0


def _factors(answer: Answer, index: int) -> list[Factor]:
    network, likelihoods = answer.network, answer.question.request.likelihoods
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
    if hidden.any():
        log10_best = answer.log10_joints[0] - math.fsum(each.log10_best for each in found)
        log10_other = answer.log10_joints[index] - math.fsum(each.log10_other for each in found)
        found.append(Factor("summed", {}, {}, float(log10_best), float(log10_other)))
    unequal = (each for each in found if abs(each.log10_ratio) > LOG10_TIE / 100)
    return sorted(unequal, key=lambda each: -round(each.log10_ratio, 9))


def _support(answer: Answer, budget: Budget) -> Iterator[tuple[Finding, float]]:
    question = answer.question
    encoding, explained = question.encoding, question.explained
    unobserved = ~np.isin(explained, list(question.findings.observed))
    pair = [encoding.literals(explained, answer.states(i))[unobserved] for i in (0, 1)]
    log10_odds = float(answer.log10_joints[0] - answer.log10_joints[1])

    # A finding counts only if it shares a table with a variable that differs or is summed out.
    best, second = _instantiation(answer, 0), _instantiation(answer, 1)
    near = (best != second) | (best == _HIDDEN)
    scopes = answer.network._scopes
    near[scopes.items[_tables_on(answer, near).repeat(np.diff(scopes.starts))]] = True

    hard = question.hard_findings()
    for position, (variable, finding) in enumerate([*hard, *question.soft_findings()]):
        if not near[variable]:
            yield finding, 0.0
            continue
        formula, others = question.formula, question.assumptions
        if position < len(hard):
            others = np.delete(others, position)
        else:
            likelihoods = question.request.likelihoods.items()
            formula = encoding.weighted({v: values for v, values in likelihoods if v != variable})
        log10_best, log10_second = (log10_sum(formula, budget, each, others) for each in pair)
        log10_support = log10_odds - (log10_best - log10_second)
        yield finding, log10_support if abs(log10_support) > 10 * LOG10_TIE else 0.0
