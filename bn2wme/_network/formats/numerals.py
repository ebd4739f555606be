"""Converts the numbers in a file many at a time, and finds the line of any that is malformed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Protocol

import numpy as np

from bn2wme._base.quoting import quote
from bn2wme._network.draft import refusal

if TYPE_CHECKING:
    from numpy.typing import NDArray

_PIECE = 1 << 18  # characters split into words at once, which bounds the memory taken
_MOST_DIGITS = 18  # of a whole number, which then fits in 64 bits
_BLANK = re.compile(r"\s")
_TINY = re.compile(r"-0*[1-9]\d\d")  # an exponent that may be out of a double's range
_NONZERO = re.compile(r"[+-]?[0.]*[1-9]")


class Passage(Protocol):
    """Words with blanks between them, and the line on which they begin."""

    @property
    def text(self) -> str: ...

    @property
    def line(self) -> int: ...


def numbers(text: str, line: int, where: str) -> NDArray[np.float64]:
    """The numbers between the blanks of `text`, which starts at `line` and belongs to `where`."""
    parts = []
    for piece in _pieces(text):
        try:
            if needs_care(piece):
                raise ValueError
            parts.append(np.array(piece.split(), np.float64))
        except ValueError:
            parts.append(np.array(list(_one_by_one(piece, line, where)), np.float64))
        line += piece.count("\n")
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def needs_care(text: str) -> bool:
    """Whether a bulk conversion might accept what is not a number, or round one to 0."""
    return "_" in text or not text.isascii() or ("-" in text and bool(_TINY.search(text)))


def whole_number(word: str) -> int | None:
    """The value of a run of digits short enough to be a count or an index."""
    return int(word) if word.isascii() and word.isdigit() and len(word) <= _MOST_DIGITS else None


def _pieces(text: str) -> Iterator[str]:
    """Cut at blanks, so that only a bounded number of words exist at once."""
    start = 0
    while blank := _BLANK.search(text, start + _PIECE):
        yield text[start : blank.start()]
        start = blank.start()
    yield text[start:]


def _one_by_one(text: str, first_line: int, where: str) -> Iterator[float]:
    for line, words in enumerate(text.split("\n"), first_line):
        for word in words.split():
            try:
                if "_" in word or not word.isascii():
                    raise ValueError
                value = float(word)
            except ValueError:
                hint = "; write decimals with a point" if "," in word else ""
                raise refusal(line, f"{quote(word)} in {where} is not a number{hint}") from None
            if value == 0 and _NONZERO.match(word):
                raise refusal(
                    line, f"{quote(word)} in {where} is too small to hold; write 0 or 1e-300"
                )
            yield value
