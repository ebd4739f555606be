"""Cases as CSV or TSV, the way spreadsheets save them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from bn2wme._base.delimited import DELIMITERS, SplitError
from bn2wme._base.quoting import counted, listing, quote
from bn2wme._batch.cases import RowBlock
from bn2wme._batch.files.header import find_header
from bn2wme._batch.files.records import (
    SEPARATOR,
    Records,
    blank_columns,
    blanks_among,
    frame_of,
    split_records,
    widths_of,
)
from bn2wme._batch.files.source import CHANGED, Source, Unreadable, line_runs, text_lines
from bn2wme._network import Network

HEAD_LINES = 100  # the header is looked for in these, which also show whether the rows fit it


class SheetSource(Source):
    """Every cell stays text. A column with neither a heading nor any content is left out."""

    def __init__(
        self,
        network: Network,
        path: str,
        encoding: str | None,
        keep_blank_rows: bool,
        delimiters: str = DELIMITERS,
    ) -> None:
        super().__init__(path, encoding)
        head = list(islice(text_lines(path, encoding), HEAD_LINES))
        self.header = find_header(network, head, delimiters)
        self._keep_blank_rows = keep_blank_rows
        self._blank_rows = 0
        headings = self.header.cells
        self._unused = [at for at, heading in enumerate(headings) if not heading.strip()]
        widths = self._survey()
        self._used = sorted(set(range(len(headings))) - set(self._unused))
        self._width = self._usual_width(widths)
        self.headings = [headings[at].strip() or f"column_{at + 1}" for at in self._used]
        self.types = ["string"] * len(self.headings)
        if self.header.titles:
            self.notes.append(f"skipped what is above the header: {listing(self.header.titles)}")
        if self._blank_rows:
            self.notes.append(
                f"skipped {counted(self._blank_rows, 'row')} of empty cells; "
                "--keep-blank-rows takes such a row as a case with nothing observed"
            )

    def blocks(self, first_row: int) -> Iterator[RowBlock]:
        records = islice(self._each_record(), first_row, None)
        for start, count in self.spans(first_row):
            lines, texts, faults = [], [], {}
            for line, text in islice(records, count):
                lines.append(line)
                texts.append(text)
            if len(texts) < count:
                raise Unreadable(CHANGED)
            for at in self._misfits(texts):
                row = texts[at].split(SEPARATOR)
                faults[at] = self._misfit(lines[at], row)
                texts[at] = SEPARATOR.join((row + [""] * self._width)[: self._width])
            frame = frame_of(texts, self._width, self._used)
            yield RowBlock(frame, start, faults, decimal_comma=self.header.delimiter != ",")

    def _misfits(self, texts: list[str]) -> list[int]:
        """Which records have an unusual width, or something in a cell beyond the headings."""
        misfits, spare = widths_of(texts) != self._width, self._width - len(self.header.cells)
        if spare > 0:
            misfits |= [bool("".join(text.rsplit(SEPARATOR, spare)[1:]).strip()) for text in texts]
        return np.flatnonzero(misfits).tolist()

    def _survey(self) -> Counter[int]:
        widths: Counter[int] = Counter()
        for _, texts in self._records():
            widths.update(widths_of(texts).tolist())
            self._unused = blank_columns(texts, self._unused)
            self.size += sum(map(len, texts))
            self.rows += len(texts)
        return widths

    def _usual_width(self, widths: Counter[int]) -> int:
        """The header's, unless only it or only the rows end in spare delimiters."""
        headed = len(self.header.cells)
        if headed in widths or not widths:
            return headed
        width = widths.most_common(1)[0][0]
        rows = ((line, text.split(SEPARATOR)) for line, text in self._each_record())
        line, row = next((line, row) for line, row in rows if len(row) == width)
        if width <= self._used[-1] or "".join(row[headed:]).strip():
            raise Unreadable(f"no row fits the header: {self._misfit(line, row)}")
        return width

    def _misfit(self, line: int, row: list[str]) -> str:
        delimiter, headed = self.header.delimiter, len(self.header.cells)
        found = f"line {line} has {counted(len(row), 'cell')} below {counted(headed, 'heading')}"
        if len(row) <= headed:
            return f"{found}; give it a cell for each, even an empty one"
        return (
            f"{found}, and ends in {listing(row[headed:])}; add a heading, "
            f"or put quotes round a cell that holds {quote(delimiter)}"
        )

    def _each_record(self) -> Iterator[tuple[int, str]]:
        """Each case's first line and record."""
        return chain.from_iterable(zip(*run, strict=True) for run in self._records())

    def _records(self) -> Iterator[Records]:
        """The records that are cases. An empty line is one only in a sheet of one column."""
        blank_rows, one_column = 0, len(self.header.cells) == 1
        try:
            for records in split_records(line_runs(self.path, self.encoding), self.header):
                skipped = set()
                for at in blanks_among(records.texts):
                    is_row = one_column or SEPARATOR in records.texts[at]
                    if not (is_row and self._keep_blank_rows):
                        skipped.add(at)
                        blank_rows += is_row
                yield records.without(skipped)
        except SplitError as error:
            raise Unreadable(
                f"{error}. Close each quoted cell with a quote just before the "
                'delimiter, and write a quote inside it as ""'
            ) from None
        self._blank_rows = blank_rows
