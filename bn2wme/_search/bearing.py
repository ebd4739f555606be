"""Weighs how each finding bears on a fault, so that a drawing can show those that bear most.

The weight is P(finding | fault) / P(finding), with no other evidence.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.faults.sums import Sums, by_variable

if TYPE_CHECKING:
    from numpy.typing import NDArray

VariableState = tuple[int, int]

_SECONDS = 1  # for all the faults together
_LEAST_RATIO = 1.05  # a finding whose weight is closer to 1 hardly bears on the fault


def telling_findings(
    query: EncodedQuery, candidates: Mapping[VariableState, Sequence[int]], budget: Budget
) -> dict[VariableState, list[int]]:
    """For each fault, the candidates that speak for it and then those that speak against it.

    Each group has the strongest first. Faults that the time does not reach are left out.
    """
    encoding, telling = query.encoding, {}
    sums = Sums(encoding, encoding.formula, (), budget.at_most(_SECONDS))
    for fault, unordered in candidates.items():
        if not (findings := sorted(unordered)):
            continue
        cases = list(sums.cases(findings, [[], [int(encoding.literals(*fault))]]))
        if len(cases) < 2:
            break
        before, after = (by_variable(query.network, findings, case.shares) for case in cases)
        ratios = {}
        for finding in unordered:
            weights = _weights(query, finding)
            if prior := float(before[finding] @ weights):
                ratios[finding] = float(after[finding] @ weights) / prior
        strongest = sorted(ratios, key=lambda finding: -ratios[finding])
        telling[fault] = [finding for finding in strongest if ratios[finding] >= _LEAST_RATIO]
        telling[fault] += [f for f in reversed(strongest) if ratios[f] <= 1 / _LEAST_RATIO]
    return telling


def _weights(query: EncodedQuery, variable: int) -> NDArray[np.float64]:
    """The factor that the findings on a variable give to each of its states."""
    states, evidence = np.arange(len(query.network.states[variable])), query.evidence
    allowed = ~np.isin(states, list(evidence.excluded.get(variable, ())))
    if variable in evidence.observed:
        allowed &= states == evidence.observed[variable]
    return np.asarray(allowed * query.options.likelihoods.get(variable, 1.0), np.float64)
