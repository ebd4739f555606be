"""Formulas over many-valued variables and tables, which the engine reads without any clauses.

A domain is a set of literals of which exactly one holds, and so stands for a variable with several
states. A table gives a weight to each combination of the states of some domains. Here one table
weighs a two-state domain, which needs a single Boolean, against a three-state one:

>>> import wme_engine
>>> cells = np.array([0.1, 0.2, 0.1, 0.05, 0.05, 0.5])
>>> blocks = Blocks(Lists.of([[1, -1], [2, 3, 4]]), Lists.of([[0, 1]]), cells)
>>> wme_engine.solve(block_formula(4, blocks), k=1).models.tolist()
[[-1, -2, -3, 4]]
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from wme_engine._domains import numbered_domains
from wme_engine._formula import Formula, assemble
from wme_engine._noisy import noisy_max_table
from wme_engine._parts import Blocks, Lists, Parts

if TYPE_CHECKING:
    from numpy.typing import NDArray

__all__ = ["Blocks", "Lists", "block_formula", "noisy_max_table", "numbered_domains"]

# Pickles then use the public names, which do not change when the code moves.
for _class in (Blocks, Lists):
    _class.__module__ = __name__

_NO_CLAUSES = Lists()


def block_formula(
    variables: int,
    blocks: Blocks,
    *,
    clauses: Lists | None = None,
    log10_weights: NDArray[np.float64] | None = None,
) -> Formula:
    """Make a formula of blocks. The arrays are shared with it, so they must not change.

    Args:
        variables: How many Boolean variables there are.
        blocks: The domains and the tables.
        clauses: Lists of literals, each of which must have one that holds.
        log10_weights: A row for each variable, with the weights of its positive and its negative
            literal. Default: every literal weighs 1.

    The engine checks the arrays when the formula is first used, and raises `FormulaError` then.
    """
    weights = np.zeros((variables, 2)) if log10_weights is None else log10_weights
    irrelevant = np.zeros(variables, np.bool_)
    return assemble(Parts(weights, irrelevant, _NO_CLAUSES if clauses is None else clauses, blocks))
