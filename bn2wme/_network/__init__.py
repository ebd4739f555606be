"""Networks: how they are stored, validated, and read from files and from other libraries."""

from bn2wme._network.formats import NetworkLike, load, read_network
from bn2wme._network.network import Network, Table

__all__ = ["Network", "NetworkLike", "Table", "load", "read_network"]
