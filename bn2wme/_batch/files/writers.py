"""Writes the answers of a batch as CSV, TSV or JSON Lines, a piece at a time."""

from __future__ import annotations

import json
import math
import re
import shutil
from decimal import Decimal
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple

import numpy as np
import pandas as pd

from bn2wme._batch.headings import distinct_texts
from bn2wme._batch.schema import Schema
from bn2wme._output.numbers import exact
from bn2wme._output.text import printable, spreadsheet_cell

if TYPE_CHECKING:
    from numpy.typing import NDArray

_LINES_PER_TEXT = 16  # merging columns pays while each of their texts serves so many lines
_HARMLESS = re.compile(r"[\w .:/]*")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_STRING_OR_NOT_FINITE = re.compile(r'("(?:[^"\\]|\\.)*")|NaN|-?Infinity')  # JSON has no NaN


class Writer:
    """Makes bytes that can be appended to one another, and the final file from all of them."""

    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        self.names = distinct_texts(schema.names)

    def opening(self) -> bytes:
        """What comes before the first line."""
        return b""

    def lines(self, columns: list[Any]) -> bytes:
        """Some lines, from `Schema.columns`."""
        raise NotImplementedError

    def publish(self, written: BinaryIO, output: BinaryIO) -> None:
        """Make the finished file."""
        shutil.copyfileobj(written, output)


def plain_text(value: Any) -> str:
    """A carried cell as text. Lists, records and truth values are spelt as in JSON."""
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return _json(value) if isinstance(value, list | dict | bool) else str(value)


class _Texts(NamedTuple):
    """What each line has in one column, or in several neighbours, as an index into `texts`."""

    codes: NDArray[np.intp]
    texts: list[str]

    def followed_by(self, other: _Texts) -> _Texts:
        """Both as one, with a text for every pair."""
        pairs = [left + right for left in self.texts for right in other.texts]
        return _Texts(self.codes * len(other.texts) + other.codes, pairs)


class _Text(Writer):
    """A line is each cell behind its column's `_leads`, and then `_line_end`."""

    _null = ""
    _leads: list[str]
    _line_end: str

    def lines(self, columns: list[Any]) -> bytes:
        merged = _merged(self._texts(columns))
        parts = np.empty((len(columns[0]), len(merged) + 1), object)
        for at, (codes, texts) in enumerate(merged):
            parts[:, at] = np.array(texts, object).take(codes)
        parts[:, -1] = self._line_end
        return _encoded("".join(parts.ravel().tolist()))

    def _cell(self, value: Any) -> str:
        raise NotImplementedError

    def _carried(self, values: list[Any]) -> list[str]:
        return [
            self._null if each is None or each is pd.NA else self._cell(each) for each in values
        ]

    def _texts(self, columns: list[Any]) -> list[_Texts]:
        carried, lines = range(1, 1 + len(self.schema.carried)), np.arange(len(columns[0]))
        found = [
            _Texts(lines, self._carried(column.tolist())) if at in carried else self._column(column)
            for at, column in enumerate(columns)
        ]
        for at, line, log10 in self.schema.underflows(columns):
            found[at].codes[line] = len(found[at].texts)
            found[at].texts.append(exact(log10))
        return [
            _Texts(codes, [lead + text for text in texts])
            for lead, (codes, texts) in zip(self._leads, found, strict=True)
        ]

    def _column(self, column: Any) -> _Texts:
        if isinstance(column, pd.Categorical):
            codes, texts = column.codes, map(self._cell, column.categories.tolist())
        else:
            codes, values = pd.factorize(column)
            texts = map(repr if column.dtype.kind in "if" else self._cell, values.tolist())
        return _Texts(codes.astype(np.intp) + 1, [self._null, *texts])


def _merged(columns: list[_Texts]) -> list[_Texts]:
    """Neighbours with few texts become one column, so that a line has fewer parts to be joined."""
    merged, most_texts = columns[:1], len(columns[0].codes) // _LINES_PER_TEXT
    for column in columns[1:]:
        if len(merged[-1].texts) * len(column.texts) <= most_texts:
            merged[-1] = merged[-1].followed_by(column)
        else:
            merged.append(column)
    return merged


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")


class SheetWriter(_Text):
    """CSV or TSV. Cells are made safe for a spreadsheet and, if there is one, for the terminal."""

    def __init__(self, schema: Schema, delimiter: str, terminal: bool) -> None:
        super().__init__(schema)
        self._delimiter, self._terminal = delimiter, terminal
        self._leads, self._line_end = ["", *[delimiter] * (len(self.names) - 1)], "\n"

    def opening(self) -> bytes:
        return _encoded(self._delimiter.join(map(self._cell, self.names)) + self._line_end)

    def _carried(self, values: list[Any]) -> list[str]:
        if set(map(type, values)) == {str} and _HARMLESS.fullmatch("".join(values)):
            return values
        return super()._carried(values)

    def _cell(self, value: Any) -> str:
        text = plain_text(value)
        text = spreadsheet_cell(printable(text) if self._terminal else text)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


class JsonLinesWriter(_Text):
    """One JSON object on each line."""

    _null = "null"

    def __init__(self, schema: Schema) -> None:
        super().__init__(schema)
        first, *others = map(json.dumps, self.names)
        self._leads, self._line_end = [f"{{{first}: ", *(f", {key}: " for key in others)], "}\n"

    def _cell(self, value: Any) -> str:
        return _json(value)


def _json(value: Any) -> str:
    if isinstance(value, float | Decimal):
        text = str(value)
        return text if math.isfinite(value) or text[-1].isdigit() else "null"
    text = json.dumps(value, default=plain_text)
    if isinstance(value, list | dict) and ("NaN" in text or "Infinity" in text):
        return _STRING_OR_NOT_FINITE.sub(lambda found: found[1] or "null", text)
    return text
