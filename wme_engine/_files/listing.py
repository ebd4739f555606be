"""Splits a DIMACS-like file into directives, such as `p cnf`, and the numbers of its clauses.

The few directives are read one by one. The numbers are converted all at once for speed, and their
lines are worked out only when there is an error to report.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, NoReturn

import numpy as np

from wme_engine._errors import FormulaError

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Lines are found by the line end before them, which is much quicker than `^`.
_DIRECTIVE = re.compile(r"\n[ \t]*([^-\dh\s].*)", re.ASCII)
_SATLIB_END = re.compile(r"\n[ \t]*%[\s0]*\Z")
_INTEGER = re.compile(r"-?0*[1-9][0-9]{0,17}|0+")
_NOT_AN_INTEGER = re.compile(rf"(?<=[ \t\n])(?!(?:{_INTEGER.pattern})(?![^ \t\n]))[^ \t\n]+")

HARD = 10**18  # more than any number in a file
_SATLIB_MARGIN = 80  # characters before the last % in which its line may begin
_LONGEST_QUOTED = 40  # characters of a word in a message


class Listing:
    """A file's text, and errors that say where in it. A place is an offset into the text."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = "\n" + text
        if end := _SATLIB_END.search(self.text, max(0, self.text.rfind("%") - _SATLIB_MARGIN)):
            self.text = self.text[: end.start() + 1]

    def refuse(self, place: int | None, cause: str) -> NoReturn:
        """Raise an error about the line at `place`, or about the whole file."""
        line = "" if place is None else f", line {self.text.count(chr(10), 0, place)}"
        raise FormulaError(f"{self.name}{line}: {cause}")

    def directives(self) -> Iterator[tuple[int, list[str]]]:
        """The place and the words of each line that does not begin as a clause does."""
        for match in _DIRECTIVE.finditer(self.text):
            if words := match[1].split():
                yield match.start(1), words

    def lines(self) -> Iterator[tuple[int, list[str]]]:
        """The place and the words of each line that is not blank."""
        for match in re.finditer(r"\S.*", self.text):
            yield match.start(), match[0].split()

    def without(self, line: str) -> tuple[tuple[list[str], list[str]], Listing]:
        """The two groups of each line that matches a pattern, and the listing with those blank.

        The pattern begins with the line end before the line.
        """
        pieces = re.split(line, self.text)
        return (pieces[1::3], pieces[2::3]), Listing(self.name, "\n".join(pieces[::3])[1:])

    def place_of_match(self, line: str, index: int) -> int:
        """Where line `index` of those that `without` takes stands."""
        return next(itertools.islice(re.finditer(line, self.text), index, None)).end()

    def integer(self, place: int, word: str, what: str) -> int:
        """A whole number in a directive."""
        if not _INTEGER.fullmatch(word):
            self.refuse(place, f"expected {what}, but found {quoted(word)}")
        return int(word[-18:].lstrip("-")) * (-1 if word[0] == "-" else 1)

    def integers(self, hard_words: Collection[str] = ()) -> NDArray[np.int64]:
        """All the numbers outside directives, with HARD for each of `hard_words`."""
        body, hard = _DIRECTIVE.sub("\n", self.text), 0
        for word in hard_words:
            body, count = re.subn(rf"{word}(?<!\S{word})(?!\S)", str(HARD), body)
            hard += count
        data = (body + "\n").encode()
        codes = np.frombuffer(data, np.uint8)
        signs = np.flatnonzero(codes == ord("-"))
        stray = (codes[signs - 1] > ord(" ")) | (codes[signs + 1] < ord("0"))
        if data.translate(None, b"0123456789- \t\n") or stray.any():
            self._refuse_first_bad_word(hard_words)
        if body.isspace():
            return np.zeros(0, np.int64)
        numbers = np.fromstring(body, np.int64, sep=" ")
        too_long = np.count_nonzero((numbers >= HARD) | (numbers <= -HARD)) != hard
        if too_long or np.count_nonzero(numbers < 0) != len(signs):
            self._refuse_first_bad_word(hard_words)
        return numbers

    def place_of(self, index: int) -> int:
        """Where entry `index` of `integers` stands."""
        for start, end in self._stretches():
            for line in re.compile(".+").finditer(self.text, start, end):
                index -= len(line[0].split())
                if index < 0:
                    return line.start()
        return len(self.text)

    def _stretches(self) -> Iterator[tuple[int, int]]:
        start = 0
        for match in _DIRECTIVE.finditer(self.text):
            yield start, match.start()
            start = match.end()
        yield start, len(self.text)

    def _refuse_first_bad_word(self, allowed: Collection[str]) -> None:
        for start, end in self._stretches():
            for match in _NOT_AN_INTEGER.finditer(self.text, start, end):
                if match[0] not in allowed:
                    self.integer(match.start(), match[0], "a whole number of up to 18 digits")


def quoted(word: str) -> str:
    """A word of the file, safe and short enough for a message."""
    return repr(word if len(word) <= _LONGEST_QUOTED else word[: _LONGEST_QUOTED - 3] + "...")
