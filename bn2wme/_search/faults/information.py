"""The mutual information between tests and a partition of the faults' joint states.

Each cell of a partition is a function of the faults, so by the data processing inequality the
information about the cell is a lower bound on the information about the faults.

The outcomes of several tests lie end to end in one row, and `starts` says where each test begins.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray


def entropies(rows: NDArray[np.float64], starts: NDArray[np.intp]) -> NDArray[np.float64]:
    """The entropy of each test in each row, in bits."""
    logs = np.log2(rows, out=np.zeros(rows.shape), where=rows > 0)
    return -np.add.reduceat(rows * logs, starts, axis=-1)


def information(
    masses: NDArray[np.float64], rows: NDArray[np.float64], starts: NDArray[np.intp]
) -> NDArray[np.float64]:
    """The bits of each test about cells that hold everything. They have a mass and a row each."""
    shares = masses / masses.sum()
    bits = entropies(shares @ rows, starts) - shares @ entropies(rows, starts)
    return np.asarray(np.maximum(bits, 0))


def information_with_rest(
    masses: NDArray[np.float64],
    rows: NDArray[np.float64],
    starts: NDArray[np.intp],
    outcomes: NDArray[np.float64],
) -> NDArray[np.float64]:
    """The same where one more cell holds all the rest. `outcomes` are the tests' posteriors."""
    rest = np.maximum(outcomes - masses @ rows, 0)
    rest_masses = np.add.reduceat(rest, starts)
    spread = rest_masses.repeat(np.diff(starts, append=len(rest)))
    rest_row = np.divide(rest, spread, out=np.zeros(len(rest)), where=spread > 0)
    left = masses @ entropies(rows, starts) + rest_masses * entropies(rest_row, starts)
    return np.asarray(np.maximum(entropies(outcomes, starts) - left, 0))
