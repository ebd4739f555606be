"""Decides which state each of some labelled costs or likelihood factors belongs to.

Labels are matched like any evidence. The difficulty is whole numbers, which pandas uses to count
the entries of a Series, and which may also be states or stand for truth values.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from bn2wme._base.errors import EvidenceError
from bn2wme._base.quoting import fold, listing, quote
from bn2wme._network import Network
from bn2wme._query.evidence.matching import find_named_state, find_state, match_state


def by_state(
    network: Network, variable: int, given: Any, what: str, notes: list[str]
) -> list[tuple[int, Any]]:
    """The state and the value of each item of a mapping or a Series. `what` names the values."""
    pairs = list(given.items())
    labels, states = [label for label, _ in pairs], network.states[variable]
    title = f"{what} of {quote(network.variables[variable])}"
    numerals = [fold(label).removesuffix(".0") for label in labels]
    named = [find_named_state(states, label) for label in labels]
    positions = [str(state) for state in range(len(states))]

    is_series = hasattr(given, "iloc")
    numbered = is_series and all(isinstance(x, int | float | np.number) for x in labels)
    unlabelled = type(getattr(given, "index", None)).__name__ == "RangeIndex"
    if numbered and numerals == positions and (unlabelled or None in named):
        if None not in named and named != list(range(len(states))):
            notes.append(
                f"the Series for {title} has pandas' default index, so it is read in the order of "
                f"the states, {listing(states)}; give a dict to go by their names"
            )
        return [(state, value) for state, (_, value) in enumerate(pairs)]

    for label, numeral, state in zip(labels, numerals, named, strict=True):
        truth = find_state(states, label) if state is None and numeral in ("0", "1") else None
        if truth is None or truth == int(numeral):
            continue
        reading = f"as a truth value it is {quote(states[truth])}"
        if numbered:
            raise EvidenceError(
                f"the label {numeral} in {title} is ambiguous: {reading}, and as a position "
                f"{quote(states[int(numeral)])}; label the Series with the states' names"
            )
        notes.append(
            f"the key {numeral} in {title} is not read as a position: {reading}; "
            "write the state's name, or '#0' for the first state"
        )
        break
    return [(match_state(network, variable, label), value) for label, value in pairs]
