"""Encodes a network as a weighted formula, with one model of equal weight per instantiation.

Each state gets a literal. The literals of variable i form the formula's domain i, of which exactly
one holds, and each table is passed to the engine whole (see `wme_engine.blocks`). A variable with
two states needs only one Boolean, whose two literals are its states.

Noisy tables are passed as their parameters, unless they are all small.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._base.errors import LimitError
from bn2wme._network import Network
from bn2wme._network.access import (
    cell_starts,
    noisy_levels,
    state_counts,
    table_cells,
    table_scopes,
)
from bn2wme._network.table import full_tables
from bn2wme._query.evidence import Evidence
from wme_engine.blocks import Blocks, Lists, block_formula, numbered_domains

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from wme_engine import Formula

# Noisy tables that have at most this many cells together are written out in full. The engine can
# then compile one plan for all the cases of a batch.
MOST_EXPANDED_CELLS = 1 << 15


class Encoding:
    """A network, its formula, and the map between them: `domains[variable][state]` is a literal."""

    def __init__(self, network: Network) -> None:
        sizes = state_counts(network)
        booleans, self.domains = numbered_domains(sizes)
        self.network = network
        self.state_type = np.min_scalar_type(sizes.item(sizes.argmax()) - 1)
        self._blocks = self._whole_blocks()
        self.formula = block_formula(booleans, self._blocks)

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
        blocks = self._blocks if tables is None else self._some_blocks(tables)
        return block_formula(self.formula.variables, blocks, log10_weights=log10_weights)

    def with_evidence(self, evidence: Evidence) -> Formula:
        """The formula with a unit clause for each finding, for solvers that take no assumptions.

        Its tables are full ones. A `LimitError` names a noisy node for which that is not possible.
        """
        units = self.assumptions(evidence)
        clauses = Lists(np.arange(len(units) + 1), units)
        blocks = self._blocks if self._blocks.levels is None else self._full_blocks()
        return block_formula(self.formula.variables, blocks, clauses=clauses)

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

    def _whole_blocks(self) -> Blocks:
        network = self.network
        scopes, levels = table_scopes(network), noisy_levels(network)
        if levels is not None:
            with np.errstate(over="ignore"):
                noisy_cells = self._full_sizes()[np.diff(levels.starts) > 0].sum()
            if noisy_cells <= MOST_EXPANDED_CELLS:
                with suppress(LimitError):  # a cell would underflow
                    return self._full_blocks()
        return Blocks(self.domains, scopes, table_cells(network), network.directed, levels)

    def _full_sizes(self) -> NDArray[np.float64]:
        """The cells of each table of a Bayesian network if it were written out."""
        scopes, sizes = table_scopes(self.network), state_counts(self.network).astype(np.float64)
        return np.multiply.reduceat(sizes[scopes.items], scopes.starts[:-1])

    def _full_blocks(self) -> Blocks:
        cells = np.concatenate([table.values.ravel() for table in full_tables(self.network.tables)])
        return Blocks(self.domains, table_scopes(self.network), cells, conditional=True)

    def _some_blocks(self, tables: NDArray[np.bool_]) -> Blocks:
        whole = self._blocks
        is_expanded = whole.levels is None and noisy_levels(self.network) is not None
        counts = self._full_sizes() if is_expanded else np.diff(cell_starts(self.network))
        cells = whole.cells[tables.repeat(counts.astype(np.intp))]
        levels = None if whole.levels is None else _chosen(whole.levels, tables)
        levels = levels if levels is not None and levels.items.size else None
        return Blocks(self.domains, _chosen(whole.scopes, tables), cells, whole.conditional, levels)


def _chosen(lists: Lists, marked: NDArray[np.bool_]) -> Lists:
    lengths = np.diff(lists.starts)
    return Lists(np.append(0, lengths[marked].cumsum()), lists.items[marked.repeat(lengths)])
