"""Ranks the tests by the mutual information between their outcomes and the state of the faults.

Each fault's normal states count as one state, in every cell of every partition below.

The figure is exact if the possible combinations of all the faults can be enumerated, or those of
the faults that screen a test off from the rest. Otherwise it is the larger of two lower bounds: the
information about the likeliest combinations, and about the few faults that matter most to the test.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._search.answer import Status
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.faults.combinations import Combinations, likeliest_combinations
from bn2wme._search.faults.effort import Effort, effort_for
from bn2wme._search.faults.information import entropies, information, information_with_rest
from bn2wme._search.faults.merging import Merging
from bn2wme._search.faults.relevance import Relevance
from bn2wme._search.faults.results import NextTest
from bn2wme._search.faults.roles import Roles
from bn2wme._search.faults.single_faults import rounded
from bn2wme._search.faults.sums import Distributions, Sums

if TYPE_CHECKING:
    from numpy.typing import NDArray


_COMBINATIONS_SHARE = 0.5  # of the time; the rest goes to raising the bounds
_ROUNDING_BITS = 1e-12  # less than this is only the rounding of the sums
_FEW_FAULTS = 3  # in the partition for one test
_MINOR_SHARE = 0.1  # of the main fault's worth; a fault that is worth less is left out
_MOST_COMPANIONS = 8  # tests that share the passes of another, each of which makes them dearer


def rank_tests(
    query: EncodedQuery,
    roles: Roles,
    posteriors: Distributions,
    log10_evidence: float,
    budget: Budget,
) -> tuple[tuple[NextTest, ...], Status]:
    """The tests whose outcomes are known, most useful first, and any limit that was reached.

    `posteriors` are those of all the faults.
    """
    network = query.network
    if not roles.tests:
        return (), "complete"
    effort = effort_for(network)
    merging = Merging(query.encoding, roles.stated_normal)
    posteriors = merging.distributions(posteriors)
    turn = budget.share(_COMBINATIONS_SHARE)
    top = likeliest_combinations(query, roles.tests, posteriors, merging, effort, turn)
    ranking = _Ranking(query, roles, posteriors, merging, log10_evidence, effort, budget)
    if top.are_all:
        ranking.take_exact(top)
    else:
        ranking.take_bounds(top)
    found = [
        NextTest(
            network.variables[test],
            bits,
            roles.costs.get(test),
            dict(zip(network.states[test], ranking.outcomes[test].tolist(), strict=True)),
            test in ranking.exact,
        )
        for test, bits in ranking.in_order()
    ]
    return tuple(found), top.status if ranking.finished else budget.reason()


def usefulness(bits: float, cost: float | None) -> tuple[int, float]:
    """What to sort by. Free tests come first, then those with a cost, and then those with none.

    A test that is not known to tell anything comes last, whatever it costs.
    """
    if not bits:
        return 3, 0.0
    if cost is None:
        return 2, -rounded(bits)
    return (1, -rounded(bits / cost)) if cost > 0 else (0, -rounded(bits))


class _Ranking:
    """What is known so far of each test: its outcomes, and its bits or a bound on them."""

    def __init__(
        self,
        query: EncodedQuery,
        roles: Roles,
        posteriors: Distributions,
        merging: Merging,
        log10_evidence: float,
        effort: Effort,
        budget: Budget,
    ) -> None:
        self.outcomes: Distributions = {}
        self.exact: set[int] = set()
        self.finished = True
        self._bits: dict[int, float] = {}
        self._query, self._roles, self._effort = query, roles, effort
        self._posteriors, self._log10_evidence = posteriors, log10_evidence
        self._merging = merging
        self._sums = Sums(query.encoding, query.formula, query.assumptions, budget)
        self._position = {test: at for at, test in enumerate(roles.tests)}

    def in_order(self) -> list[tuple[int, float]]:
        """Each test whose outcomes are known with its bits, the most useful first."""
        bits = {t: bits if bits > _ROUNDING_BITS else 0.0 for t, bits in self._bits.items()}
        return [(test, bits[test]) for test in self._sorted(bits)]

    def take_exact(self, every: Combinations) -> None:
        """Take the figures from all the combinations that are possible."""
        tests = self._roles.tests
        self.outcomes = dict(zip(tests, every.outcomes_among(), strict=True))
        self._bits = dict(zip(tests, every.bits_among().tolist(), strict=True))
        self.exact = set(tests)

    def take_bounds(self, top: Combinations) -> None:
        """Start from the likeliest combinations, and then work on the most promising tests."""
        by_fault = top.bits_by_fault(self._posteriors)
        promise = np.max([top.bits_among(), *by_fault.values()], axis=0).tolist()
        promising = self._sorted(dict(zip(self._roles.tests, promise, strict=True)))
        self._find_outcomes(promising)
        if not (tests := sorted(self.outcomes)):
            return
        ends = np.append(top.starts, top.rows.shape[1])
        columns = [np.arange(*ends[at : at + 2]) for at in map(self._position.__getitem__, tests)]
        self._raise_bounds(tests, top.log10_joints, top.rows[:, np.concatenate(columns)])
        self._refine([test for test in promising if test in self.outcomes], by_fault)

    def _sorted(self, bits: Mapping[int, float]) -> list[int]:
        costs = self._roles.costs
        return sorted(bits, key=lambda test: (usefulness(bits[test], costs.get(test)), test))

    def _find_outcomes(self, promising: list[int]) -> None:
        if self._effort.shortlist is not None:
            promising = promising[: self._effort.shortlist]
            for test in promising:
                for case in self._sums.cheapest_cases([test], [()]):
                    self.outcomes[test] = case.shares
        else:
            self.outcomes = self._sums.marginals(promising)
        self.finished &= len(self.outcomes) == len(promising)

    def _refine(self, promising: list[int], by_fault: Distributions) -> None:
        """Spend the further passes on the tests in this order."""
        relevance, effort = Relevance(self._query, self._merging.normal), self._effort
        possible = {fault: int(np.count_nonzero(its)) for fault, its in self._posteriors.items()}
        relevant = {t: {f for f in relevance.faults_of(t) if possible[f] > 1} for t in promising}
        for test in promising:
            if not relevant[test] or np.count_nonzero(self.outcomes[test]) == 1:
                self._bits[test] = 0.0
                self.exact.add(test)
        main = {test: self._main_faults(test, by_fault, relevant[test]) for test in promising}
        passes, served = effort.further_passes, set[int]()
        for test in promising:
            if test in self.exact:
                continue
            open_tests = (other for other in promising if other not in self.exact)
            count = math.prod(possible[fault] for fault in relevant[test])
            if count <= min(effort.relevant_combinations, passes):
                faults = relevant[test]
                tests = [other for other in open_tests if relevant[other] <= faults]
                self._enumerate(sorted(tests), sorted(faults), count)
                passes -= count
            elif passes >= effort.cells and main[test] and test not in served:
                tests = [t for t in open_tests if t != test and main[t][:1] == main[test][:1]]
                tests = [test, *tests[:_MOST_COMPANIONS]]
                passes -= self._partition(sorted(tests), main[test])
                served.update(other for other in tests if set(main[other]) <= set(main[test]))

    def _main_faults(self, test: int, by_fault: Distributions, relevant: set[int]) -> list[int]:
        """The few faults that matter most to a test, or none if they would not raise its bound.

        Without estimates, they are the most uncertain of its relevant faults.
        """
        at, first = self._position[test], np.zeros(1, np.intp)
        worth = {f: float(by_fault[f][at]) for f in sorted(relevant) if f in by_fault}
        if not worth:
            worth = {f: float(entropies(self._posteriors[f], first)[0]) for f in sorted(relevant)}
        main = heapq.nlargest(_FEW_FAULTS, worth, key=lambda fault: rounded(worth[fault]))
        main = [fault for fault in main if worth[fault] >= _MINOR_SHARE * worth[main[0]]]
        return main if sum(worth[fault] for fault in main) > self._bits[test] else []

    def _enumerate(self, tests: list[int], faults: list[int], count: int) -> None:
        """Find the exact bits of tests that depend on no other faults than these."""
        log10_joints, rows = self._cases(tests, self._likeliest_cells(faults, count))
        if len(rows) == count:
            masses = 10 ** (log10_joints - log10_joints.max())
            bits = information(masses, rows, self._starts(tests))
            self._bits.update(zip(tests, bits.tolist(), strict=True))
            self.exact.update(tests)

    def _partition(self, tests: list[int], faults: list[int]) -> int:
        """Raise the tests' bounds by some joint states of these faults, and count the passes."""
        cells = self._likeliest_cells(faults, self._effort.cells)
        self._raise_bounds(tests, *self._cases(tests, cells))
        return len(cells)

    def _likeliest_cells(self, faults: Sequence[int], count: int) -> list[list[int]]:
        """The literals of the joint states that would be the likeliest of independent faults."""
        cells: list[tuple[float, list[int]]] = [(0.0, [])]
        for fault in faults:
            shares = self._posteriors[fault].tolist()
            literals = [self._merging.literals(fault, state) for state in range(len(shares))]
            longer = (
                (log + math.log(share), [*cell, *its])
                for log, cell in cells
                for its, share in zip(literals, shares, strict=True)
                if share
            )
            cells = heapq.nlargest(count, longer, key=lambda cell: rounded(cell[0]))
        return [cell for _, cell in cells]

    def _cases(
        self, tests: list[int], cells: list[list[int]]
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The log10 joint of each cell that the budget allows, and the tests' outcomes in it."""
        cases = list(self._sums.cheapest_cases(tests, cells))
        self.finished &= len(cases) == len(cells)
        width = sum(len(self.outcomes[test]) for test in tests)
        rows = np.array([case.shares for case in cases]).reshape(len(cases), width)
        return np.array([case.log10_total for case in cases]), rows

    def _raise_bounds(
        self, tests: list[int], log10_joints: NDArray[np.float64], rows: NDArray[np.float64]
    ) -> None:
        masses = 10 ** (log10_joints - self._log10_evidence)
        outcomes = np.concatenate([self.outcomes[test] for test in tests])
        bounds = information_with_rest(masses, rows, self._starts(tests), outcomes)
        for test, bound in zip(tests, bounds.tolist(), strict=True):
            self._bits[test] = max(self._bits.get(test, 0.0), bound)

    def _starts(self, tests: list[int]) -> NDArray[np.intp]:
        sizes = np.array([len(self.outcomes[test]) for test in tests], np.intp)
        return np.asarray(sizes.cumsum() - sizes)
