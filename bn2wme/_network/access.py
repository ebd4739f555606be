"""What the rest of bn2wme may read of a network beyond its public attributes.

These are functions, and not attributes of `Network`, so that they stay out of the public interface
and the way a network is stored can change. What they return is shared, and must not be modified.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._base.quoting import fold
from bn2wme._network.network import Network
from wme_engine.blocks import Lists

if TYPE_CHECKING:
    from numpy.typing import NDArray


def state_counts(network: Network) -> NDArray[np.int32]:
    """How many states each variable has."""
    return network._sizes


def table_scopes(network: Network) -> Lists:
    """The variables of each table, with the child last."""
    return network._scopes


def table_cells(network: Network) -> NDArray[np.float64]:
    """The tables end to end, each with its last variable changing fastest."""
    return network._cells


def fault_targets(network: Network) -> tuple[int, ...]:
    """The variables that the network's file marks as diagnostic targets."""
    return network._fault_targets


def display_names(network: Network) -> tuple[tuple[str, int], ...]:
    """The labels that the file gives beside the variables' names, each with its variable."""
    return network._aliases


def name_index(network: Network) -> Mapping[Hashable, int]:
    """Each variable by its exact name."""
    return network._index


def loose_matches(network: Network, name: object) -> Sequence[int]:
    """The variables with this name or, failing that, this display name, ignoring case and space."""
    return network._loose_index.get(fold(name), ())
