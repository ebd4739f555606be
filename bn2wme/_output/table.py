"""Writes explanations as a table for a terminal.

The states that all the explanations share are given once, and each row shows only the others.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator

from bn2wme._base.quoting import counted
from bn2wme._output import wording
from bn2wme._output.numbers import ratio
from bn2wme._output.terminal import Grid, indented, listed, paragraph
from bn2wme._output.text import columns
from bn2wme._search.answer import Answer
from bn2wme._search.diagnosis import Diagnosis
from bn2wme._search.diagnosis.results import Suggestion, Why

# Unless the full table is asked for, these keep each of its parts to a length that can be read.
_MOST_ROWS = 10_000
_MOST_FINDINGS_LINES = 5
_MOST_SHARED_LINES = 12
_MOST_ROW_LINES = 6
_MOST_REASONS = 10


def table_lines(
    answer: Answer,
    diagnosis: Diagnosis,
    *,
    width: int,
    full: bool = False,
    hint: str = "--full",
) -> Iterator[str]:
    """Unless `full`, long lists are shortened, and a last line points to `hint`."""
    table = _Table(answer if full else answer.head(_MOST_ROWS), diagnosis, width, full)
    sections: list[Iterable[str]] = [table.evidence()]
    if len(answer):
        sections += [table.shared(), table.rows()]
    if diagnosis.why is not None:
        sections += table.reasons(diagnosis.why)
    if diagnosis.suggestions is not None and len(answer):
        sections.append(table.suggestions(diagnosis.suggestions))

    def remarks() -> Iterator[str]:
        yield from wording.remarks(answer, diagnosis)
        if len(table.answer) < len(answer):
            yield f"{wording.cut_line(answer, _MOST_ROWS)} {hint} shows all, as do CSV and JSON."
        elif table.shortened:
            yield f"Long lists are shortened; {hint} shows everything."

    sections.append(line for remark in remarks() for line in paragraph(remark, width))
    separator: list[str] = []
    for section in map(iter, sections):
        for first in section:
            yield from itertools.chain(separator, [first], section)
            separator = [""]


class _Table:
    def __init__(self, answer: Answer, diagnosis: Diagnosis, width: int, full: bool) -> None:
        self.answer, self.diagnosis, self.width, self.full = answer, diagnosis, width, full
        self.shortened = False

    def evidence(self) -> Iterator[str]:
        items = wording.evidence_items(self.answer.query) or ["none"]
        yield from self._titled("Evidence:", items, len(items), _MOST_FINDINGS_LINES)
        if total := wording.total_line(self.answer):
            yield total

    def shared(self) -> list[str]:
        answer, shared = self.answer, wording.shared(self.answer)
        if not len(answer.query.explained):
            return paragraph(
                "Every variable is observed, so nothing is left to explain.", self.width
            )
        if not len(shared):
            return []
        items = wording.assignments(answer, 0, shared)
        return self._titled(wording.shared_title(answer), items, len(shared), _MOST_SHARED_LINES)

    def rows(self) -> Iterator[str]:
        answer, figures = self.answer, wording.figures(self.answer)
        if len(answer) == 1:
            del figures["Less likely"]
            figures.pop("Cumulative", None)
        rows = list(zip(*figures.values(), strict=True))
        grid = Grid([list(figures), *rows], self.width)
        heading = paragraph(wording.CHANGES_HEADING, grid.room) if len(answer) > 1 else []
        yield from grid.row(list(figures), heading)
        for index, cells in enumerate(rows):
            shown = wording.distinctive(answer, index)
            items = wording.assignments(answer, index, shown)
            yield from grid.row(cells, self._listed(items, len(shown), grid.room, _MOST_ROW_LINES))

    def reasons(self, why: Why) -> Iterator[Iterable[str]]:
        answer = self.answer
        if len(answer) == 1:
            reason = wording.no_runner_up(answer, self.diagnosis)
            yield paragraph(f"There is no runner-up to compare with; {reason}.", self.width)
        for rank in itertools.islice(why.factors, max(len(answer) - 1, 0)):
            rows = wording.factor_rows(answer, why, rank)
            yield self._ratios(wording.runner_up_line(answer, rank), self._strongest(rows))
        if why.log10_support:
            rows = wording.support_rows(why)
            most = len(rows) if self.full else _MOST_REASONS
            self.shortened |= len(rows) > most
            yield self._ratios(wording.SUPPORT_TITLE, rows[:most])

    def suggestions(self, suggestions: list[Suggestion]) -> Iterator[str]:
        yield from paragraph(wording.suggestions_title(self.answer, self.diagnosis), self.width)
        bits = [wording.bits(suggestion) for suggestion in suggestions]
        grid = Grid(([cell] for cell in bits), self.width - 2)
        for cell, suggestion in zip(bits, suggestions, strict=True):
            first, *others = wording.chances(suggestion)
            items = [f"{suggestion.variable}: {first}", *others]
            yield from indented(grid.row([cell], self._listed(items, len(items), grid.room, 3)))

    def _strongest(self, rows: list[tuple[float, str]]) -> list[tuple[float, str]]:
        """The rows with the weakest folded into one, so that they still multiply to the whole."""
        if self.full or len(rows) <= _MOST_REASONS:
            return rows
        self.shortened = True
        by_strength = sorted(rows, key=lambda row: -abs(row[0]))
        kept, rest = by_strength[: _MOST_REASONS - 1], by_strength[_MOST_REASONS - 1 :]
        folded = (sum(log10 for log10, _ in rest), f"{counted(len(rest), 'other factor')} together")
        return [*sorted(kept, key=lambda row: -row[0]), folded]

    def _ratios(self, title: str, rows: list[tuple[float, str]]) -> Iterator[str]:
        yield from paragraph(title, self.width)
        grid = Grid(([ratio(log10)] for log10, _ in rows), self.width - 2)
        for log10, text in rows:
            yield from indented(grid.row([ratio(log10)], paragraph(text, grid.room)))

    def _titled(self, title: str, items: Iterable[str], count: int, most_lines: int) -> list[str]:
        lines = self._listed(items, count, self.width - 2, most_lines)
        if len(lines) == 1 and len(title) + 1 + columns(lines[0]) <= self.width:
            return [f"{title} {lines[0]}"]
        return [title, *indented(lines)]

    def _listed(self, items: Iterable[str], count: int, width: int, most_lines: int) -> list[str]:
        lines, whole = listed(items, count, width, None if self.full else most_lines)
        self.shortened |= not whole
        return lines
