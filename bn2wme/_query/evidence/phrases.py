"""Findings written as `VAR=STATE`, `VAR!=STATE` and `a=1,b=2`.

Names may hold commas and `=` themselves, so the network decides where a phrase is cut.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NoReturn

from bn2wme._base.errors import EvidenceError
from bn2wme._base.quoting import quote
from bn2wme._network import Network
from bn2wme._query.evidence.evidence import Evidence
from bn2wme._query.evidence.matching import find_state, find_variable, match_state, match_variable

_MOST_MARKS = 16  # commas, or equals signs, within one finding

_Finding = tuple[int, int, bool]  # variable, state, and whether the state is ruled out


def add_phrase(evidence: Evidence, phrase: str) -> None:
    """Add the findings of one phrase."""
    network = evidence.network
    whole = _finding(network, phrase)
    for variable, state, negated in [whole] if whole else _cut(network, phrase.split(",")):
        (evidence.exclude if negated else evidence.observe)(variable, state)


def _cut(network: Network, parts: list[str]) -> list[_Finding]:
    """Join neighbouring parts into findings, as few at a time as lets all of them be used."""
    reached: dict[int, tuple[int, _Finding | None]] = {}  # a cut, the one before, what is between
    tries = [(0, 1)]
    while tries and len(parts) not in reached:
        start, end = tries.pop()
        if end < min(len(parts), start + _MOST_MARKS):
            tries.append((start, end + 1))
        text = ",".join(parts[start:end])
        if end not in reached and ((found := _finding(network, text)) or not text.strip()):
            reached[end] = (start, found)
            tries.append((end, end + 1))
    if len(parts) not in reached:
        start = max(reached, default=0)
        end = next((at for at in range(start + 1, len(parts)) if "=" in parts[at]), len(parts))
        _explain_failure(network, ",".join(parts[start:end]))
    cut, results = len(parts), []
    while cut:
        cut, found = reached[cut]
        results += [found] if found else []
    return results[::-1]


def _finding(network: Network, text: str) -> _Finding | None:
    for name, value, negated in _readings(text):
        variable = find_variable(network, name)
        if variable is not None:
            states = network.states[variable]
            state = states.index(value) if value in states else find_state(states, value)
            if state is not None:
                return variable, state, negated
    return None


def _readings(text: str) -> Iterator[tuple[str, str, bool]]:
    """Each way to take the text as a name, a value and whether `!=` lies between them."""
    at = -1
    for _ in range(_MOST_MARKS):
        at = text.find("=", at + 1)
        if at < 0:
            return
        name, value = text[:at], text[at + 1 :]
        for left in (name[:-1], name) if name.endswith("!") else (name,):
            yield left, value, left != name
            if (bare := (_bare(left), _bare(value))) != (left, value):
                yield *bare, left != name


def _bare(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'" else text


def _explain_failure(network: Network, text: str) -> NoReturn:
    readings = [(_bare(name), _bare(value)) for name, value, _ in _readings(text)]
    if readings:
        known = (each for each in readings if find_variable(network, each[0]) is not None)
        name, value = next(known, readings[0])
        match_state(network, match_variable(network, name), value)
    raise EvidenceError(f"{quote(text.strip())} is not a finding; write VAR=STATE or VAR!=STATE")
