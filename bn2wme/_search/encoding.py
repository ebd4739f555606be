"""Encodes a network as a weighted formula, with one model of equal weight per instantiation.

Each state gets a literal. The literals of variable i form the formula's domain i, of which exactly
one holds, and each table is passed to the engine whole (see `wme_engine.blocks`). A variable with
two states needs only one Boolean, whose two literals are its states.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._network import Network
from bn2wme._network.access import (
    state_counts,
    table_cells,
    table_scopes,
)
from bn2wme._query.evidence import Evidence
from wme_engine.blocks import Blocks, Lists, block_formula

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from wme_engine import Formula


class Encoding:
    """A network, its formula, and the map between them: `domains[variable][state]` is a literal."""

    def __init__(self, network: Network) -> None:
        sizes = state_counts(network)
        starts = np.zeros(len(sizes) + 1, np.int64)
        starts[1:] = np.add.accumulate(sizes)
        seconds = starts[1:][sizes == 2] - 1  # the states that negate the Boolean before them
        steps = np.empty(starts[-1], np.int32)
        steps.fill(1)
        steps[seconds] = 0
        literals = np.add.accumulate(steps, dtype=np.int32)
        literals[seconds] = -literals[seconds]
        booleans = len(literals) - len(seconds)

        self.network = network
        self.domains = Lists(starts, literals)
        self.state_type = np.min_scalar_type(int(sizes[sizes.argmax()]) - 1)
        self.formula = block_formula(booleans, self._blocks())

    def literals(self, variables: ArrayLike, states: ArrayLike) -> NDArray[np.int32]:
        """The literal that says that each variable is in its state."""
        first = self.domains.starts[np.asarray(variables, np.intp)]
        return self.domains.items[first + np.asarray(states, np.intp)]

    def assumptions(self, evidence: Evidence) -> NDArray[np.int32]:
        """A literal for each observed variable, then one for each state ruled out."""
        observed = self.literals(list(evidence.observed), list(evidence.observed.values()))
        if not evidence.excluded:
            return observed
        excluded = (-self.domains[v][sorted(states)] for v, states in evidence.excluded.items())
        return np.concatenate([observed, *excluded])

    def weighted(
        self,
        likelihoods: Mapping[int, NDArray[np.float64]],
        tables: NDArray[np.bool_] | None = None,
    ) -> Formula:
        """The formula with each likelihood's factors as the weights of its states' literals.

        If some `tables` are marked, it has only those.
        """
        if not likelihoods and tables is None:
            return self.formula
        log10_weights = None
        if likelihoods:
            literals = np.concatenate([self.domains[variable] for variable in likelihoods])
            with np.errstate(divide="ignore"):
                log10_factors = np.log10(np.concatenate(list(likelihoods.values())))
            log10_weights = self.by_literal(literals, log10_factors)
        blocks = self._blocks() if tables is None else self._some_blocks(tables)
        return block_formula(self.formula.variables, blocks, log10_weights=log10_weights)

    def with_evidence(self, evidence: Evidence) -> Formula:
        """The formula with a unit clause for each finding, for solvers that take no assumptions."""
        units = self.assumptions(evidence)
        clauses = Lists(np.arange(len(units) + 1), units)
        return block_formula(self.formula.variables, self._blocks(), clauses=clauses)

    def by_literal(self, literals: NDArray[np.int32], values: ArrayLike) -> NDArray[np.float64]:
        """These literals' values, and 0 for the others, laid out like a formula's weights."""
        spread = np.zeros((self.formula.variables, 2))
        spread[np.abs(literals) - 1, (literals < 0).astype(np.intp)] = values
        return spread

    def shown(self, variables: ArrayLike) -> NDArray[np.bool_]:
        """The projection onto these variables' Booleans."""
        sizes = state_counts(self.network)
        chosen = np.zeros(len(sizes), np.bool_)
        chosen[np.asarray(variables, np.intp)] = True
        return chosen.repeat(sizes - (sizes == 2))

    def _blocks(self) -> Blocks:
        network = self.network
        return Blocks(self.domains, table_scopes(network), table_cells(network), network.directed)

    def _some_blocks(self, tables: NDArray[np.bool_]) -> Blocks:
        whole, network = self._blocks(), self.network
        arities = np.diff(whole.scopes.starts)
        starts = np.append(0, arities[tables].cumsum())
        scopes = Lists(starts, whole.scopes.items[tables.repeat(arities)])
        cells = [network.tables[table].values.ravel() for table in np.flatnonzero(tables).tolist()]
        return replace(whole, scopes=scopes, cells=np.concatenate([np.zeros(0), *cells]))
