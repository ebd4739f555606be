"""Finds the variable, the state and the cost in each row of a CSV file of costs.

Columns are found by their headings, and are otherwise in that order. A row that may be a mistyped
cost is never skipped in silence, and a number whose decimal mark is in doubt is never guessed at.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from bn2wme._base.delimited import Row, SplitError, best_reading
from bn2wme._base.errors import EvidenceError
from bn2wme._base.quoting import fold, listing, quote
from bn2wme._network import Network
from bn2wme._query.evidence import find_variable
from bn2wme._query.evidence.evidence import at_line
from bn2wme._query.evidence.matching import find_state

# The headings of the three columns. Within each, an earlier word is preferred.
_HEADINGS = (("variable", "var", "node", "name"), ("state", "value"), ("cost", "price"))

_NUMBER = re.compile(r"\W*\d[\d\W]*")  # with any sign, separators and currency symbol
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # the mark may separate thousands
_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+(?:[eE][-+]?\d+)?")


class Entry(NamedTuple):
    """The text of one row's cells."""

    line: int
    variable: str
    state: str
    cost: str


def read_entries(network: Network, text: str, notes: list[str]) -> list[Entry]:
    """The rows that give a cost, each with a point as its decimal mark."""
    try:
        delimiter, rows = best_reading(text, lambda rows: _fit(network, rows))
    except SplitError as error:
        raise EvidenceError(str(error)) from None
    rows = [(line, [cell.strip() for cell in cells]) for line, cells in rows]
    start = next((at for at, row in enumerate(rows) if _is_data(network, row[1])), len(rows))
    start, header, columns = _header(rows[:start], notes)
    if header:
        _note_rival_column(header, columns, rows[start:], notes)
    entries = []
    for line, cells in rows[start:]:
        if (columns and _is_index(cells)) or not is_comment(network, cells):
            with at_line(line):
                entries.append(Entry(line, *_picked(cells, header, columns)))
    return with_decimal_points(entries, delimiter, notes)


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell.strip()]


def _fit(network: Network, rows: list[Row]) -> int:
    """How well a delimiter splits the file. Rows that name a variable count the most."""
    split = [cells for _, cells in rows if len(_filled(cells)) > 1]
    split = [cells for cells in split if not is_comment(network, cells) or _is_index(cells)]
    named = sum(any(find_variable(network, cell) is not None for cell in row) for row in split)
    return 2 * named + sum(len(_filled(cells)) >= 3 for cells in split)


def is_comment(network: Network, cells: list[str]) -> bool:
    """Whether a row begins with `#`, and not with the name of a variable."""
    first = _filled(cells)[0]
    return first.startswith("#") and find_variable(network, first) is None


def _is_index(cells: list[str]) -> bool:
    """Whether a row begins with a state's position, such as `#0`, which looks like a comment."""
    return re.fullmatch(r"#\d+", _filled(cells)[0]) is not None


def _is_data(network: Network, cells: list[str]) -> bool:
    """Whether a row is meant to give a cost, even if it does so badly."""
    filled = _filled(cells)
    if is_comment(network, cells) and not _is_index(cells):
        return False
    if all(any(fold(cell) in words for cell in filled) for words in _HEADINGS):
        return False
    if any(find_variable(network, cell) is not None for cell in filled):
        return True
    if len(filled) < 2 or sum(bool(_candidates(cells, words)) for words in _HEADINGS) > 1:
        return False
    if any(_NUMBER.fullmatch(cell) for cell in filled):
        return True
    return any(find_state(states, filled[1]) is not None for states in set(network.states))


def _candidates(cells: list[str], words: tuple[str, ...]) -> list[int]:
    """The columns headed by one of these words or, failing that, by a phrase that holds one."""
    for pattern in ("{}s?", r"(?s)(.*[\W_])?{}s?([\W_].*)?"):
        for word in words:
            fits = re.compile(pattern.format(word)).fullmatch
            if found := [at for at, cell in enumerate(cells) if fits(fold(cell))]:
                return found
    return []


def _header(above: list[Row], notes: list[str]) -> tuple[int, list[str], list[int]]:
    """The row at which the costs begin, the headings, and the three columns' positions.

    The last two are empty if none of the rows above the first cost is a header that is understood.
    """
    for row, (line, cells) in reversed(list(enumerate(above))):
        found = [_candidates(cells, words) for words in _HEADINGS]
        taken = [at for candidates in found for at in candidates]
        is_remark = _filled(cells)[0].startswith("#") and cells[0] != "#"
        if is_remark or len(_filled(cells)) < 3 or not taken:
            continue
        # One role may be left open, or several in the usual order, if as many columns are.
        others = [at for at, cell in enumerate(cells) if cell and at not in taken]
        if len(others) == found.count([]):
            found = [candidates or [others.pop(0)] for candidates in found]
        columns = [candidates[0] for candidates in found if len(candidates) == 1]
        if len(set(columns)) == 3:
            below = dict(enumerate(above[row + 1][1])) if row + 1 < len(above) else {}
            has_units = bool(below) and not (below.get(columns[0]) or below.get(columns[1]))
            return row + 1 + has_units, cells, columns
        if len(_filled(cells)) > 3:
            raise EvidenceError(
                f"line {line}: the headings {listing(_filled(cells))} do not say which columns to "
                "read; head one each with variable, state and cost"
            )
    for line, cells in above:
        if not _filled(cells)[0].startswith("#"):
            notes.append(
                f"line {line} was skipped as a heading ({listing(_filled(cells))}), "
                "and the columns were read as variable, state and cost"
            )
    return len(above), [], []


def _note_rival_column(
    header: list[str], columns: list[int], rows: list[Row], notes: list[str]
) -> None:
    """A phrase such as `cost code` may not head the costs, if another column holds numbers too."""
    heading = header[columns[2]]
    if fold(heading).removesuffix("s") in _HEADINGS[2]:
        return
    for at, rival in enumerate(header):
        cells = [row[at] for _, row in rows if at < len(row) and row[at]]
        if at not in columns and cells and all(map(_NUMBER.fullmatch, cells)):
            notes.append(f"the costs were read from {quote(heading)}, and not from {quote(rival)}")
            return


def _picked(cells: list[str], header: list[str], columns: list[int]) -> list[str]:
    filled = _filled(cells)
    if not header and len(filled) == 3:
        return filled
    headed = max((at + 1 for at, heading in enumerate(header) if heading), default=0)
    if not header or len(cells) <= max(columns) or any(cells[headed:]):
        wanted = listing(_filled(header)) if header else "a variable, a state and a cost"
        found = "is 1 cell" if len(filled) == 1 else f"are {len(filled):,} cells"
        raise EvidenceError(f"there {found}; expected {wanted}")
    return [cells[at] for at in columns]


def with_decimal_points(entries: list[Entry], delimiter: str, notes: list[str]) -> list[Entry]:
    """`1.800` is 1.8 unless the file shows signs of a locale in which it is 1800."""
    clear = (entry.cost for entry in entries if not _GROUPED.fullmatch(entry.cost))
    marks = {decimal[1] for decimal in map(_DECIMAL.fullmatch, clear) if decimal}
    grouped = [entry for entry in entries if _GROUPED.fullmatch(entry.cost) and "." in entry.cost]
    if grouped and marks != {"."}:
        line, cost = grouped[0].line, grouped[0].cost
        whole = cost.replace(".", "")
        doubt = f"line {line}: the cost {quote(cost)} could be {float(cost):g} or {whole}"
        if "," in marks or delimiter == ";":
            sign = "decimal commas" if "," in marks else "semicolons"
            raise EvidenceError(f"{doubt}, in a file with {sign}; write {cost}0 or {whole}")
        if delimiter != ",":
            notes.append(f"{doubt}, and was read as the former")
    return [
        entry._replace(cost=entry.cost.replace(",", "."))
        if _DECIMAL.fullmatch(entry.cost) and not _GROUPED.fullmatch(entry.cost)
        else entry
        for entry in entries
    ]
