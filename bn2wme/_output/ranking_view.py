"""The values for the templates' ranked list, and for the script that follows the chosen row."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from bn2wme._output import ranking
from bn2wme._output.abnormal import AbnormalStates
from bn2wme._output.numbers import percentage
from bn2wme._output.templating import LONGEST_LABEL, as_text
from bn2wme._search.answer import Answer

# These bound the states spelt out in one row, after which the rest are only counted.
_MOST_CHANGES, _MOST_ABNORMAL = 8, 40
_LOG10_SHORTEST_BEST_BAR = -1  # if the best bar is shorter, all are scaled up to be visible
_NEGLIGIBLE_SHARE = 1e-6  # within the rounding of the tables


@dataclass(frozen=True)
class Row:
    """One explanation: its figures by heading, its bar's length in percent, and its states."""

    figures: dict[str, str]
    bar: float
    states: list[str]


@dataclass(frozen=True, eq=False)
class RankingView:
    """Explanations listed by their abnormal states or, without those, by changes from the best."""

    answer: Answer
    abnormal: AbnormalStates | None = None
    none: str = "all normal"  # what a row without abnormal states says
    all_percentages: bool = False  # even a tiny posterior is a percentage

    def rows(self) -> Iterator[Row]:
        """A row for each explanation."""
        answer = self.answer
        if not len(answer):
            return
        figures = ranking.figures(answer, all_percentages=self.all_percentages)
        log10_bars = answer.log10_posteriors
        if log10_bars is None or self.bars_are_relative():
            log10_bars = answer.log10_joints - answer.log10_joints[0]
        for index in range(len(answer)):
            cells = {heading: column[index] for heading, column in figures.items()}
            yield Row(cells, 100 * 10 ** log10_bars[index], self._states(index))

    def unsaid(self, most: int) -> tuple[str, list[str]] | None:
        """A title and the states that the rows leave unsaid: the normal or the shared ones."""
        answer = self.answer
        if not len(answer):
            return None
        if self.abnormal is not None:
            normal = self.abnormal.normal_items()
            return self.abnormal.normal_title(), _first(normal, len(normal), most)
        if not len(shared := ranking.shared(answer)):
            return None
        items = ranking.assignments(answer, 0, shared)
        return ranking.shared_title(answer), _first(items, len(shared), most)

    def bars_are_relative(self) -> bool:
        """Whether the posteriors are unknown or too small to see, so the best fills its bar."""
        log10s = self.answer.log10_posteriors
        return log10s is None or not (log10s >= _LOG10_SHORTEST_BEST_BAR).any()

    def left_over(self) -> tuple[float, str] | None:
        """The bar and the text for the explanations that are not listed."""
        if self.answer.log10_posteriors is None or not len(self.answer):
            return None
        share = 1 - float((10**self.answer.log10_posteriors).sum())
        if share < _NEGLIGIBLE_SHARE:
            return 0, "<0.0001%"
        return 100 * share, percentage(math.log10(share), always=self.all_percentages)

    def script_data(self, drawing_of: list[int]) -> dict[str, Any]:
        """Every explanation's states, as changes from the best, and the index of its drawing."""
        answer, query = self.answer, self.answer.query
        named = zip(query.explained.tolist(), query.names, query.state_names, strict=True)
        return {
            "variables": [
                {"id": variable, "name": as_text(name), "states": list(map(as_text, states))}
                for variable, name, states in named
            ],
            "abnormal": None if self.abnormal is None else self.abnormal.of_each_variable(),
            "best": answer.states(0).tolist(),
            "changes": [
                [[at, int(row[query.columns[at]])] for at in answer.distinctive(index).tolist()]
                if index
                else []
                for index, row in enumerate(answer.rows)
            ],
            "drawings": drawing_of,
            "longestLabel": LONGEST_LABEL,
        }

    def _states(self, index: int) -> list[str]:
        if self.abnormal is not None:
            abnormal = self.abnormal.items(index, self.none)
            return _first(abnormal, len(abnormal), _MOST_ABNORMAL)
        positions = ranking.distinctive(self.answer, index)
        changes = ranking.assignments(self.answer, index, positions)
        return _first(changes, len(positions), _MOST_CHANGES)


def _first(items: Iterable[str], count: int, most: int) -> list[str]:
    first = [item for _, item in zip(range(most), items, strict=False)]
    return first + [f"and {count - most:,} more"] * (count > most)
