"""Cases in an Arrow table, or in anything that gives a stream of Arrow batches."""

from __future__ import annotations

from typing import Any

import pandas as pd

from bn2wme._base.errors import EvidenceError
from bn2wme._batch.cases import RowBlock
from bn2wme._batch.files.arrow_cells import ArrowCells, arrow, arrow_block
from bn2wme._batch.files.source import Unreadable
from bn2wme._batch.headings import distinct_texts
from bn2wme._batch.pipeline import Piece
from bn2wme._batch.schema import Schema
from bn2wme._batch.tables.case_table import CaseTable, typed_states


class ArrowTable(CaseTable):
    """The answers are a `pyarrow.Table`, in which carried columns keep their types."""

    def __init__(self, given: Any) -> None:
        try:
            self._table = given if isinstance(given, arrow.Table) else arrow.table(given)
        except arrow.ArrowException as error:
            kind = type(given).__name__
            raise EvidenceError(f"this {kind} cannot be read as a table: {error}") from None
        self.headings = self._table.column_names

    def block(self, schema: Schema) -> RowBlock:
        arrays = map(_whole, self._table.columns)
        cells = list(map(ArrowCells, self._table.column_names, arrays))
        try:
            return arrow_block(cells, set(schema.carried), len(self._table), 0)
        except Unreadable as error:
            raise EvidenceError(str(error)) from None

    def result(self, schema: Schema, whole: Piece, notes: list[str]) -> Any:
        arrays = list(map(_array, schema.columns(whole)))
        return arrow.table(arrays, names=distinct_texts(schema.names))


def _whole(chunks: Any) -> Any:
    """One array. Dictionaries that hold a null, or outgrow their indices, are encoded anew."""
    if not len(chunks):  # Older versions of Arrow cannot combine no chunks of a dictionary.
        return arrow.nulls(0, chunks.type)
    try:
        return chunks.combine_chunks()
    except arrow.ArrowInvalid:
        if not arrow.types.is_dictionary(chunks.type):
            raise
        return chunks.cast(chunks.type.value_type).dictionary_encode().combine_chunks()


def _array(column: Any) -> Any:
    if isinstance(column, ArrowCells):
        return column.array
    if not (isinstance(column, pd.Categorical) or column.dtype == object):
        return arrow.array(column, from_pandas=True)
    codes, states = typed_states(column)
    values = arrow.array(states, None if states else arrow.string())
    return arrow.DictionaryArray.from_arrays(arrow.array(codes, mask=codes < 0), values)
