"""The posteriors that the parts of a diagnosis ask of the engine, as arrays by variable."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

import wme_engine
from bn2wme._network import Network, access
from bn2wme._search.budget import Budget
from bn2wme._search.encoding import Encoding
from wme_engine.blocks import Lists
from wme_engine.search import CASE_STATUSES, Query, posteriors, total

if TYPE_CHECKING:
    from numpy.typing import NDArray

Distributions: TypeAlias = "dict[int, NDArray[np.float64]]"  # the states' shares, by variable

SMALL_NETWORK = 40  # variables; a pass over so few takes a fraction of a millisecond

# Cases go to the engine in runs, so that few are wasted after one that runs out of memory. Later
# runs are sized to take about this long, and each grows by no more than this factor.
_FIRST_RUN, _SECONDS_PER_RUN, _MOST_GROWTH = 16, 0.02, 16


class Case(NamedTuple):
    """The weight of some assumptions, and given them the states' shares, end to end."""

    log10_total: float
    shares: NDArray[np.float64]  # zeros if the assumptions are impossible


def has_large_noisy_part(network: Network) -> bool:
    """Whether a plain sum is far cheaper than the marginal of an effect, as among many causes."""
    return access.noisy_levels(network) is not None and len(network.variables) > SMALL_NETWORK


def priors(encoding: Encoding, variables: Iterable[int], budget: Budget) -> Distributions:
    """The distributions before any evidence, as far as the budget allows. A root's is its table."""
    network, found, others = encoding.network, {}, []
    scopes = access.table_scopes(network)
    for variable in variables:
        if network.directed and len(scopes[variable]) == 1:
            found[variable] = root_prior(network, variable)
        else:
            others.append(variable)
    return found | Sums(encoding, encoding.formula, (), budget).marginals(others)


def root_prior(network: Network, root: int) -> NDArray[np.float64]:
    """The distribution of a variable without parents in a Bayesian network."""
    starts = access.cell_starts(network)
    row = access.table_cells(network)[starts[root] : starts[root + 1]]
    return np.asarray(row / row.sum())


class Sums:
    """Sums over a formula of a network under some assumptions, which draw on one budget."""

    def __init__(
        self,
        encoding: Encoding,
        formula: wme_engine.Formula,
        assumptions: Sequence[int] | NDArray[np.int32],
        budget: Budget,
    ) -> None:
        self._encoding, self._formula, self._budget = encoding, formula, budget
        self._assumptions = np.asarray(assumptions, np.int32)

    def marginals(self, variables: Iterable[int]) -> Distributions:
        """From one pass. It lacks what a limit left unknown, and is empty if the weight is 0."""
        variables = sorted(variables)
        if not variables or self._budget.spent():
            return {}
        try:
            found = posteriors(self._formula, self._query(variables))
        except wme_engine.LimitError:
            return {}
        shares = by_variable(self._encoding.network, variables, found.probabilities[0])
        return {variable: its for variable, its in shares.items() if not math.isnan(its[0])}

    def cases(self, variables: Sequence[int], cases: Sequence[Sequence[int]]) -> Iterator[Case]:
        """A pass for each list of further literals, until a limit. The variables are sorted."""
        done, size = 0, _FIRST_RUN
        while done < len(cases) and not self._budget.spent():
            began, run = self._budget.elapsed(), Lists.of(cases[done : done + size])
            query = replace(self._query(variables), limits=self._budget.left_for_cases())
            try:
                found = posteriors(self._formula, query, run)
            except wme_engine.LimitError:
                return
            rows = np.fmax(found.probabilities, 0)  # this takes NaN to 0
            for status, log10_total, row in zip(found.status, found.log10_total, rows, strict=True):
                if CASE_STATUSES[status] != "complete" and log10_total != -math.inf:
                    return
                yield Case(float(log10_total), row)
            done += size
            seconds = max(self._budget.elapsed() - began, _SECONDS_PER_RUN / _MOST_GROWTH)
            size = max(round(size * _SECONDS_PER_RUN / seconds), 1)

    def cheapest_cases(
        self, variables: Sequence[int], cases: Sequence[Sequence[int]]
    ) -> Iterator[Case]:
        """The same for a few variables, from a plain sum for each state where that is cheaper."""
        if not has_large_noisy_part(self._encoding.network):
            yield from self.cases(variables, cases)
            return
        for literals in cases:
            shares, log10_total = [], -math.inf
            for variable in variables:
                states = self._encoding.domains[variable].tolist()
                log10s = np.array([self.log10_total([*literals, state]) for state in states])
                if np.isnan(log10s).any():
                    return
                if log10s.max() == -math.inf:
                    shares.append(np.zeros(len(states)))
                    continue
                weights = 10 ** (log10s - log10s.max())
                shares.append(weights / weights.sum())
                log10_total = log10s.max() + math.log10(weights.sum())
            yield Case(log10_total, np.concatenate(shares))

    def log10_total(self, literals: list[int]) -> float:
        """The weight with these further literals. NaN at a limit."""
        if self._budget.spent():
            return math.nan
        assumptions = np.append(self._assumptions, np.array(literals, np.int32))
        found = total(self._formula, Query(assumptions, limits=self._budget.left()), insist=True)
        return math.nan if found.log10_weight is None else found.log10_weight

    def _query(self, variables: Sequence[int]) -> Query:
        shown = self._encoding.shown(variables)
        return Query(self._assumptions, shown=shown, limits=self._budget.left())


def by_variable(
    network: Network, variables: Sequence[int], shares: NDArray[np.float64]
) -> Distributions:
    """Cuts the states of these variables, which lie end to end, into an array for each."""
    ends = access.state_counts(network)[list(variables)].cumsum().tolist()
    bounds = zip(variables, [0, *ends], ends, strict=False)
    return {variable: shares[start:end] for variable, start, end in bounds}
