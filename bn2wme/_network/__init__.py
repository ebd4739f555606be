"""Networks: how they are stored, validated, and read from files and from other libraries."""

from bn2wme._network.formats import NetworkLike, load, read_network
from bn2wme._network.network import Network
from bn2wme._network.noisy import NoisyMax, NoisyOr
from bn2wme._network.table import Table

__all__ = ["Network", "NetworkLike", "NoisyMax", "NoisyOr", "Table", "load", "read_network"]
