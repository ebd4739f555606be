"""Evidence as people give it, matched to a network's variables and states."""

from bn2wme._query.evidence.evidence import Findings
from bn2wme._query.evidence.files import read_file
from bn2wme._query.evidence.likelihood import resolve_likelihood
from bn2wme._query.evidence.matching import find_variable, is_missing, match_state, match_variable
from bn2wme._query.evidence.values import resolve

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
