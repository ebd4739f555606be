"""Reads evidence in the `.evid` format of the UAI competitions.

A file holds a count and then that many pairs of a variable's index and a state's index. Some
editions of the format put the number of cases first.
"""

from __future__ import annotations

import re

from bn2wme._base.errors import EvidenceError
from bn2wme._base.quoting import counted, quote
from bn2wme._network import Network
from bn2wme._network.formats.numerals import whole_number
from bn2wme._query.evidence.evidence import Evidence

# A short file in one layout that is also the beginning of a longer file in the other.
_EITHER_LAYOUT = re.compile(r"\s*1(?:\s+0|[ \t]*\n\s*[1-9]\d*\s+\d+)[ \t]*")
_UNENDED = "the file may be cut off; if it is whole, end it with a line break"


def read_evid(network: Network, text: str) -> Evidence:
    """Read either layout. They differ in length: one has an odd number of words, one an even."""
    values = []
    for word in text.split():
        if (value := whole_number(word)) is None:
            raise EvidenceError(f"{quote(word)} is too large for a count or an index")
        values.append(value)
    count, *pairs = values[1:] if values[0] == 1 and len(values) % 2 == 0 else values
    if len(pairs) != 2 * count:
        raise EvidenceError(
            f"this UAI evidence promises {counted(count, 'finding')} of two numbers each, but has "
            f"{counted(len(pairs), 'number')}; it is cut off, or holds more than one case"
        )
    if not text.endswith("\n") and _EITHER_LAYOUT.fullmatch(text):
        raise EvidenceError(_UNENDED)
    evidence = Evidence(network)
    for variable, state in zip(pairs[::2], pairs[1::2], strict=True):
        if variable >= len(network.variables):
            last = len(network.variables) - 1
            raise EvidenceError(f"there is no variable {variable}; the indices go from 0 to {last}")
        if state >= len(network.states[variable]):
            raise EvidenceError(
                f"{quote(network.variables[variable])} has no state {state}; "
                f"the indices go from 0 to {len(network.states[variable]) - 1}"
            )
        evidence.observe(variable, state)
    if pairs and text[-1].isdigit() and 0 < 10 * pairs[-1] < len(network.states[pairs[-2]]):
        raise EvidenceError(_UNENDED)  # a further digit would give a state too
    return evidence
