"""Evidence given as Python objects."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from bn2wme._base.errors import EvidenceError
from bn2wme._base.quoting import quote
from bn2wme._network import Network
from bn2wme._query.evidence.evidence import Findings
from bn2wme._query.evidence.matching import (
    find_state,
    is_missing,
    is_null,
    match_state,
    match_variable,
)
from bn2wme._query.evidence.phrases import add_phrase


def resolve(network: Network, evidence: Any) -> Findings:
    """Match evidence to a network.

    Evidence is None, a mapping, a pandas row, a phrase such as `a=1,b!=2`, or a list of phrases.
    In a mapping, a value is a state, `#index`, `!=state`, a list of `!=state`, a set of the states
    that remain possible, or None or NaN for a variable that is not observed.
    """
    if isinstance(evidence, Findings):
        return evidence
    findings = Findings(network)
    if hasattr(evidence, "columns"):
        raise EvidenceError("evidence is one case; give one row, or use explain_batch for a table")
    if hasattr(evidence, "items"):
        add_pairs(findings, evidence.items(), cells=hasattr(evidence, "iloc"))
    elif evidence is not None:
        several = isinstance(evidence, Iterable) and not isinstance(evidence, str | bytes)
        for phrase in evidence if several else [evidence]:
            if not isinstance(phrase, str):
                raise EvidenceError(
                    f"{quote(phrase)} is not evidence; give {{variable: state}} or 'VAR=STATE'"
                )
            add_phrase(findings, phrase)
    return findings


def add_pairs(findings: Findings, pairs: Iterable[tuple[Any, Any]], *, cells: bool) -> None:
    """Add (variable, value) pairs. `cells` of a table may say `NA` or `?` for "not observed"."""
    network, observed, excluded = findings.network, findings.observed, findings.excluded
    index, all_states = network._index, network.states
    for name, value in pairs:
        try:
            variable = index[name]
            if type(value) in (str, int) and variable not in observed and not excluded:
                observed[variable] = all_states[variable].index(value)
                continue
        except (KeyError, TypeError, ValueError):
            pass
        variable = match_variable(network, name)
        if not ((cells or is_null(value)) and is_missing(value, all_states[variable])):
            _add_value(findings, variable, value)


def _add_value(findings: Findings, variable: int, value: Any) -> None:
    network = findings.network
    states = network.states[variable]
    listed = isinstance(value, list) or getattr(value, "ndim", 0) > 0
    if not listed and (state := find_state(states, value)) is not None:
        findings.observe(variable, state)
    elif isinstance(value, set | frozenset):
        possible = {match_state(network, variable, each) for each in value}
        for state in set(range(len(states))) - possible:
            findings.exclude(variable, state)
    elif _is_negated(value) or (listed and len(value) and all(map(_is_negated, value))):
        for each in value if listed else [value]:
            findings.exclude(variable, match_state(network, variable, each.lstrip()[2:]))
    elif listed:
        raise EvidenceError(
            f"the evidence for {quote(network.variables[variable])} is a list; give one state, "
            "'!=STATE' for each state ruled out, or one number for each state as a likelihood"
        )
    else:
        match_state(network, variable, value)


def _is_negated(value: object) -> bool:
    return isinstance(value, str) and value.lstrip().startswith("!=")
