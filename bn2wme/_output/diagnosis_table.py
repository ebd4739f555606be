"""Writes a diagnosis as one screen for a terminal. The faults come first, and the evidence last."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeVar

from bn2wme._output import diagnosis_wording as words
from bn2wme._output import ranking, wording
from bn2wme._output.diagnosis_faults import short_list, whole_list
from bn2wme._output.marginal_wording import share
from bn2wme._output.terminal import Grid, indented, listed, paragraph, titled
from bn2wme._search.faults.results import DiagnosisAnswer, Retraction

_Item = TypeVar("_Item")

# Unless the full table is asked for, these keep it to about one screen.
_FEWEST_FAULTS = 3
_MOST_SUSPECTS = 3
_MOST_TESTS = 5
_MOST_OUTCOMES = 4
_MOST_LINES = 2  # of one list


def table_lines(
    answer: DiagnosisAnswer, *, width: int, full: bool = False, hint: str = "--full"
) -> Iterator[str]:
    """Unless `full`, long lists are shortened, and a last line points to `hint`."""
    table = _Table(answer, width, full)
    if answer.status == "impossible_evidence":
        sections = [list(table.evidence()), list(table.outcome())]
    else:
        parts = [table.faults, table.combinations, table.suspects, table.tests, table.outcome]
        if not answer.faults:
            parts[:2] = table.combinations, table.faults
        sections = [
            table.sentences(*words.opening(answer), words.doubt(answer, at_top=True)),
            *(list(part()) for part in parts),
        ]
        closing = table.sentences(words.defaults(answer), words.doubt(answer, at_top=False))
        sections.append([*table.evidence(), *closing])
    if table.shortened:
        sections[-1] += paragraph(f"Long lists are shortened; {hint} shows everything.", width)
    for at, section in enumerate(filter(None, sections)):
        yield from [""] * bool(at) + section


class _Table:
    def __init__(self, answer: DiagnosisAnswer, width: int, full: bool) -> None:
        self.answer, self.width, self.full = answer, width, full
        self.shortened = False

    def faults(self) -> Iterator[str]:
        faults, is_cut = self.answer.faults, "faults" in self.answer.unfinished
        if not faults:
            yield f"Single faults: {words.NOT_FINISHED if is_cut else 'every state is normal'}."
            return
        listing = whole_list(self.answer) if self.full else short_list(self.answer, _FEWEST_FAULTS)
        self.shortened |= bool(listing.rest or listing.unmoved)
        rows = [
            ([share(posterior), "?" if prior is None else share(prior)], [f"{variable}{suffix}"])
            for variable, suffix, posterior, prior in listing.shown
        ]
        if listing.rest:
            rows.append((["", ""], [listing.rest_line()]))
        if listing.unmoved:
            rows.append((["", ""], [listing.unmoved_line()]))
        heading = self._heading(words.faults_title(self.answer, "Fault"), is_cut)
        yield from self._grid(["Posterior", "Prior"], heading, rows)

    def combinations(self) -> Iterator[str]:
        answer, found = self.answer, self.answer.explanations
        if not len(found):
            yield f"Combinations of faults: {words.NOT_FINISHED}."
            return
        figures = ranking.figures(found, all_percentages=True)
        figures = {
            name: figures[name] for name in ("Rank", "Joint", "Posterior") if name in figures
        }
        abnormal, indices = words.abnormal_states(answer), range(len(found))
        shared = set.intersection(*(set(abnormal.positions(index).tolist()) for index in indices))
        shared.difference_update(found.contested().tolist())
        if len(found) > 1 and len(shared) > 1:
            items = list(ranking.assignments(found, 0, sorted(shared)))
            lines = self._listed(items, self.width - 2, 2 * _MOST_LINES)
            yield from titled(f"All {len(found):,} combinations have:", lines, self.width)
            present = [abnormal.items_of(found.states(at), "no other", shared) for at in indices]
            title = "Other faults present"
        else:
            present = [abnormal.items(index, words.no_fault(answer)) for index in indices]
            title = "Faults present together"
        heading = self._heading(title, "explanations" in answer.unfinished)
        rows = list(zip(zip(*figures.values(), strict=True), present, strict=True))
        yield from self._grid(list(figures), heading, rows)

    def suspects(self) -> Iterator[str]:
        suspects, is_cut = self.answer.suspects, "suspects" in self.answer.unfinished
        if not suspects:
            yield f"Suspect findings: {words.NOT_FINISHED if is_cut else 'none'}."
            return
        yield f"{self._heading('Suspect findings', is_cut)}:"
        shown = self._first(suspects, _MOST_SUSPECTS)
        for suspect in shown:
            yield from indented(paragraph(words.clash(suspect), self.width - 2))
            if suspect.without is not None:
                yield from indented(indented(self._without(suspect.without)))
        if len(shown) < len(suspects):
            yield from indented([f"and {len(suspects) - len(shown):,} more"])

    def tests(self) -> Iterator[str]:
        answer = self.answer
        useful = [test for test in answer.tests if test.bits or self.full]
        if not useful:
            yield from paragraph(f"Test next: {words.no_test(answer)}", self.width)
            return
        shown, rows = self._first(useful, _MOST_TESTS), []
        for test in shown:
            first, *others = words.outcomes(test, None if self.full else _MOST_OUTCOMES)
            self.shortened |= 1 + len(others) < sum(map(bool, test.outcomes.values()))
            cells = [words.bits(test)]
            if answer.roles.costs:
                cost = "-" if test.cost is None else f"{test.cost:.12g}"
                cells += [cost, words.bits_per_cost(test)]
            rows.append((cells, [f"{test.variable}: {first}", *others]))
        headings = ["Bits", "Cost", "Bits/cost"] if answer.roles.costs else ["Bits"]
        yield from self._grid(
            headings, self._heading("Test next", "tests" in answer.unfinished), rows
        )
        if not all(test.exact for test in shown):
            yield from paragraph(f"{words.BOUND_MARK} marks a guaranteed lower bound.", self.width)

    def outcome(self) -> Iterator[str]:
        for remark in words.outcome(self.answer):
            yield from paragraph(remark, self.width)

    def evidence(self) -> Iterator[str]:
        findings = wording.evidence_items(self.answer.query) or ["none"]
        lines = self._listed(findings, self.width - 2, _MOST_LINES)
        yield from titled("Evidence:", lines, self.width)
        if total := wording.total_line(self.answer.explanations):
            yield total

    def sentences(self, *texts: str | None) -> list[str]:
        return [line for text in texts if text for line in paragraph(text, self.width)]

    def _without(self, without: Retraction) -> Iterator[str]:
        room = self.width - 4
        first, *others = words.changes(without) or ["every posterior stays within 1 point"]
        yield from self._listed([f"Without it: {first}", *others], room, _MOST_LINES)
        if without.abnormal != (self.answer.abnormal(0) if len(self.answer.explanations) else None):
            first, *others = words.best_without(self.answer, without)
            lead = f"Rank 1 without it, at {share(without.posterior)}: {first}"
            yield from self._listed([lead, *others], room, _MOST_LINES)

    def _grid(
        self,
        headings: Sequence[str],
        title: str,
        rows: Sequence[tuple[Sequence[str], Sequence[str]]],
    ) -> Iterator[str]:
        """Rows of figures, each followed by a list."""
        grid = Grid([headings, *(cells for cells, _ in rows)], self.width)
        yield from grid.row(headings, paragraph(title, grid.room))
        for cells, items in rows:
            yield from grid.row(cells, self._listed(items, grid.room, _MOST_LINES))

    def _heading(self, title: str, is_cut: bool) -> str:
        return f"{title} ({words.NOT_FINISHED})" if is_cut else title

    def _first(self, items: Sequence[_Item], most: int) -> Sequence[_Item]:
        self.shortened |= not self.full and len(items) > most
        return items if self.full else items[:most]

    def _listed(self, items: Sequence[str], width: int, most_lines: int) -> list[str]:
        lines, whole = listed(items, len(items), width, None if self.full else most_lines)
        self.shortened |= not whole
        return lines
