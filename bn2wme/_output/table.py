"""Writes explanations as a table for a terminal.

The states that all the explanations share are given once, and each row shows only the others.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator

from bn2wme._base.quoting import counted
from bn2wme._output import ranking, reason_wording, wording
from bn2wme._output.numbers import ratio
from bn2wme._output.terminal import Grid, indented, listed, paragraph, titled
from bn2wme._search.answer import Answer
from bn2wme._search.diagnosis import Commentary
from bn2wme._search.diagnosis.results import Suggestion, Why

# Unless the full table is asked for, these keep each of its parts to a length that can be read.
_MOST_ROWS = 10_000
_MOST_FINDINGS_LINES = 5
_MOST_SHARED_LINES = 12
_MOST_ROW_LINES = 6
_MOST_REASONS = 10


def table_lines(
    answer: Answer,
    commentary: Commentary,
    *,
    width: int,
    full: bool = False,
    hint: str = "--full",
) -> Iterator[str]:
    """Unless `full`, long lists are shortened, and a last line points to `hint`."""
    table = _Table(answer if full else answer.head(_MOST_ROWS), commentary, width, full)
    sections: list[Iterable[str]] = [table.evidence()]
    if len(answer):
        sections += [table.shared(), table.rows()]
    if commentary.why is not None:
        sections += table.reasons(commentary.why)
    if commentary.suggestions is not None and len(answer):
        sections.append(table.suggestions(commentary.suggestions))

    def remarks() -> Iterator[str]:
        yield from wording.remarks(answer, commentary)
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
    def __init__(self, answer: Answer, commentary: Commentary, width: int, full: bool) -> None:
        self.answer, self.commentary, self.width, self.full = answer, commentary, width, full
        self.shortened = False

    def evidence(self) -> Iterator[str]:
        items = wording.evidence_items(self.answer.query) or ["none"]
        yield from self._titled("Evidence:", items, len(items), _MOST_FINDINGS_LINES)
        if total := wording.total_line(self.answer):
            yield total

    def shared(self) -> list[str]:
        answer, shared = self.answer, ranking.shared(self.answer)
        if not len(answer.query.explained):
            return paragraph(
                "Every variable is observed, so nothing is left to explain.", self.width
            )
        if not len(shared):
            return []
        items = ranking.assignments(answer, 0, shared)
        return self._titled(ranking.shared_title(answer), items, len(shared), _MOST_SHARED_LINES)

    def rows(self) -> Iterator[str]:
        answer, figures = self.answer, ranking.figures(self.answer)
        if len(answer) == 1:
            del figures["Less likely"]
            figures.pop("Cumulative", None)
        rows = list(zip(*figures.values(), strict=True))
        grid = Grid([list(figures), *rows], self.width)
        heading = paragraph(ranking.CHANGES_HEADING, grid.room) if len(answer) > 1 else []
        yield from grid.row(list(figures), heading)
        for index, cells in enumerate(rows):
            shown = ranking.distinctive(answer, index)
            items = ranking.assignments(answer, index, shown)
            yield from grid.row(cells, self._listed(items, len(shown), grid.room, _MOST_ROW_LINES))

    def reasons(self, why: Why) -> Iterator[Iterable[str]]:
        answer = self.answer
        if len(answer) == 1:
            reason = wording.no_runner_up(answer, self.commentary)
            yield paragraph(f"There is no runner-up to compare with; {reason}.", self.width)
        for rank in itertools.islice(why.factors, max(len(answer) - 1, 0)):
            rows = reason_wording.factor_rows(answer, why, rank)
            yield self._ratios(reason_wording.runner_up_line(answer, rank), self._strongest(rows))
        if why.log10_support:
            rows = reason_wording.support_rows(why)
            most = len(rows) if self.full else _MOST_REASONS
            self.shortened |= len(rows) > most
            yield self._ratios(reason_wording.SUPPORT_TITLE, rows[:most])

    def suggestions(self, suggestions: list[Suggestion]) -> Iterator[str]:
        yield from paragraph(
            reason_wording.suggestions_title(self.answer, self.commentary), self.width
        )
        bits = [reason_wording.bits(suggestion) for suggestion in suggestions]
        grid = Grid(([cell] for cell in bits), self.width - 2)
        for cell, suggestion in zip(bits, suggestions, strict=True):
            first, *others = reason_wording.chances(suggestion)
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
        return titled(title, self._listed(items, count, self.width - 2, most_lines), self.width)

    def _listed(self, items: Iterable[str], count: int, width: int, most_lines: int) -> list[str]:
        lines, whole = listed(items, count, width, None if self.full else most_lines)
        self.shortened |= not whole
        return lines
