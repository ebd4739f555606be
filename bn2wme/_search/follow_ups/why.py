"""Why each runner-up is less likely than the best explanation, and what each finding adds."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._base.errors import LimitError
from bn2wme._base.finding import Finding
from bn2wme._network.access import noisy_node
from bn2wme._network.ancestry import needed_tables
from bn2wme._search.answer import Answer
from bn2wme._search.budget import Budget
from bn2wme._search.follow_ups.causes import noisy_factor
from bn2wme._search.follow_ups.components import Components, tables_on
from bn2wme._search.follow_ups.results import Factor, Reasons
from bn2wme._search.follow_ups.rounding import RowRounding
from bn2wme._search.follow_ups.sums import log10_sum

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from wme_engine import Formula

_HIDDEN = -1  # stands for the state of a variable that is summed out

_DECIMALS = 9  # ratios that agree this far are equal, and keep the network's order


def why(answer: Answer, budget: Budget) -> tuple[Reasons, LimitError | None]:
    """The reasons, and the limit if one cut them short. Fewer than two explanations have none."""
    if len(answer) < 2:
        return Reasons({}, {}), None
    rounding, log10_priors = RowRounding(answer.query), _log10_priors(answer, budget)
    factors, support, stop = {}, list[tuple[int, Finding, float]](), None
    try:
        log10_best_prior = next(log10_priors)
        for index, log10_prior in enumerate(log10_priors, 1):
            pair = None if log10_prior is None else np.array([log10_best_prior, log10_prior])
            factors[index + 1] = _factors(answer, index, pair, rounding)
        for weighed in _support(answer, budget, rounding):
            support.append(weighed)
    except LimitError as error:
        stop = error
    support.sort(key=lambda each: (-round(abs(each[2]), _DECIMALS), each[0]))
    return Reasons(factors, {finding: log10 for _, finding, log10 in support}), stop


def _instantiation(answer: Answer, index: int) -> NDArray[np.intp]:
    """A state for every variable: from the evidence, from the explanation, or `_HIDDEN`."""
    observed = answer.query.evidence.observed
    states = np.full(len(answer.network.variables), _HIDDEN, np.intp)
    states[list(observed)] = list(observed.values())
    states[answer.query.explained] = answer.states(index)
    return states


def _literals(answer: Answer, index: int) -> NDArray[np.int32]:
    """An explanation as assumptions, without any targets that are observed."""
    query = answer.query
    unobserved = ~np.isin(query.explained, list(query.evidence.observed))
    return query.encoding.literals(query.explained, answer.states(index))[unobserved]


def _log10_priors(answer: Answer, budget: Budget) -> Iterator[float | None]:
    """P(x) for each explanation, or None for each if no variable is summed out."""
    query, is_summed = answer.query, (_instantiation(answer, 0) == _HIDDEN).any()
    for index in range(len(answer)):
        budget.check()
        if is_summed:
            yield log10_sum(query, query.encoding.formula, budget, _literals(answer, index))
        else:
            yield None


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

    def table_factor(table: int) -> Factor:
        if (node := noisy_node(network, table)) is not None:
            return noisy_factor(network, table, node, best, other)
        scope, values = network.tables[table]
        return factor("table", list(scope), values)

    changed = np.flatnonzero(tables_on(network, differs) & ~tables_on(network, hidden)).tolist()
    found = list(map(table_factor, changed))
    found += [factor("likelihood", [v], values) for v, values in likelihoods.items() if differs[v]]
    if log10_priors is not None:
        observed = np.isin(np.arange(len(best)), list(answer.query.evidence.observed))
        on_evidence = tables_on(network, observed)
        a_priori = [found[at] for at, table in enumerate(changed) if not on_evidence[table]]
        prior = _remainder("prior", log10_priors, a_priori)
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
) -> Iterator[tuple[int, Finding, float]]:
    """Each finding's position and weight. Only the tables around it count, as all others cancel."""
    query, network = answer.query, answer.network
    pair, likelihoods = [_literals(answer, 0), _literals(answer, 1)], query.options.likelihoods
    best, second = _instantiation(answer, 0), _instantiation(answer, 1)
    differs, hidden = best != second, best == _HIDDEN
    needed = needed_tables(network, [*query.explained.tolist(), *query.finding_variables()])
    parts, deciding = Components(network, ~hidden, needed), tables_on(network, differs)
    log10_odds_with_all: dict[bytes, float] = {}  # by the tables summed over

    def log10_odds(formula: Formula, assumptions: NDArray[np.int32]) -> float:
        log10_best, log10_second = (log10_sum(query, formula, budget, x, assumptions) for x in pair)
        return log10_best - log10_second

    def around(variable: int) -> NDArray[np.bool_]:
        return parts.tables_around(np.arange(len(best)) == variable)

    hard, to_sum = query.hard_findings(), []
    for position, (variable, finding) in enumerate([*hard, *query.soft_findings()]):
        if finding.relation == "likelihood" and not hidden[variable]:
            log10_best, log10_second = np.log10(
                likelihoods[variable][[best[variable], second[variable]]]
            )
            yield position, finding, float(log10_best - log10_second)
        elif (hidden[variable] or finding.relation == "=") and (
            (tables := around(variable)) & deciding
        ).any():
            to_sum.append((int(tables.sum()), position, variable, finding))
        else:  # it is d-separated from the differences, or the explanations settle it anyway
            yield position, finding, 0.0

    for _, position, variable, finding in sorted(to_sum):  # small sums first, in case of a stop
        budget.check()
        tables = around(variable)
        formula = query.encoding.weighted(likelihoods, tables)
        if (key := np.packbits(tables).tobytes()) not in log10_odds_with_all:
            log10_odds_with_all[key] = log10_odds(formula, query.assumptions)
        if position < len(hard):
            log10_without = log10_odds(formula, np.delete(query.assumptions, position))
        else:
            others = {v: values for v, values in likelihoods.items() if v != variable}
            log10_without = log10_odds(query.encoding.weighted(others, tables), query.assumptions)
        log10_support = log10_odds_with_all[key] - log10_without
        yield (
            position,
            finding,
            log10_support if abs(log10_support) > rounding.around(variable) else 0.0,
        )
