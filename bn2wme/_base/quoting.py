"""Puts the user's own names into messages safely, and finds the nearest to a misspelt one."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Sequence

_LONGEST = 60  # characters of a name, so that a message stays about one line long
_MOST_LISTED = 12  # names in one message, for the same reason
_MOST_COMPARED = 20_000  # candidates for a suggestion, since each comparison is slow


def quote(value: object) -> str:
    """A name or value for a message, short and free of control characters."""
    try:
        text = str(value)
    except ValueError:  # an integer with thousands of digits
        text = "..."
    return repr(text if len(text) <= _LONGEST else text[: _LONGEST - 3] + "...")


def listing(values: Sequence[object], separator: str = ", ") -> str:
    """The first few values, quoted, and how many more there are."""
    shown = separator.join(map(quote, values[:_MOST_LISTED]))
    more = len(values) - _MOST_LISTED
    return f"{shown} and {more:,} more" if more > 0 else shown


def counted(count: int, noun: str) -> str:
    """A number with its noun, as in `1 row` and `1,024 rows`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def fold(value: object) -> str:
    """A name without its case, its surrounding space and its way of composing accents."""
    text = str(value).strip().casefold()
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def suggestion(value: object, candidates: Iterable[object]) -> str:
    """` (did you mean 'x'?)` for the nearest candidate, or nothing when none is near."""
    import difflib
    import itertools

    folded = {fold(name)[:_LONGEST]: name for name in itertools.islice(candidates, _MOST_COMPARED)}
    near = difflib.get_close_matches(fold(value)[:_LONGEST], folded, n=1)
    return f" (did you mean {quote(folded[near[0]])}?)" if near else ""
