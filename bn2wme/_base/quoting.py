"""Users' names inside messages: escaped, shortened, compared loosely and suggested."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Sequence

_LONGEST = 60
_MOST_LISTED = 12
_MOST_COMPARED = 20_000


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
