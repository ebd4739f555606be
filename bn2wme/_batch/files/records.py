"""Splits the lines of a sheet into records, and records into columns, many at a time.

A record is the cells of one row, joined by `SEPARATOR`, which no line of text may hold. Lines
without quotes become records by one replacement, and only the others go through the `csv` module.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from bn2wme._base.delimited import split_rows
from bn2wme._batch.distinct import distinct_keys
from bn2wme._batch.files.header import Header
from bn2wme._batch.files.source import lines_in

if TYPE_CHECKING:
    from numpy.typing import NDArray

SEPARATOR = "\0"

_LONGEST_CELL = 1 << 17  # `split_rows` refuses a longer one, so it gets any run that may hold one
_WORD = 8  # bytes of a cell that are compared at once, as one integer
_MOST_WORDS = 6  # in a cell; a column with a longer one is faster to decode cell by cell
_MOST_CATEGORIES = 256  # a column with more distinct cells stays one of objects
_WORD_MASKS = np.array([(1 << 8 * size) - 1 for size in range(_WORD + 1)], np.uint64)


class Records(NamedTuple):
    """Consecutive records, and the line on which each begins."""

    lines: Sequence[int]
    texts: list[str]

    def without(self, places: Collection[int]) -> Records:
        """The others."""
        if not places:
            return self
        kept = [at for at in range(len(self.texts)) if at not in places]
        return Records([self.lines[at] for at in kept], [self.texts[at] for at in kept])


def split_records(runs: Iterator[str], header: Header) -> Iterator[Records]:
    """Every record below the header, blank ones included, from runs of the file's lines."""
    lines = _Lines(runs)
    above = len(list(islice(lines, header.last_line)))
    while run := lines.rest_of_run():
        if header.spaced or '"' in run or len(run) > _LONGEST_CELL:
            records, above = _parsed_records(lines_in(run), lines, header, above)
            yield records
        else:
            texts = _plain_records(run, header.delimiter)
            yield Records(range(above + 1, above + 1 + len(texts)), texts)
            above += len(texts)


class _Lines:
    """Gives out a file's lines singly, or the rest of a run at once."""

    def __init__(self, runs: Iterator[str]) -> None:
        self._runs, self._begun = runs, deque[str]()

    def __iter__(self) -> _Lines:
        return self

    def __next__(self) -> str:
        if not self._begun:
            self._begun.extend(lines_in(next(self._runs)))
        return self._begun.popleft()

    def rest_of_run(self) -> str:
        """The next lines as one text, which is empty only at the file's end."""
        text = "".join(self._begun) or next(self._runs, "")
        self._begun.clear()
        return text


def _plain_records(text: str, delimiter: str) -> list[str]:
    """The records of lines without quotes."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.removesuffix("\n")
    if text.isascii():  # only then is translating the faster
        return text.translate({ord(delimiter): SEPARATOR}).split("\n")
    return text.replace(delimiter, SEPARATOR).split("\n")


def _parsed_records(
    run: list[str], later: _Lines, header: Header, above: int
) -> tuple[Records, int]:
    """The records that begin in these lines, and the line on which the last of them ends."""
    rows = split_rows(
        chain(run, later), header.delimiter, spaced=header.spaced, strict=True, lines_above=above
    )
    ends, texts = [above], []
    for last_line, cells in rows:
        ends.append(last_line)
        texts.append(SEPARATOR.join(cells))
        if last_line >= above + len(run):
            break
    return Records([end + 1 for end in ends[:-1]], texts), ends[-1]


def widths_of(texts: list[str]) -> NDArray[np.intp]:
    """How many cells each record has."""
    characters, starts = _as_ascii(texts)
    return np.add.reduceat(characters == ord(SEPARATOR), starts, dtype=np.intp) + 1


def blanks_among(texts: list[str]) -> list[int]:
    """The places of the records that hold nothing but space."""
    characters, starts = _as_ascii(texts)
    visible = (characters > ord(" ")) & (characters != ord("?"))
    doubtful = np.flatnonzero(~np.logical_or.reduceat(visible, starts))
    return [at for at in doubtful.tolist() if not texts[at].replace(SEPARATOR, "").strip()]


def _as_ascii(texts: list[str]) -> tuple[NDArray[np.uint8], NDArray[np.intp]]:
    """The records with a space after each and `?` for what is not ASCII, and where each starts."""
    sizes = np.fromiter(map(len, texts), np.intp, len(texts)) + 1
    data = " ".join([*texts, ""]).encode("ascii", "replace")
    return np.frombuffer(data, np.uint8), sizes.cumsum() - sizes


def blank_columns(texts: list[str], columns: list[int]) -> list[int]:
    """Those of the columns in which no record holds more than space."""
    for text in texts:
        if not columns:
            break
        cells = text.split(SEPARATOR)
        columns = [at for at in columns if at >= len(cells) or not cells[at].strip()]
    return columns


def frame_of(texts: list[str], width: int, wanted: Sequence[int]) -> pd.DataFrame:
    """Some columns of records that all have this width."""
    data = SEPARATOR.join([*texts, ""]).encode(errors="surrogatepass")
    padded = np.frombuffer(data + bytes(_WORD * _MOST_WORDS), np.uint8)
    words = np.ndarray(len(padded) - _WORD + 1, "<u8", padded, strides=(1,))  # one at every byte
    ends = np.flatnonzero(padded[: len(data)] == ord(SEPARATOR)).reshape(len(texts), width)
    bounds = np.empty((width + 1, len(texts)), np.intp)  # the separators around each column
    bounds[0], bounds[1:] = np.append(-1, ends[:-1, -1]), ends.T
    columns = {}
    for at in wanted:
        starts = bounds[at] + 1
        sizes = bounds[at + 1] - starts
        codes, firsts = _distinct_spans(words, starts, sizes)
        spans = zip(starts[firsts].tolist(), bounds[at + 1, firsts].tolist(), strict=True)
        cells = [data[start:end].decode(errors="surrogatepass") for start, end in spans]
        columns[at] = _column(codes, cells)
    return pd.DataFrame(columns, copy=False)


def _column(codes: NDArray[np.intp], cells: list[str]) -> Any:
    """A categorical column keeps its codes, so that matching need not find them again."""
    if len(cells) > _MOST_CATEGORIES or len(set(cells)) < len(cells):
        return pd.Series(np.array(cells, object)[codes], dtype=object, copy=False)
    return pd.Categorical.from_codes(codes, pd.Index(cells, dtype=object), validate=False)


def _distinct_spans(
    words: NDArray[np.uint64], starts: NDArray[np.intp], sizes: NDArray[np.intp]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Number the cells so that only equal ones share a number, and give the first with each."""

    def word(offset: int) -> NDArray[np.uint64]:
        return words[starts + offset] & _WORD_MASKS.take(sizes - offset, mode="clip")

    if (longest := int(sizes.max())) > _WORD * _MOST_WORDS:
        return np.arange(len(starts)), np.arange(len(starts))
    codes, firsts = distinct_keys(word(0))
    for offset in range(_WORD, longest, _WORD):
        further = word(offset)
        if (further != further[firsts].take(codes)).any():
            codes, firsts = distinct_keys(distinct_keys(further)[0] * len(firsts) + codes)
    return codes, firsts
