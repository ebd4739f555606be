"""Ranks the unobserved variables by how much observing each would tell the explanations apart.

The measure is the mutual information between the variable and which of the listed explanations
holds, given that one of them does.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bn2wme._base.errors import LimitError
from bn2wme._network import Network
from bn2wme._network.access import state_counts
from bn2wme._search.answer import Answer
from bn2wme._search.budget import Budget
from bn2wme._search.follow_ups.components import Components
from bn2wme._search.follow_ups.results import Suggestion
from bn2wme._search.follow_ups.rounding import RowRounding
from bn2wme._search.follow_ups.sums import posteriors_given_each

if TYPE_CHECKING:
    from numpy.typing import NDArray

_DECIMALS = 9  # gains that agree this far are equal, and the network's order decides
_ROUNDING_BITS = 1e-9  # a smaller gain is only the rounding of the sums


class Gain(NamedTuple):
    """The bits that observing a variable is expected to gain, and the chance of each state."""

    bits: float
    chances: NDArray[Any]


def gains(
    answer: Answer, tests: Sequence[int] | None, budget: Budget
) -> tuple[dict[int, Gain], LimitError | None]:
    """The gain of each of the tests, by default all the variables, that tells anything.

    If a limit cuts the sums short, it is returned too, and only the targets have gains.
    """
    if len(answer) < 2:
        return {}, None
    query = answer.query
    everything = np.arange(len(query.network.variables))
    wanted = np.isin(everything, everything if tests is None else tests)
    shares = 10 ** (answer.log10_joints - answer.log10_joints[0])
    shares /= shares.sum()
    found = {}

    # An explanation fixes its own variables, so for them the gain is the entropy of the outcome.
    for position in answer.contested().tolist():
        variable, states = int(query.explained[position]), query.state_names[position]
        chances = np.bincount(answer.rows[:, query.columns[position]], shares, len(states))
        if wanted[variable] and (bits := float(_surprise(chances).sum())) > 0:
            found[variable] = Gain(bits, chances)
    if query.options.targets is not None:
        try:
            found |= _hidden_gains(answer, shares, wanted, budget)
        except LimitError as error:
            return found, error
    return found, None


def most_telling(network: Network, found: Mapping[int, Gain], count: int) -> list[Suggestion]:
    """Up to `count` of these variables, best first."""
    ranked = sorted(found, key=lambda v: (-float(f"{found[v].bits:.{_DECIMALS}e}"), v))
    return [
        Suggestion(
            network.variables[v],
            found[v].bits,
            dict(zip(network.states[v], found[v].chances.tolist(), strict=True)),
        )
        for v in ranked[:count]
    ]


def _surprise(chances: NDArray[Any]) -> NDArray[np.float64]:
    """Each chance's part of an entropy, in bits."""
    logs = np.log2(chances, out=np.zeros(chances.shape), where=chances > 0)
    parts: NDArray[np.float64] = np.abs(chances * logs)
    return parts


def _hidden_gains(
    answer: Answer, shares: NDArray[np.float64], wanted: NDArray[np.bool_], budget: Budget
) -> dict[int, Gain]:
    """The gain of each wanted, summed-out variable that tells anything."""
    query, network = answer.query, answer.network
    fixed, contested = np.zeros((2, len(network.variables)), np.bool_)
    fixed[[*query.explained.tolist(), *query.evidence.observed]] = True
    contested[query.explained[answer.contested()]] = True
    # The variables of the other components are the same under every explanation.
    components = Components(network, fixed)
    tables = components.tables_around(contested)
    variables = np.flatnonzero(
        wanted & ~fixed & np.isin(components.of_variable, components.of_table[tables])
    )
    if not len(variables):
        return {}
    formula = query.encoding.weighted(query.options.likelihoods, tables)
    starts = np.append(0, state_counts(network)[variables].cumsum())
    chances, entropy_given = np.zeros(starts[-1]), np.zeros(len(variables))
    given_each = posteriors_given_each(answer, formula, variables, budget)
    for share, outcomes in zip(shares, given_each, strict=True):
        chances += share * outcomes
        entropy_given += share * np.add.reduceat(_surprise(outcomes), starts[:-1])
    bits = np.add.reduceat(_surprise(chances), starts[:-1]) - entropy_given
    # Chances that differ by a factor of 1 + x are worth less than x squared, in bits.
    rounding = RowRounding(query)
    return {
        variable: Gain(float(bits[at]), chances[starts[at] : starts[at + 1]])
        for at, variable in enumerate(variables.tolist())
        if bits[at] > max(_ROUNDING_BITS, (10 ** rounding.around(variable) - 1) ** 2)
    }
