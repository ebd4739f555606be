"""Ranks the unobserved variables by how much observing each would tell the explanations apart.

The measure is the mutual information between the variable and which of the listed explanations
holds, given that one of them does.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from bn2wme._base.errors import LimitError
from bn2wme._network.access import state_counts
from bn2wme._search.answer import Answer
from bn2wme._search.budget import Budget
from bn2wme._search.diagnosis.components import Components
from bn2wme._search.diagnosis.results import Suggestion
from bn2wme._search.diagnosis.rounding import RowRounding
from bn2wme._search.diagnosis.sums import posteriors_given_each

if TYPE_CHECKING:
    from numpy.typing import NDArray

_DECIMALS = 9  # gains that agree this far are equal, and the network's order decides
_ROUNDING_BITS = 1e-9  # a smaller gain is only the rounding of the sums


def suggest(
    answer: Answer, count: int, budget: Budget
) -> tuple[list[Suggestion], LimitError | None]:
    """Up to `count` unobserved variables, best first. Those that tell nothing are left out.

    If a limit cuts the sums short, it is returned too, and only the targets are ranked.
    """
    if len(answer) < 2:
        return [], None
    network, query = answer.network, answer.query
    shares = 10 ** (answer.log10_joints - answer.log10_joints[0])
    shares /= shares.sum()
    found: dict[int, tuple[float, NDArray[Any]]] = {}

    # An explanation fixes its own variables, so for them the gain is the entropy of the outcome.
    for position in answer.contested().tolist():
        variable, states = int(query.explained[position]), query.state_names[position]
        chances = np.bincount(answer.rows[:, query.columns[position]], shares, len(states))
        found[variable] = float(_surprise(chances).sum()), chances
    stop = None
    if query.options.targets is not None:
        try:
            found |= _hidden_gains(answer, shares, budget)
        except LimitError as error:
            stop = error

    ranked = sorted(found, key=lambda v: (-float(f"{found[v][0]:.{_DECIMALS}e}"), v))
    return [
        Suggestion(
            network.variables[v],
            found[v][0],
            dict(zip(network.states[v], found[v][1].tolist(), strict=True)),
        )
        for v in ranked[:count]
        if found[v][0] > 0
    ], stop


def _surprise(chances: NDArray[Any]) -> NDArray[np.float64]:
    """Each chance's part of an entropy, in bits."""
    logs = np.log2(chances, out=np.zeros(chances.shape), where=chances > 0)
    parts: NDArray[np.float64] = np.abs(chances * logs)
    return parts


def _hidden_gains(
    answer: Answer, shares: NDArray[np.float64], budget: Budget
) -> dict[int, tuple[float, NDArray[np.float64]]]:
    """The gain and the chances of each summed-out variable that tells anything."""
    query, network = answer.query, answer.network
    fixed, contested = np.zeros((2, len(network.variables)), np.bool_)
    fixed[[*query.explained.tolist(), *query.evidence.observed]] = True
    contested[query.explained[answer.contested()]] = True
    # The variables of the other components are the same under every explanation.
    components = Components(network, fixed)
    tables = components.tables_around(contested)
    variables = np.flatnonzero(
        ~fixed & np.isin(components.of_variable, components.of_table[tables])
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
    gains = np.add.reduceat(_surprise(chances), starts[:-1]) - entropy_given
    # Chances that differ by a factor of 1 + x are worth less than x squared, in bits.
    rounding = RowRounding(query)
    return {
        variable: (float(gains[at]), chances[starts[at] : starts[at + 1]])
        for at, variable in enumerate(variables.tolist())
        if gains[at] > max(_ROUNDING_BITS, (10 ** rounding.around(variable) - 1) ** 2)
    }
