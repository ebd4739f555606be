"""Wraps lists, paragraphs and columns to fit a terminal of a given width."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from bn2wme._output.text import columns, printable

_GAP = "  "
_NARROWEST = 16  # columns; a row overflows the terminal rather than wrap in fewer


def listed(
    items: Iterable[str], count: int, width: int, most_lines: int | None = None
) -> tuple[list[str], bool]:
    """`count` items with commas, and whether all fit. If not, the last line counts the rest."""
    lines: list[str] = []
    cut: tuple[list[str], int] | None = None  # where the last line allowed began
    for used, item in enumerate(items):
        longer = _append(lines[-1:], printable(item) + "," * (used + 1 < count), width)
        length = len(lines) + len(longer) - 1
        if most_lines is not None and used and length >= most_lines:
            cut = cut or (lines.copy(), used)
            if length > most_lines:
                return _append(cut[0], f"and {count - cut[1]:,} more", width), False
        lines[-1:] = longer
    return lines, True


def paragraph(text: str, width: int) -> list[str]:
    """Text broken at its spaces."""
    lines: list[str] = []
    for word in printable(text).split(" "):
        lines[-1:] = _append(lines[-1:], word, width)
    return lines


def indented(lines: Iterable[str]) -> list[str]:
    """The lines, two columns further in."""
    return [_GAP + line for line in lines]


def titled(title: str, lines: Sequence[str], width: int) -> list[str]:
    """The lines indented below the title, or a single one beside it if there is room."""
    if len(lines) == 1 and len(title) + 1 + columns(lines[0]) <= width:
        return [f"{title} {lines[0]}"]
    return [*paragraph(title, width), *indented(lines)]


class Grid:
    """Short cells aligned to the right, and then one cell of several lines in the `room` left."""

    def __init__(self, rows: Iterable[Sequence[str]], width: int) -> None:
        self._widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        self._margin = sum(self._widths) + len(_GAP) * len(self._widths)
        self.room = max(width - self._margin, _NARROWEST)

    def row(self, cells: Sequence[str], last: Sequence[str]) -> Iterator[str]:
        """The lines of one row."""
        aligned = (cell.rjust(width) for cell, width in zip(cells, self._widths, strict=True))
        yield _GAP.join([*aligned, *last[:1]]).rstrip()
        yield from (" " * self._margin + line for line in last[1:])


def _append(lines: list[str], word: str, width: int) -> list[str]:
    """A word wider than a line is split, since cutting it short could make two names one."""
    if lines and columns(lines[-1]) + 1 + columns(word) <= width:
        return [*lines[:-1], f"{lines[-1]} {word}"]
    pieces, start, taken = [], 0, 0
    if columns(word) > width:
        for position, character in enumerate(word):
            if taken + columns(character) > width:
                pieces.append(word[start:position])
                start, taken = position, 0
            taken += columns(character)
    return [*lines, *pieces, word[start:]]
