"""Splits CSV and its relatives into cells, for files of cases, of evidence and of costs alike.

Cells are separated by commas, semicolons, tabs or bars, or by whatever a first line such as Excel's
`sep=;` declares. Only the caller knows what the cells should hold, so it judges which fits best.
"""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator

DELIMITERS = ",;\t|"

Row = tuple[int, list[str]]  # the line on which it ends, and its cells

# A letter or a digit is no delimiter: `Sep=1` is a finding about a variable called Sep.
_DECLARATION = re.compile(r'"?sep=([^\w\n]|_)"?[,;\s]*', re.IGNORECASE)


class SplitError(Exception):
    """A row cannot be split into cells. The message gives the line on which it begins."""


def declared_delimiter(first_line: str) -> str | None:
    """The delimiter that a `sep=` line names, or None for any other line."""
    declared = _DECLARATION.fullmatch(first_line)
    return None if declared is None else declared[1].replace('"', ",")


def split_rows(
    lines: Iterable[str],
    delimiter: str,
    *,
    spaced: bool = True,
    strict: bool = False,
    lines_above: int = 0,
) -> Iterator[Row]:
    """Every row, blank ones included. A quoted cell may run over several lines.

    Args:
        lines: The text, with its line ends.
        delimiter: What separates the cells.
        spaced: Drop the spaces that follow a delimiter.
        strict: Refuse a quoted cell that is not closed just before a delimiter.
        lines_above: How many lines of the file come before `lines`.
    """
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=spaced, strict=strict)
    line = lines_above
    try:
        for cells in reader:
            line = lines_above + reader.line_num
            yield line, cells
    except csv.Error as error:
        raise SplitError(f"line {line + 1}: {error}") from None


def best_rows(text: str, score: Callable[[list[Row]], int]) -> list[Row]:
    """The rows of `best_reading`."""
    return best_reading(text, score)[1]


def best_reading(text: str, score: Callable[[list[Row]], int]) -> tuple[str, list[Row]]:
    """The delimiter that scores highest on a short text, and the rows that are not blank.

    A tie goes to the declared delimiter, and then to the earliest of `DELIMITERS`.
    """
    first_line, end, rest = text.partition("\n")
    if declared := declared_delimiter(first_line):
        text = end + rest
    readings, failures = [], []
    for delimiter in dict.fromkeys((declared or "") + DELIMITERS):
        try:
            rows = split_rows(io.StringIO(text), delimiter)
            readings.append((delimiter, [row for row in rows if "".join(row[1]).strip()]))
        except SplitError as error:
            failures.append(error)
    if not readings:
        raise failures[0]
    return max(readings, key=lambda reading: score(reading[1]))
