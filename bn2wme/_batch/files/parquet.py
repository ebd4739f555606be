"""Reads cases from Parquet, and writes answers to it. Both need pyarrow."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, BinaryIO

import pandas as pd

from bn2wme._batch.cases import RowBlock
from bn2wme._batch.extras import require
from bn2wme._batch.files.source import Source, Unreadable, object_frame
from bn2wme._batch.files.writers import Writer, plain_text
from bn2wme._batch.schema import Schema

arrow = require("pyarrow", "parquet")
parquet = require("pyarrow.parquet", "parquet")

_BUFFER_BYTES = 1 << 16  # per column, so that a large row group is not read whole
_ROW_GROUP_BYTES = 1 << 23  # held in memory while the output is written


class ParquetSource(Source):
    """Every column keeps its type."""

    def __init__(self, path: str) -> None:
        super().__init__(path)
        with self._open() as file:
            self.headings, self.types = file.schema_arrow.names, file.schema_arrow.types
            groups = [file.metadata.row_group(at) for at in range(file.num_row_groups)]
        self.rows = sum(group.num_rows for group in groups)
        self.size = sum(group.total_byte_size for group in groups)

    def blocks(self, first_row: int) -> Iterator[RowBlock]:
        start = 0
        with self._open() as file:
            for batch in file.iter_batches(self.block_rows(), use_threads=False):
                done = max(first_row - start, 0)
                if done < len(batch):
                    columns = map(pd.arrays.ArrowExtensionArray, batch.slice(done).columns)
                    yield RowBlock(pd.DataFrame(dict(enumerate(columns))), start + done)
                start += len(batch)

    @contextmanager
    def _open(self) -> Iterator[Any]:
        try:
            with (
                open(self.path, "rb") as stream,  # given a name, Arrow would also take it as a URL
                parquet.ParquetFile(stream, buffer_size=_BUFFER_BYTES, pre_buffer=False) as file,
            ):
                yield file
        except (arrow.ArrowException, OSError, UnicodeError) as error:
            raise Unreadable(f"it is damaged or cut off; write it again ({error})") from None


class ParquetWriter(Writer):
    """A Parquet file is unreadable until it is closed, so each piece is first an Arrow stream."""

    def __init__(self, schema: Schema, types: Sequence[Any]) -> None:
        super().__init__(schema)
        self._headings = len(types)
        self._types = [None] * len(self.names)
        self._types[1 : 1 + len(schema.carried)] = [types[at] for at in schema.carried]

    def opening(self) -> bytes:
        empty = self.schema.match(RowBlock(object_frame([], 0, self._headings)))
        return self.lines(self.schema.columns(self.schema.nothing(empty)))

    def lines(self, columns: list[Any]) -> bytes:
        arrays = list(map(_array, columns, self._types))
        table = arrow.table(arrays, names=list(map(_encodable, self.names)))
        sink = arrow.BufferOutputStream()
        with arrow.ipc.new_stream(sink, table.schema) as stream:
            stream.write_table(table)
        return bytes(sink.getvalue())

    def publish(self, written: BinaryIO, output: BinaryIO) -> None:
        arrow_schema = arrow.ipc.open_stream(written).read_all().schema
        with parquet.ParquetWriter(output, arrow_schema) as file:
            while tables := list(_row_group(written)):
                file.write_table(arrow.concat_tables(tables))


def _row_group(written: Any) -> Iterator[Any]:
    start = written.tell()
    while written.peek(1) and written.tell() - start < _ROW_GROUP_BYTES:
        yield arrow.ipc.open_stream(written).read_all()


def _array(column: Any, kind: Any) -> Any:
    if kind is None:
        return arrow.array(column, from_pandas=True)
    if not len(column):
        return arrow.nulls(0, arrow.type_for_alias(kind) if isinstance(kind, str) else kind)
    if isinstance(column, pd.arrays.ArrowExtensionArray):
        return arrow.array(column)
    values = column.tolist()
    if isinstance(kind, str) and kind == "string":
        values = [None if value is None else _encodable(plain_text(value)) for value in values]
    return arrow.array(values, kind)


def _encodable(text: str) -> str:
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()
