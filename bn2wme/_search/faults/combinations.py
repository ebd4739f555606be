"""The likeliest combinations of the faults, each with the outcomes that it predicts for the tests.

If they are all the combinations that are possible, they give each test's information exactly.
Otherwise they give a lower bound, and estimates that say where a better bound is worth seeking.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._network.access import state_counts
from bn2wme._search.answer import Status
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.faults.effort import Effort
from bn2wme._search.faults.information import information
from bn2wme._search.faults.merging import Merging
from bn2wme._search.faults.single_faults import rounded
from bn2wme._search.faults.sums import Distributions, Sums
from bn2wme._search.run import whole_answer

if TYPE_CHECKING:
    from numpy.typing import NDArray

_SEARCH_SHARE = 0.5  # of the time; the rest goes to each combination's pass over the tests


@dataclass(frozen=True, eq=False)
class Combinations:
    """Some joint states of the faults, with the normal states merged, which exclude each other.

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
    query: EncodedQuery,
    tests: Sequence[int],
    posteriors: Distributions,
    merging: Merging,
    effort: Effort,
    budget: Budget,
) -> Combinations:
    """All the possible combinations if they are few, and otherwise the likeliest with variants.

    `posteriors` are those of the merged states.
    """
    options = replace(query.options, k=effort.all_combinations + 1, posterior=False)
    turn = budget.share(_SEARCH_SHARE)
    top = whole_answer(EncodedQuery(query.encoding, query.evidence, options), turn)
    are_all = top.status == "complete" and len(top) <= effort.all_combinations
    faults = query.explained.tolist()
    states = top.states(slice(None if are_all else effort.top_combinations))
    states = merging.combinations(faults, states)
    if len(states) and not are_all:
        states = np.vstack([states, *_variants(states, posteriors, effort.variants)])
    literals = merging.cases(faults, states)
    sums = Sums(query.encoding, query.formula, query.assumptions, budget)
    cases = list(sums.cases(tests, literals))
    possible = [at for at, case in enumerate(cases) if case.log10_total > -math.inf]
    sizes = state_counts(query.network)[list(tests)].astype(np.intp)
    return Combinations(
        states[possible],
        np.array([cases[at].log10_total for at in possible]),
        np.array([cases[at].shares for at in possible]).reshape(len(possible), sizes.sum()),
        sizes.cumsum() - sizes,
        are_all=are_all and len(cases) == len(states),
        status=top.status if len(cases) == len(states) else budget.reason(),
    )


def _variants(
    top: NDArray[np.intp], posteriors: Distributions, count: int
) -> Iterator[NDArray[np.intp]]:
    """The best combination, changed in turn to the likeliest states that none of `top` has.

    A fault can be in doubt and yet be the same in all the likeliest combinations, if its absence
    can be made up for in many ways. The estimates would then miss the tests that settle it.
    """
    unseen = []
    for column, shares in enumerate(posteriors.values()):
        states = set(np.flatnonzero(shares).tolist()).difference(top[:, column].tolist())
        unseen += [(-rounded(shares[state]), column, state) for state in states]
    for _, column, state in heapq.nsmallest(count, unseen):
        variant = top[0].copy()
        variant[column] = state
        yield variant
