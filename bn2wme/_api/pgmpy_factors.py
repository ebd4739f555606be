"""The answers to pgmpy's `query` and `max_marginal`, in pgmpy's types and on its scale.

pgmpy normalises what it returns for a Bayesian network, and not what it returns for a Markov one.
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._api.steps import impossible_evidence_error
from bn2wme._base.errors import LimitError, stopped_at
from bn2wme._base.hints import DiscreteFactor
from bn2wme._network import Network
from bn2wme._network.ancestry import needed_tables
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.joint import log10_joint_table, log10_max_marginal_table
from bn2wme._search.marginals import find_marginals, impossible_answer
from bn2wme._search.run import whole_answer

if TYPE_CHECKING:
    from numpy.typing import NDArray


def marginal_factors(query: EncodedQuery, asked: list[int]) -> dict[Hashable, DiscreteFactor]:
    """A factor for each target, in the order of `asked`."""
    network, answer = query.network, find_marginals(query, Budget(query.options.limits))
    if answer.status == "impossible_evidence":
        raise impossible_evidence_error(answer.outcome())
    if answer.status != "complete" or answer.log10_evidence is None:
        raise _unfinished(answer.status)
    values = answer.probabilities
    if not network.directed:
        with np.errstate(divide="ignore"):
            values = 10 ** (np.log10(values) + answer.log10_evidence)
    parts = dict(zip(query.explained.tolist(), np.split(values, answer.starts[1:-1]), strict=True))
    return {network.variables[v]: _factor(network, [v], parts[v]) for v in asked}


def joint_factor(query: EncodedQuery, asked: list[int]) -> DiscreteFactor:
    """One factor over all the targets, with its axes in the order of `asked`."""
    budget = Budget(query.options.limits)
    values = _scaled(query, log10_joint_table(query, budget), budget)
    return _factor(query.network, asked, values.transpose(query.explained.searchsorted(asked)))


def largest_max_marginal(query: EncodedQuery) -> float:
    """What `max_marginal` returns. The table is built only where nothing else gives its sum."""
    network, budget = query.network, Budget(query.options.limits)
    known = {*query.explained.tolist(), *query.evidence.observed}
    if not network.directed:
        options = replace(query.options, targets=None, posterior=False)
    elif needed_tables(network, [*known, *query.finding_variables()]).sum() == len(known):
        options = replace(query.options, posterior=True)  # nothing is left to maximise out
    else:
        return np.float64(_scaled(query, log10_max_marginal_table(query, budget), budget).max())
    best = whole_answer(EncodedQuery(query.encoding, query.evidence, options), budget)
    if best.status == "impossible_evidence":
        raise impossible_evidence_error(best)
    if best.status != "complete":
        raise _unfinished(best.status)
    log10s = best.log10_joints if best.log10_posteriors is None else best.log10_posteriors
    return np.float64(10 ** log10s[0])


def _scaled(
    query: EncodedQuery, log10_table: NDArray[np.float64], budget: Budget
) -> NDArray[np.float64]:
    if (log10_largest := log10_table.max()) == -math.inf:
        raise impossible_evidence_error(impossible_answer(query, budget))
    if not query.network.directed:
        return np.asarray(10**log10_table)
    values = 10 ** (log10_table - log10_largest)
    return np.asarray(values / values.sum())


def _factor(network: Network, scope: list[int], values: NDArray[np.float64]) -> DiscreteFactor:
    from pgmpy.factors import discrete

    states = {network.variables[variable]: list(network.states[variable]) for variable in scope}
    return discrete.DiscreteFactor(list(states), values.shape, values, state_names=states)


def _unfinished(status: str) -> LimitError:
    return LimitError(
        f"{stopped_at(status)} without an answer; "
        "the methods of bn2wme.Explainer take a higher memory_limit"
    )
