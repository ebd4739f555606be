"""Writes explanations as a table for a terminal.

With targets, each row lists its abnormal states. Otherwise the states that all the explanations
share are given once, and each row shows only the others.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator

from bn2wme._base.quoting import counted
from bn2wme._output import ranking, reason_wording, wording
from bn2wme._output.abnormal import HEADING, AbnormalStates
from bn2wme._output.numbers import ratio
from bn2wme._output.terminal import Grid, indented, listed, paragraph, titled
from bn2wme._search.answer import Answer
from bn2wme._search.commentary import Commentary
from bn2wme._search.follow_ups.results import Reasons

# Unless the full table is asked for, these keep each of its parts to a length that can be read.
_MOST_ROWS = 10_000
_MOST_FINDINGS_LINES = 5
_MOST_SHARED_LINES = 12
_MOST_ROW_LINES = 6
_MOST_ABNORMAL_LINES = 24
_MOST_NORMAL_LINES = 4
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
    if len(answer) and table.abnormal is not None:
        sections += [table.rows(), table.normal(table.abnormal)]
    elif len(answer):
        sections += [table.shared(), table.rows()]
    if commentary.why is not None:
        sections += table.reasons(commentary.why)
    if (advice := reason_wording.advice_list(answer, commentary)) is not None:
        sections.append(table.advice(advice))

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


def ratio_lines(ratios: reason_wording.RatioList, width: int) -> Iterator[str]:
    """A title, and below it each ratio with its text."""
    yield from paragraph(ratios.title, width)
    grid = Grid(([ratio(log10)] for log10, _ in ratios.rows), width - 2)
    for log10, text in ratios.rows:
        yield from indented(grid.row([ratio(log10)], paragraph(text, grid.room)))


class _Table:
    def __init__(self, answer: Answer, commentary: Commentary, width: int, full: bool) -> None:
        self.answer, self.commentary, self.width, self.full = answer, commentary, width, full
        self.shortened = False
        normal = commentary.normal
        self.abnormal = None if normal is None else AbnormalStates(answer, *normal)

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

    def normal(self, abnormal: AbnormalStates) -> list[str]:
        items = abnormal.normal_items()
        lines = self._titled(abnormal.normal_title(), items, len(items), _MOST_NORMAL_LINES)
        doubt = abnormal.doubt()
        return lines if doubt is None else [*lines, *paragraph(doubt, self.width)]

    def rows(self) -> Iterator[str]:
        answer, figures = self.answer, ranking.figures(self.answer)
        if len(answer) == 1:
            del figures["Less likely"]
            figures.pop("Cumulative", None)
        rows = list(zip(*figures.values(), strict=True))
        grid = Grid([list(figures), *rows], self.width)
        changes = ranking.CHANGES_HEADING if len(answer) > 1 else ""
        heading = changes if self.abnormal is None else HEADING
        yield from grid.row(list(figures), paragraph(heading, grid.room))
        for index, cells in enumerate(rows):
            yield from grid.row(cells, self._row_items(index, grid.room))

    def reasons(self, why: Reasons) -> Iterator[Iterable[str]]:
        answer = self.answer
        if len(answer) == 1:
            reason = wording.no_runner_up(answer, self.commentary)
            yield paragraph(f"There is no runner-up to compare with; {reason}.", self.width)
        for each in reason_wording.ratio_lists_of(answer, why):
            rows = self._strongest(each.rows) if each.rank else self._first(each.rows)
            yield ratio_lines(each._replace(rows=rows), self.width)

    def advice(self, advice: reason_wording.AdviceList) -> Iterator[str]:
        yield from paragraph(advice.title, self.width)
        grid = Grid(([bits] for bits, _, _ in advice.rows), self.width - 2)
        for bits, variable, (first, *others) in advice.rows:
            items = [f"{variable}: {first}", *others]
            yield from indented(grid.row([bits], self._listed(items, len(items), grid.room, 3)))
        if advice.footnote:
            yield from paragraph(advice.footnote, self.width)

    def _row_items(self, index: int, width: int) -> list[str]:
        if self.abnormal is not None:
            items = self.abnormal.items(index)
            return self._listed(items, len(items), width, _MOST_ABNORMAL_LINES)
        shown = ranking.distinctive(self.answer, index)
        changes = ranking.assignments(self.answer, index, shown)
        return self._listed(changes, len(shown), width, _MOST_ROW_LINES)

    def _first(self, rows: list[tuple[float, str]]) -> list[tuple[float, str]]:
        self.shortened |= not self.full and len(rows) > _MOST_REASONS
        return rows if self.full else rows[:_MOST_REASONS]

    def _strongest(self, rows: list[tuple[float, str]]) -> list[tuple[float, str]]:
        """The rows with the weakest folded into one, so that they still multiply to the whole."""
        if self.full or len(rows) <= _MOST_REASONS:
            return rows
        self.shortened = True
        by_strength = sorted(rows, key=lambda row: -abs(row[0]))
        kept, rest = by_strength[: _MOST_REASONS - 1], by_strength[_MOST_REASONS - 1 :]
        folded = (sum(log10 for log10, _ in rest), f"{counted(len(rest), 'other factor')} together")
        return [*sorted(kept, key=lambda row: -row[0]), folded]

    def _titled(self, title: str, items: Iterable[str], count: int, most_lines: int) -> list[str]:
        return titled(title, self._listed(items, count, self.width - 2, most_lines), self.width)

    def _listed(self, items: Iterable[str], count: int, width: int, most_lines: int) -> list[str]:
        lines, whole = listed(items, count, width, None if self.full else most_lines)
        self.shortened |= not whole
        return lines
