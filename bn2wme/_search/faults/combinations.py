"""The likeliest combinations of the faults, each with the outcomes that it predicts for the tests.

If they are all the combinations that are possible, they give each test's information exactly.
Otherwise they give a lower bound, and estimates that say where a better bound is worth seeking.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._network.access import state_counts
from bn2wme._search.answer import Status
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.faults.information import information
from bn2wme._search.faults.sums import Distributions, Sums
from bn2wme._search.run import whole_answer

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Combinations:
    """Some joint states of the faults, which exclude each other.

    Attributes:
        states: A row for each combination, with a column for each fault.
        log10_joints: The weight of each, with the evidence.
        rows: For each, the posteriors of the tests' states, end to end.
        starts: Where each test begins in a row.
        are_all: No other combination is possible.
        status: `complete`, or the limit that left fewer than were wanted.
    """

    states: NDArray[np.intp]
    log10_joints: NDArray[np.float64]
    rows: NDArray[np.float64]
    starts: NDArray[np.intp]
    are_all: bool
    status: Status

    def bits_among(self) -> NDArray[np.float64]:
        """Each test's information, given that one of these combinations holds."""
        if not len(self.rows):
            return np.zeros(len(self.starts))
        return information(self._weights(), self.rows, self.starts)

    def outcomes_among(self) -> list[NDArray[np.float64]]:
        """Each test's distribution, given that one of these combinations holds."""
        weights = 10 ** (self.log10_joints - self.log10_joints.max())
        return [its / its.sum() for its in np.split(weights @ self.rows, self.starts[1:])]

    def bits_by_fault(self, posteriors: Distributions) -> Distributions:
        """For each fault that varies, an estimate of each test's information about it alone.

        A state has its true posterior, and predicts what the combinations that have it do.
        """
        estimates = {}
        for column, (fault, shares) in enumerate(posteriors.items()):
            states = np.unique(self.states[:, column])
            if np.count_nonzero(shares[states]) > 1:
                members = (self.states[:, column] == states[:, None]) * self._weights()
                rows = members / members.sum(axis=1, keepdims=True) @ self.rows
                estimates[fault] = information(shares[states], rows, self.starts)
        return estimates

    def _weights(self) -> NDArray[np.float64]:
        """In proportion to the joints. None is 0, however small it is."""
        weights = 10 ** (self.log10_joints - self.log10_joints.max())
        return np.asarray(np.maximum(weights, np.finfo(np.float64).tiny))


def likeliest_combinations(
    query: EncodedQuery, tests: Sequence[int], all_up_to: int, otherwise: int, budget: Budget
) -> Combinations:
    """All the possible combinations if there are at most `all_up_to`, and `otherwise` so many."""
    options = replace(query.options, k=all_up_to + 1, posterior=False)
    top = whole_answer(EncodedQuery(query.encoding, query.evidence, options), budget.share(0.5))
    are_all = top.status == "complete" and len(top) <= all_up_to
    states = top.states(slice(None if are_all else otherwise))
    literals = query.encoding.literals(query.explained, states).tolist()
    sums = Sums(query.encoding, query.formula, query.assumptions, budget)
    cases = list(sums.cases(tests, literals))
    sizes = state_counts(query.network)[list(tests)].astype(np.intp)
    return Combinations(
        states[: len(cases)],
        top.log10_joints[: len(cases)],
        np.array([case.shares for case in cases]).reshape(len(cases), sizes.sum()),
        sizes.cumsum() - sizes,
        are_all=are_all and len(cases) == len(states),
        status=top.status if len(cases) == len(states) else budget.reason(),
    )
