"""The k most probable explanations of a Bayesian network, exactly."""

from bn2wme._answer import Finding
from bn2wme._diagnosis.suggest import Suggestion
from bn2wme._diagnosis.why import Factor, Why
from bn2wme._errors import Error, EvidenceError, ImpossibleEvidenceError, LimitError, NetworkError
from bn2wme._explainer import Explainer, explain
from bn2wme._formats import load
from bn2wme._inference import WMEInference
from bn2wme._network import Network, Table
from bn2wme._result import Explanation, Result
from bn2wme._version import __version__ as __version__

__all__ = [
    "Error",
    "EvidenceError",
    "Explainer",
    "Explanation",
    "Factor",
    "Finding",
    "ImpossibleEvidenceError",
    "LimitError",
    "Network",
    "NetworkError",
    "Result",
    "Suggestion",
    "Table",
    "WMEInference",
    "Why",
    "explain",
    "load",
]
