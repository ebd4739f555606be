"""Explanations for a program to read: JSON, JSON Lines and CSV, written a page at a time."""

from __future__ import annotations

import csv
import io
import itertools
import json
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, TextIO

import numpy as np

from bn2wme._network.access import (
    state_counts,
)
from bn2wme._output.json_fields import evidence_fields, finding_fields
from bn2wme._output.numbers import exact
from bn2wme._output.text import printable, spreadsheet_cell
from bn2wme._search.answer import Answer, finite
from bn2wme._search.commentary import Commentary
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.follow_ups.results import Cause, Factor, NoisyFactor, Reasons, Suggestion

_BLOCK_CELLS = 1 << 16  # formatted at once, which bounds the memory that their text takes
_BOUND_COLUMNS = ("posterior_low", "posterior_high", "log10_evidence_low", "log10_evidence_high")


def figure_names(query: EncodedQuery) -> list[str]:
    """The numbers that each explanation comes with."""
    return ["rank", "log10_joint", "posterior", *([] if query.options.costs is None else ["cost"])]


def bound_names(answer: Answer) -> list[str]:
    """The columns that are added when P(evidence) has only bounds."""
    return [] if answer.log10_evidence_bounds is None else list(_BOUND_COLUMNS)


def bound_rows(answer: Answer) -> Iterator[list[float]]:
    """For each explanation, the numbers under `bound_names`."""
    evidence, posteriors = answer.log10_evidence_bounds, answer.posterior_bounds
    if evidence is None or posteriors is None:
        return itertools.repeat([], len(answer))
    return ([*pair.tolist(), *evidence] for pair in posteriors)


def doubt_names(answer: Answer) -> list[str]:
    """The columns that follow the variables: any bounds, and the mark of an unfinished front."""
    return [*bound_names(answer), *([] if answer.on_front is None else ["on_front"])]


def column_names(taken: Sequence[str], variables: Iterable[Hashable]) -> list[Hashable]:
    """The variables' names, with `_` added to any that another column has."""
    names = list(variables)
    used = {*taken, *names}
    for position, name in enumerate(names):
        if isinstance(name, str) and name in taken:
            while name in used:
                name += "_"
            used.add(name)
            names[position] = name
    return names


def csv_cell(text: str) -> str:
    """The text as one cell: quoted where CSV needs that, and safe to open in a spreadsheet."""
    line = io.StringIO()
    csv.writer(line).writerow([spreadsheet_cell(text)])
    return line.getvalue().removesuffix("\r\n")


class JsonLines:
    """One explanation on each line. One whose rank is not proved has `"proved": false`."""

    _repeats_evidence_bounds = True  # since there is no other place for them

    def __init__(self, stream: TextIO, query: EncodedQuery) -> None:
        self._stream = stream
        keys = [json.dumps(str(name)) for name in query.names]
        self._cells = _Cells(query, lambda at, state: f"{keys[at]}: {json.dumps(state)}")

    def page(self, answer: Answer) -> None:
        """Write some explanations."""
        self._stream.writelines(f"{line}\n" for line in self._objects(answer))

    def finish(self, answer: Answer, commentary: Commentary) -> None:
        """Write what follows the last page."""

    def _objects(self, answer: Answer) -> Iterator[str]:
        members = "".join(f'"{name}": %s, ' for name in figure_names(answer.query))
        rows = zip(self._cells.rows(answer, "null"), bound_rows(answer), strict=True)
        for index, ((figures, cells), bounds) in enumerate(rows):
            doubts = f'"posterior_bounds": {bounds[:2]}, ' if bounds else ""
            if bounds and self._repeats_evidence_bounds:
                doubts += f'"log10_evidence_bounds": {json.dumps(list(map(finite, bounds[2:])))}, '
            if answer.first_rank + index > answer.proved:
                doubts += '"proved": false, '
            if answer.on_front is not None:
                doubts += f'"on_front": {json.dumps(bool(answer.on_front[index]))}, '
            yield f'{{{members % figures}{doubts}"assignment": {{{", ".join(cells)}}}}}'


class Json(JsonLines):
    """One object. Its status comes last, since a long answer is written before that is known."""

    _begun = False
    _repeats_evidence_bounds = False

    def page(self, answer: Answer) -> None:
        if not self._begun:
            self._begun = True
            self._stream.write(f'{{{_members(evidence_fields(answer))},\n "explanations": [')
        for rank, line in enumerate(self._objects(answer), answer.first_rank):
            self._stream.write(f"{',' * (rank > 1)}\n  {line}")

    def finish(self, answer: Answer, commentary: Commentary) -> None:
        self._stream.write(f"],\n {_members(_closing(answer, commentary))}}}\n")


class Csv:
    """The figures, a column for each variable, and any bounds or marks."""

    def __init__(self, stream: TextIO, query: EncodedQuery) -> None:
        self._stream, self._shown = stream, printable if stream.isatty() else str
        self._cells = _Cells(query, lambda _, state: csv_cell(self._shown(state)))

    def page(self, answer: Answer) -> None:
        """Write some explanations."""
        if answer.first_rank == 1:
            before, after = figure_names(answer.query), doubt_names(answer)
            names = column_names([*before, *after], answer.query.names)
            cells = [csv_cell(self._shown(str(name))) for name in names]
            self._stream.write(",".join([*before, *cells, *after]) + "\n")
        rows = zip(self._cells.rows(answer, ""), bound_rows(answer), strict=True)
        for index, ((figures, cells), bounds) in enumerate(rows):
            mark = [] if answer.on_front is None else [json.dumps(bool(answer.on_front[index]))]
            self._stream.write(",".join([*figures, *cells, *map(repr, bounds), *mark]) + "\n")

    def finish(self, answer: Answer, commentary: Commentary) -> None:
        """Nothing follows the last page."""


WRITERS: dict[str, type[JsonLines | Csv]] = {"json": Json, "jsonl": JsonLines, "csv": Csv}


def as_dict(answer: Answer) -> dict[str, Any]:
    """What the JSON holds, with the status first."""
    text = io.StringIO()
    writer = Json(text, answer.query)
    writer.page(answer)
    writer.finish(answer, Commentary())
    return {"status": answer.status, **json.loads(text.getvalue())}


class _Cells:
    """The text of every state, made once and then picked out a block of rows at a time."""

    def __init__(self, query: EncodedQuery, text: Callable[[int, str], str]) -> None:
        states = query.state_names
        texts = [text(at, str(state)) for at, its in enumerate(states) for state in its]
        sizes = state_counts(query.network)[query.explained]
        self._texts = np.array(texts, object)
        self._starts = sizes.cumsum() - sizes

    def rows(self, answer: Answer, unknown: str) -> Iterator[tuple[tuple[str, ...], list[str]]]:
        """Each explanation's figures, in the order of `figure_names`, and its cells."""
        size = 1 + _BLOCK_CELLS // (1 + len(self._starts))
        ranks = range(answer.first_rank, answer.last_rank + 1)
        for start in range(0, len(answer), size):
            block = slice(start, start + size)
            figures: list[Iterable[str]] = [
                map(str, ranks[block]),
                map(repr, answer.log10_joints[block].tolist()),
                [unknown] * len(ranks[block])
                if answer.log10_posteriors is None
                else map(exact, answer.log10_posteriors[block].tolist()),
            ]
            if answer.costs is not None:
                figures.append(map(repr, answer.costs[block].tolist()))
            cells = self._texts[answer.states(block) + self._starts].tolist()
            yield from zip(zip(*figures, strict=True), cells, strict=True)


def _members(members: dict[str, Any]) -> str:
    return ",\n ".join(f'"{key}": {json.dumps(value)}' for key, value in members.items())


def _closing(answer: Answer, commentary: Commentary) -> dict[str, Any]:
    members: dict[str, Any] = {}
    if answer.log10_evidence_bounds is not None:  # the explanations listed raise the low end
        members["log10_evidence_bounds"] = list(map(finite, answer.log10_evidence_bounds))
    if commentary.why is not None:
        members["why"] = _why(commentary.why)
    if (advice := commentary.advice) is not None:
        members["suggestions"] = list(map(_suggestion, advice.suggestions))
        if advice.among_default_tests is not None:
            members["suggested_tests"] = list(map(_suggestion, advice.among_default_tests))
    if commentary.unfinished:
        members["unfinished"] = commentary.unfinished
    if answer.status == "impossible_evidence":
        members["conflict"] = answer.conflict and list(map(finding_fields, answer.conflict))
    elif answer.status != "complete":
        members["proved"] = answer.proved
    return members | {"log10_bound": answer.log10_bound, "status": answer.status}


def _suggestion(suggestion: Suggestion) -> dict[str, Any]:
    chances = {str(state): chance for state, chance in suggestion.chances.items()}
    return {"variable": str(suggestion.variable), "bits": suggestion.bits, "chances": chances}


def _cause(cause: Cause) -> dict[str, Any]:
    names = {field: str(getattr(cause, field)) for field in ("variable", "state", "effect")}
    return {**names, "strength": cause.strength}


def _why(why: Reasons) -> dict[str, Any]:
    def record(factor: Factor) -> dict[str, Any]:
        members = factor._asdict() | {
            "best": {str(name): str(state) for name, state in factor.best.items()},
            "other": {str(name): str(state) for name, state in factor.other.items()},
            "log10_ratio": factor.log10_ratio,
        }
        if isinstance(factor, NoisyFactor):
            members["best_causes"] = list(map(_cause, factor.best_causes))
            members["other_causes"] = list(map(_cause, factor.other_causes))
        return members

    return {
        "runners_up": [
            {"rank": rank, "factors": list(map(record, factors))}
            for rank, factors in why.factors.items()
        ],
        "findings": [
            finding_fields(finding) | {"log10_support": log10}
            for finding, log10 in why.log10_support.items()
        ],
    }
