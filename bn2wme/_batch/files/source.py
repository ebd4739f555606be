"""The base class of the readers of case files, and their helpers for reading lines of text."""

from __future__ import annotations

import io
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from bn2wme._batch.cases import RowBlock
from wme_engine.text_input import open_text

LONGEST_LINE = 1 << 24  # characters; keeps a file without line ends from filling the memory
CHUNK_BYTES = 1 << 20  # read at once, which bounds the memory of a digest or a checksum
_PARQUET_MAGIC = b"PAR1"
_RUN_CHARACTERS = 1 << 16  # read at once, so that little Python code runs for each line

# A block of rows ends at the first of these limits. They bound its memory, and leave it long enough
# for repeated cases to be found in it.
_BLOCK_CELLS = 1 << 19
_BLOCK_BYTES = 1 << 24
_BLOCK_ROWS = 1 << 15

CHANGED = "it changed while it was being read; run the command again"


class Unreadable(Exception):
    """A file of cases cannot be read. The message does not name it."""


class Source:
    """A file of cases, which is read through once as this is made.

    Attributes:
        path: A file whose bytes decide what the cases are, which a journal digests.
        types: For output to Parquet: each heading's Arrow type by name, or its `parquet.Column`.
        size: Roughly the bytes in all rows together.
    """

    def __init__(self, path: str, encoding: str | None = None) -> None:
        self.path, self.encoding = path, encoding
        self.headings: list[str] = []
        self.types: list[Any] = []
        self.notes: list[str] = []
        self.rows = 0
        self.size = 0

    def blocks(self, first_row: int) -> Iterator[RowBlock]:
        """The rows from this one on."""
        raise NotImplementedError

    def block_rows(self) -> int:
        """How many rows to hold at once."""
        by_size = _BLOCK_BYTES * self.rows // max(self.size, 1)
        return max(min(_BLOCK_ROWS, _BLOCK_CELLS // len(self.headings), by_size), 1)

    def spans(self, first_row: int) -> Iterator[tuple[int, int]]:
        """The first row and the length of each block."""
        most = self.block_rows()
        return ((at, min(most, self.rows - at)) for at in range(first_row, self.rows, most))


def file_chunks(path: str) -> Iterator[bytes]:
    """A file's bytes, in pieces of bounded size."""
    with open(path, "rb") as file:
        while chunk := file.read(CHUNK_BYTES):
            yield chunk


def is_parquet(path: str) -> bool:
    """Whether a file begins as Parquet does."""
    with open(path, "rb") as file:
        return file.read(len(_PARQUET_MAGIC)) == _PARQUET_MAGIC


def object_frame(cells: list[Any], rows: int, columns: int) -> pd.DataFrame:
    """Rows laid end to end, as a frame in which pandas has converted nothing."""
    if len(cells) != rows * columns:
        raise Unreadable(CHANGED)
    values = np.fromiter(cells, object, len(cells)).reshape(rows, columns)
    return pd.DataFrame(values, dtype=object, copy=False)


def text_lines(path: str, encoding: str | None) -> Iterator[str]:
    """Each line with its line end."""
    return chain.from_iterable(map(lines_in, line_runs(path, encoding)))


def line_runs(path: str, encoding: str | None) -> Iterator[str]:
    """The text in runs of whole lines. Those before a faulty line are still given out."""
    above = 0
    with open_text(path, encoding=encoding) as file:
        while run := file.read(_RUN_CHARACTERS) + file.readline(LONGEST_LINE):
            sound, fault = _before_any_fault(run)
            if sound[-2:] in ("\x1a", "\n\x1a", "\r\x1a"):  # DOS ends a file with Ctrl-Z
                sound = sound[:-1]
            if text := sound if above else sound.lstrip("\ufeff"):
                yield text
            above += _line_ends(sound)
            if fault:
                raise Unreadable(f"line {above + 1} {fault}")


def lines_in(text: str) -> list[str]:
    """The lines with their ends. `str.splitlines` would also split at form feeds and the like."""
    return io.StringIO(text, newline="").readlines()


def _line_ends(text: str) -> int:
    return text.count("\n") + (text.count("\r") - text.count("\r\n") if "\r" in text else 0)


def _before_any_fault(text: str) -> tuple[str, str]:
    """The lines up to the first that is faulty, and what is wrong with that one."""
    lines = lines_in(text) if len(text) >= LONGEST_LINE or "\0" in text else []
    for at, line in enumerate(lines):
        if len(line) >= LONGEST_LINE:
            return "".join(lines[:at]), f"has {LONGEST_LINE:,} characters or more"
        if "\0" in line:
            return "".join(lines[:at]), "holds zero bytes; it is not text, or is damaged"
    return text, ""
