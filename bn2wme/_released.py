"""Keeps the pickles of earlier releases loading. This module exists for no other reason.

A pickle names the module and the class of every object in it, and then gives its attributes by
name. When a class that a public object holds is moved or renamed, or has an attribute renamed, its
old form is added here. Nothing else may import these paths. The samples in tests/data/ check this.
"""

from __future__ import annotations

import sys
from dataclasses import replace
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from bn2wme._api.explainer import Explainer, explain
from bn2wme._api.inference import WMEInference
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
from bn2wme._network import load
from bn2wme._query.evidence import Evidence
from bn2wme._query.options import Options
from bn2wme._search.answer import Answer
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.encoding import Encoding
from bn2wme._search.follow_ups.results import Factor, Suggestion


def _become(old: object, current: type, state: dict[str, Any], **renamed: str) -> None:
    """Turn an object that is being unpickled into one of the current class."""
    vars(old).update({renamed.get(name, name): value for name, value in state.items()})
    object.__setattr__(old, "__class__", current)


class _OldEncoding(Encoding):
    def __setstate__(self, state: dict[str, Any]) -> None:
        """The stored formula lacks the mark of conditional tables, so it is made anew."""
        _become(self, Encoding, vars(Encoding(state["network"])))


class _OldQuestion(EncodedQuery):
    def __setstate__(self, state: dict[str, Any]) -> None:
        state["request"] = replace(state["request"], costs=state.pop("costs"))
        state["_target_noun"] = "target"
        state["formula"] = state["encoding"].weighted(state["request"].likelihoods)
        _become(self, EncodedQuery, state, findings="evidence", request="options")


class _OldAnswer(Answer):
    def __setstate__(self, state: dict[str, Any]) -> None:
        _become(self, Answer, state, question="query")


class _OldExplanation(Explanation):
    def __setstate__(self, state: dict[str, Any]) -> None:
        _become(self, Explanation, state, _question="_query")


# `bn2wme._network`, and the modules of `wme_engine` that pickles name, are still where they were.
_OLD_MODULES: dict[str, dict[str, object]] = {
    "_answer": {"Answer": _OldAnswer, "Finding": Finding, "Question": _OldQuestion},
    "_diagnosis": {},
    "_diagnosis.suggest": {"Suggestion": Suggestion},
    "_diagnosis.why": {"Factor": Factor, "Why": Why},
    "_encode": {"Encoding": _OldEncoding},
    "_errors": {
        "Error": Error,
        "EvidenceError": EvidenceError,
        "ImpossibleEvidenceError": ImpossibleEvidenceError,
        "LimitError": LimitError,
        "NetworkError": NetworkError,
    },
    "_evidence": {},
    "_evidence.findings": {"Findings": Evidence},
    "_explainer": {"Explainer": Explainer, "explain": explain},
    "_formats": {"load": load},
    "_inference": {"WMEInference": WMEInference},
    "_request": {"Request": Options},
    "_result": {"Explanation": _OldExplanation, "Result": Result},
}


def register_old_modules() -> None:
    """Enter the old paths in `sys.modules`, where an import looks before it searches for a file."""
    for path, contents in _OLD_MODULES.items():
        name = f"bn2wme.{path}"
        module = sys.modules[name] = ModuleType(name)
        vars(module).update(contents, __spec__=ModuleSpec(name, None))
