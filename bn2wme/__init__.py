"""The k most probable explanations of a Bayesian network, exactly."""

import typing as _typing

from bn2wme._api.diagnosis import Diagnosis, FaultCombination
from bn2wme._api.explainer import Explainer, explain
from bn2wme._api.inference import WMEInference
from bn2wme._api.marginals import Marginals
from bn2wme._api.result import Explanation, Result
from bn2wme._api.why import Why
from bn2wme._base.errors import (
    Error,
    EvidenceError,
    ImpossibleEvidenceError,
    LimitError,
    NetworkError,
)
from bn2wme._base.finding import Finding
from bn2wme._base.notes import InputWarning
from bn2wme._base.version import __version__ as __version__
from bn2wme._network import Network, NoisyMax, NoisyOr, Table, load
from bn2wme._query.options import Progress, QueryOptions
from bn2wme._released import register_old_modules as _register_old_modules
from bn2wme._search.faults.results import Fault, FaultChange, NextTest, Retraction, Suspect
from bn2wme._search.follow_ups.results import Cause, Factor, Suggestion

__all__ = [
    "Cause",
    "Classifier",
    "Diagnosis",
    "Error",
    "EvidenceError",
    "Explainer",
    "Explanation",
    "Factor",
    "Fault",
    "FaultChange",
    "FaultCombination",
    "Finding",
    "ImpossibleEvidenceError",
    "InputWarning",
    "LimitError",
    "Marginals",
    "Network",
    "NetworkError",
    "NextTest",
    "NoisyMax",
    "NoisyOr",
    "Progress",
    "QueryOptions",
    "Result",
    "Retraction",
    "Suggestion",
    "Suspect",
    "Table",
    "WMEInference",
    "Why",
    "explain",
    "load",
]

# Pickles and tracebacks then use the public names, which do not change when the code moves.
for _name in globals().keys() & __all__:
    globals()[_name].__module__ = __name__

if _typing.TYPE_CHECKING:
    from bn2wme._api.classifier import Classifier
else:

    def __getattr__(name: str) -> object:
        """Import `Classifier` on first use, since no command needs it."""
        if name != "Classifier":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from bn2wme._api.classifier import Classifier

        Classifier.__module__ = __name__
        return Classifier

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


_register_old_modules()
