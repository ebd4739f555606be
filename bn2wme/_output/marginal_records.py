"""Marginals for a program to read: JSON, JSON Lines and CSV."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from typing import Any, TextIO

from bn2wme._output.json_fields import evidence_fields, finding_fields
from bn2wme._output.records import csv_cell
from bn2wme._output.text import printable
from bn2wme._search.marginals import MarginalAnswer

COLUMNS = ("variable", "state", "posterior")


def as_dict(answer: MarginalAnswer) -> dict[str, Any]:
    """What the JSON holds. A variable that a limit left unknown is only in `unfinished`."""
    members = {"status": answer.status, **evidence_fields(answer.outcome())}
    members["marginals"] = {
        str(name): {str(state): posterior for state, posterior in distribution.items()}
        for name, distribution in answer.distributions()
        if distribution is not None
    }
    if unfinished := answer.unfinished():
        members["unfinished"] = list(map(str, unfinished))
    if answer.status == "impossible_evidence":
        conflict = answer.conflict
        members["conflict"] = None if conflict is None else list(map(finding_fields, conflict))
    return members


def write_json(stream: TextIO, answer: MarginalAnswer) -> None:
    """One object, with a line for each variable."""
    members = as_dict(answer)
    lines = (
        f"\n  {json.dumps(name)}: {json.dumps(its)}" for name, its in members["marginals"].items()
    )
    texts = (
        f'"{key}": ' + (f"{{{','.join(lines)}}}" if key == "marginals" else json.dumps(value))
        for key, value in members.items()
    )
    stream.write("{" + ",\n ".join(texts) + "}\n")


def write_json_lines(stream: TextIO, answer: MarginalAnswer) -> None:
    """An object for each state."""
    for row in _rows(answer):
        stream.write(f"{json.dumps(dict(zip(COLUMNS, row, strict=True)))}\n")


def write_csv(stream: TextIO, answer: MarginalAnswer) -> None:
    """A row for each state."""
    shown = printable if stream.isatty() else str
    stream.write(f"{','.join(COLUMNS)}\n")
    for variable, state, posterior in _rows(answer):
        figure = "" if posterior is None else repr(posterior)
        stream.write(f"{csv_cell(shown(variable))},{csv_cell(shown(state))},{figure}\n")


WRITERS: dict[str, Callable[[TextIO, MarginalAnswer], None]] = {
    "json": write_json,
    "jsonl": write_json_lines,
    "csv": write_csv,
}


def _rows(answer: MarginalAnswer) -> Iterator[tuple[str, str, float | None]]:
    """The values under `COLUMNS`. Impossible evidence has no rows."""
    if answer.status == "impossible_evidence":
        return
    for states, (name, known) in zip(answer.query.state_names, answer.distributions(), strict=True):
        for state in states:
            yield str(name), str(state), None if known is None else known[state]
