"""Cases as JSON Lines: an object on each line, whose keys are the columns."""

from __future__ import annotations

import json
from collections.abc import Iterator
from itertools import islice
from typing import Any

from bn2wme._base.quoting import quote
from bn2wme._batch.cases import RowBlock
from bn2wme._batch.files.source import Source, Unreadable, object_frame, text_lines

_MOST_KEYS = 1 << 20  # each becomes a column, so keys that are really data must be refused
_EXACT_IN_A_FLOAT = 1 << 53  # larger integers cannot share a column with floats


class _Numeral(float):
    """A number that is written again as it was read."""

    def __init__(self, text: str) -> None:
        self._text = text

    def __repr__(self) -> str:
        return self._text


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise ValueError(f"the key {quote(key)} appears twice")
            seen.add(key)
    return record


_decode = json.JSONDecoder(
    object_pairs_hook=_without_repeats, parse_float=_Numeral, parse_constant=lambda _: None
).decode


class JsonLinesSource(Source):
    """A key that a line lacks is null there."""

    def __init__(self, path: str, encoding: str | None) -> None:
        super().__init__(path, encoding)
        kinds: dict[str, set[str]] = {}
        first_fault = ""
        for number, line in self._lines():
            record, fault = _read(number, line)
            first_fault = first_fault or fault
            for key, value in record.items():
                kinds.setdefault(key, set()).add("string" if type(value) is str else _kind(value))
            if len(kinds) > _MOST_KEYS:
                raise Unreadable(f"by line {number} it has over {_MOST_KEYS:,} different keys")
            self.rows += 1
            self.size += len(line)
        if first_fault and not kinds:
            raise Unreadable(first_fault)
        self.headings = list(kinds)
        self.types = [_common_type(its - {"null"}) for its in kinds.values()]

    def blocks(self, first_row: int) -> Iterator[RowBlock]:
        lines = islice(self._lines(), first_row, None)
        for start, count in self.spans(first_row):
            cells: list[Any] = []
            faults = {}
            for at, (number, line) in enumerate(islice(lines, count)):
                record, fault = _read(number, line)
                cells += map(record.get, self.headings)
                if fault:
                    faults[at] = fault
            yield RowBlock(object_frame(cells, count, len(self.headings)), start, faults)

    def _lines(self) -> Iterator[tuple[int, str]]:
        lines = text_lines(self.path, self.encoding)
        return (pair for pair in enumerate(lines, 1) if pair[1].strip())


def _read(number: int, line: str) -> tuple[dict[str, Any], str]:
    try:
        record = _decode(line)
    except (ValueError, RecursionError) as error:
        cause = getattr(error, "msg", error)
    else:
        if isinstance(record, dict):
            return record, ""
        cause = "it is another kind of value"
    return {}, f"line {number} is not a valid JSON object ({cause}): {quote(line.strip())}"


def _kind(value: Any) -> str:
    if type(value) is int:
        size = abs(value)
        return "small" if size <= _EXACT_IN_A_FLOAT else "int64" if size < 1 << 63 else "string"
    return {type(None): "null", bool: "bool", _Numeral: "double"}.get(type(value), "string")


def _common_type(kinds: set[str]) -> str:
    for name, holds in (("bool", set()), ("int64", {"small"}), ("double", {"small"})):
        if kinds and kinds <= {name, *holds}:
            return name
    return "string"
