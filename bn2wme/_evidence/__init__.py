"""Evidence as people give it, matched to a network's variables and states."""

from bn2wme._evidence.files import read_file
from bn2wme._evidence.findings import Findings
from bn2wme._evidence.likelihood import resolve_likelihood
from bn2wme._evidence.matching import find_variable, is_missing, match_state, match_variable
from bn2wme._evidence.values import resolve

__all__ = [
    "Findings",
    "find_variable",
    "is_missing",
    "match_state",
    "match_variable",
    "read_file",
    "resolve",
    "resolve_likelihood",
]
