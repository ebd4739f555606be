"""What to observe next: the variables that tell most about which listed explanation holds."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bn2wme._answer import Answer
from bn2wme._budget import Budget
from bn2wme._diagnosis.sums import log10_sum

if TYPE_CHECKING:
    from numpy.typing import NDArray

_DECIMALS = 9  # gains that agree this far are equal, and the network's order decides
_ROUNDING_BITS = 1e-9


class Suggestion(NamedTuple):
    """A variable, the bits that observing it is expected to gain, and the chance of each state.

    All of it assumes that one of the listed explanations holds.
    """

    variable: Hashable
    bits: float
    chances: dict[Hashable, float]


def suggest(answer: Answer, count: int, budget: Budget) -> list[Suggestion]:
    """Up to `count` unobserved variables, best first. Those that tell nothing are left out."""
    if len(answer) < 2:
        return []
    network, question = answer.network, answer.question
    shares = 10 ** (answer.log10_joints - answer.log10_joints[0])
    shares /= shares.sum()
    found = {}

    # An explanation fixes its own variables, so for them the gain is the entropy of the outcome.
    for position in answer.contested().tolist():
        variable, states = int(question.explained[position]), question.state_names[position]
        chances = np.bincount(answer.rows[:, question.columns[position]], shares, len(states))
        found[variable] = float(_entropy(chances)), chances
    for variable in _hidden_candidates(answer, set(found)):
        outcomes = _outcomes(answer, variable, budget)
        chances = shares @ outcomes
        bits = float(_entropy(chances) - shares @ _entropy(outcomes))
        if bits > _ROUNDING_BITS:
            found[variable] = bits, chances

    ranked = sorted(found, key=lambda v: (-float(f"{found[v][0]:.{_DECIMALS}e}"), v))
    return [
        Suggestion(
            network.variables[v],
            found[v][0],
            dict(zip(network.states[v], found[v][1].tolist(), strict=True)),
        )
        for v in ranked[:count]
        if found[v][0] > 0
    ]


def _entropy(chances: NDArray[Any]) -> NDArray[np.float64]:
    logs = np.log2(chances, out=np.zeros(chances.shape), where=chances > 0)
    entropy: NDArray[np.float64] = np.abs((chances * logs).sum(-1))
    return entropy


def _hidden_candidates(answer: Answer, differing: set[int]) -> list[int]:
    """The summed-out variables that tables link to a differing target, through others like them."""
    question = answer.question
    if question.request.targets is None:
        return []
    fixed = {*question.explained.tolist(), *question.findings.observed}
    scopes_of: dict[int, list[tuple[int, ...]]] = {}
    for table in answer.network.tables:
        for variable in table.scope:
            scopes_of.setdefault(variable, []).append(table.scope)
    reached, waiting = set[int](), list(differing)
    while waiting:
        for scope in scopes_of.get(waiting.pop(), ()):
            new = set(scope) - fixed - reached
            reached |= new
            waiting += new
    return sorted(reached)


def _outcomes(answer: Answer, variable: int, budget: Budget) -> NDArray[np.float64]:
    """P(state | explanation, evidence), with a row for each explanation."""
    question = answer.question
    literals = question.encoding.domains[variable]
    log10_sums = np.empty((len(answer), len(literals)))
    for index in range(len(answer)):
        explanation = question.encoding.literals(question.explained, answer.states(index))
        log10_sums[index] = [
            log10_sum(question.formula, budget, question.assumptions, explanation, literal)
            for literal in literals
        ]
    weights = 10 ** (log10_sums - log10_sums.max(1, keepdims=True))
    outcomes: NDArray[np.float64] = weights / weights.sum(1, keepdims=True)
    return outcomes
