"""Which variable or state a name, number or truth value means.

The first rule that gives exactly one answer decides. Nothing is ever guessed from a near miss.
One more rule applies to states that are observed, and `evidence.py` adds it.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from typing import Any, Protocol

import numpy as np

from bn2wme._base.errors import EvidenceError, error_about
from bn2wme._base.quoting import fold, listing, quote, suggestion
from bn2wme._base.truth import TRUTH_WORDS
from bn2wme._network import Network
from bn2wme._network.access import (
    display_names,
    loose_matches,
    name_index,
    slice_count,
)
from bn2wme._network.formats.numerals import whole_number

NUMERAL = r"[+-]?(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]{1,9})?|inf(?:inity)?)"

_INDEX = re.compile(r"#([0-9]{1,18})")
_NUMBER = re.compile(NUMERAL)
_TRUTH = {word: word == pair[0] for pair in TRUTH_WORDS for word in pair}
# What `pandas.read_csv` takes for a missing value, and the marks of Weka and Netica.
_MISSING = frozenset(
    ("", "NA", "N/A", "n/a", "#N/A", "#N/A N/A", "#NA", "<NA>", "NULL", "null", "None", "NaN",
     "nan", "-NaN", "-nan", "1.#IND", "-1.#IND", "1.#QNAN", "-1.#QNAN", "?", "*")
)  # fmt: skip
_LONGEST_TYPED = 12  # characters of a number; one with more was computed or converted
_WHOLE_FLOAT32 = 1 << 23  # from here on a float32 is a whole number, which may be an exact code


class ByVariable(Protocol):
    """A value for each of some variables, such as a dictionary or a pandas row."""

    def items(self) -> Iterable[tuple[Hashable, object]]: ...


def find_variable(network: Network, name: object) -> int | None:
    """A variable's index, by its exact name, or ignoring case and space, or by a display name."""
    with suppress(KeyError, TypeError):
        return name_index(network)[name]
    found = loose_matches(network, name)
    return found[0] if len(found) == 1 else None


def match_variable(network: Network, name: object) -> int:
    """Like `find_variable`, but a name that fits none is an error with a suggestion."""
    variable = find_variable(network, name)
    if variable is not None:
        return variable
    if several := loose_matches(network, name):
        names = listing([network.variables[variable] for variable in several], " or ")
        message = f"{quote(name)} could be {names}; write the name exactly"
        raise error_about(message, name)
    known = [*network.variables, *(alias for alias, _ in display_names(network))]
    near = later_slice_hint(network, name) or suggestion(name, known)
    raise error_about(
        f"the network has no variable {quote(name)}"
        + (near or f"; its variables are {listing(network.variables)}"),
        name,
    )


def later_slice_hint(network: Network, name: object) -> str:
    """The advice for a name that would be a variable's if there were more slices, or nothing."""
    stem, _, time = str(name).rpartition("_")
    if isinstance(name, tuple) and len(name) == 2:
        stem, time = map(str, name)
    slices = slice_count(network)
    if slices and (whole_number(time) or 0) >= slices and loose_matches(network, f"{stem}_0"):
        return f" (the last slice is {slices - 1}; for more, use --slices or load's slices=)"
    return ""


def find_state(states: Sequence[Hashable], value: object) -> int | None:
    """A state's index: by exact name, folded name, `#index`, number, or truth value."""
    if (state := find_named_state(states, value)) is not None or len(states) != 2:
        return state
    texts = [fold(state) for state in states]
    return _only(texts, fold(value), _truth) if set(map(_truth, texts)) == {True, False} else None


def find_named_state(states: Sequence[Hashable], value: object) -> int | None:
    """The same without the rule for truth values."""
    if (state := _exact(states, value)) is not None:
        return state
    text, texts = fold(value), [fold(state) for state in states]
    if (state := _only(texts, text, str)) is not None:
        return state
    if index := _INDEX.fullmatch(text):
        return int(index[1]) if int(index[1]) < len(states) else None
    if (state := _only(texts, text, _number)) is not None:
        return state
    if isinstance(value, float) and (printed := printed_float32(float(value))) != value:
        return _only(texts, repr(printed), _number)
    return None


def match_state(network: Network, variable: int, value: object) -> int:
    """Like `find_state`, but a value that fits none is an error that lists the states."""
    state = find_state(network.states[variable], value)
    if state is None:
        raise no_such_state(network, variable, value)
    return state


def no_such_state(network: Network, variable: int, value: object) -> EvidenceError:
    """The error for a value that names none of the states."""
    name, states = network.variables[variable], network.states[variable]
    message = (
        f"{quote(name)} has no state {quote(value)}"
        f"{suggestion(value, states)}; its states are {listing(states)}, "
        f"or by #index, #0 to #{len(states) - 1}"
    )
    return error_about(message, name, value, states)


def as_number(value: Any) -> float:
    """A number or a numeral as a float, and NaN for anything else, truth values included."""
    if isinstance(value, str):
        return float(text) if _NUMBER.fullmatch(text := value.strip().lower()) else math.nan
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value.item()
    is_real = isinstance(value, int | float | np.integer | np.floating)
    if isinstance(value, bool | np.timedelta64) or not (
        is_real or type(value).__name__ in ("Decimal", "Fraction")
    ):
        return math.nan
    try:
        return float(value)
    except (OverflowError, ValueError):  # an integer of hundreds of digits, or a signalling NaN
        return math.nan


def nearest_float32(number: float) -> float:
    """The number after it was stored as a float32, unless that would make it a whole number."""
    return float(np.float32(number)) if abs(number) < _WHOLE_FLOAT32 else number


def printed_float32(number: float) -> float:
    """What a widened float32 printed as. A number that may have been typed is left as it is.

    pandas and Arrow hand over a float32 as a double, which turns 0.1 into 0.10000000149011612.
    """
    if len(repr(number)) > _LONGEST_TYPED and abs(number) < _WHOLE_FLOAT32:
        narrow = np.float32(number)
        return float(str(narrow)) if float(narrow) == number else number
    return number


def is_missing(cell: object, states: Sequence[Hashable]) -> bool:
    """Whether a cell in a table of cases means "not observed", and is not one of these states."""
    if not isinstance(cell, str):
        return is_null(cell) and _exact(states, cell) is None
    return cell.strip() in _MISSING and fold(cell) not in map(fold, states)


def is_null(value: object) -> bool:
    """Whether an object is None, NaN, or pandas' NA or NaT."""
    if isinstance(value, float | np.floating):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _exact(states: Sequence[Hashable], value: Any) -> int | None:
    if not isinstance(value, Hashable):
        return None
    if isinstance(value, np.generic) and value.dtype.kind in "biuf":
        value = value.item()  # numpy would compare it with each member of a tuple
    truths = bool | np.bool_
    for index, state in enumerate(states):
        with suppress(TypeError, ValueError):  # pandas' NA has no truth value
            if state is value or (
                isinstance(state, truths) == isinstance(value, truths) and state == value
            ):
                return index
    return None


def _only(texts: Sequence[str], text: str, meaning: Callable[[str], object]) -> int | None:
    wanted = meaning(text)
    if wanted is None:
        return None
    found = [index for index, each in enumerate(texts) if meaning(each) == wanted]
    return found[0] if len(found) == 1 else None


def _number(text: str) -> object:
    """The exact value of a decimal numeral, since long codes may differ past a float's digits."""
    if not _NUMBER.fullmatch(text) or "inf" in text:
        return None
    from decimal import Decimal

    return Decimal(text)


def _truth(text: str) -> bool | None:
    if text in _TRUTH:
        return _TRUTH[text]
    number = _number(text)
    return number == 1 if number in (0, 1) else None
