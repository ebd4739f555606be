"""The k most probable explanations of a Bayesian network, exactly."""

from bn2wme._errors import Error, EvidenceError, ImpossibleEvidenceError, LimitError, NetworkError

__version__ = "0.1.0"
from bn2wme._formats import load
from bn2wme._network import Network, Table

__all__ = [
    "Error",
    "EvidenceError",
    "ImpossibleEvidenceError",
    "LimitError",
    "Network",
    "NetworkError",
    "Table",
    "load",
]
