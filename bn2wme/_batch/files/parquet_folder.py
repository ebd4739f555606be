"""Cases in a folder of Parquet files, as Spark, Dask, polars and Arrow write them.

The files are read one after another, in the order of their paths. A subfolder named `key=value`
gives its rows a column, as in Hive.
"""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO, Any
from urllib.parse import unquote

from bn2wme._base.quoting import listing, quote
from bn2wme._batch.cases import RowBlock
from bn2wme._batch.files.arrow_cells import ArrowCells, arrow, arrow_block
from bn2wme._batch.files.parquet import Column, ParquetSource
from bn2wme._batch.files.source import Source, Unreadable, file_chunks, is_parquet
from bn2wme._network import Network
from bn2wme._query.evidence import find_variable

_HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"
# Such a table keeps the files of rows that were deleted or replaced, and only its log tells which.
_LOGS = {"_delta_log": "Delta Lake", ".hoodie": "Hudi"}


@dataclass(frozen=True, eq=False)
class _Part:
    """One file, and the cells that its subfolders give to each of its rows."""

    name: str
    source: ParquetSource
    partitions: dict[str, str | None]

    def columns(self) -> dict[str, Column]:
        """A column of the file's own takes the place of a subfolder's."""
        own = dict(zip(self.source.headings, self.source.types, strict=True))
        if len(own) < len(self.source.headings):
            raise Unreadable(f"{quote(self.name)} has two columns of one name; rename one of them")
        keys = (key for key in self.partitions if key not in own)
        return own | {key: Column(arrow.field(key, arrow.string()), None) for key in keys}


class ParquetFolderSource(Source):
    """Columns are matched by name, and one that a file lacks is null there.

    `path` is that of `manifest`, which gets the name and the digest of each file. It stands for the
    folder in a journal, so that a run is not resumed after any file was changed, added or removed.
    """

    def __init__(self, network: Network, folder: str, manifest: IO[bytes]) -> None:
        super().__init__(manifest.name)
        self._parts = [_part(network, folder, name, manifest) for name in _file_names(folder)]
        manifest.flush()
        found: dict[str, dict[str, Column]] = {}
        for part in self._parts:
            for heading, column in part.columns().items():
                found.setdefault(heading, {})[part.name] = column
        self.headings = list(found)
        self._carried = {at for at, h in enumerate(found) if find_variable(network, h) is None}
        self.types = [
            _common(heading, columns) if at in self._carried else next(iter(columns.values()))
            for at, (heading, columns) in enumerate(found.items())
        ]
        self.rows = sum(part.source.rows for part in self._parts)
        self.size = sum(part.source.size for part in self._parts)
        if partial := [h for h, columns in found.items() if len(columns) < len(self._parts)]:
            self.notes.append(f"some files lack {listing(partial)}, so their rows are empty there")

    def blocks(self, first_row: int) -> Iterator[RowBlock]:
        before = 0
        for part in self._parts:
            with _naming(part.name):
                for start, batch in part.source.batches(max(first_row - before, 0)):
                    cells = [self._cells(part, batch, at) for at in range(len(self.headings))]
                    yield arrow_block(cells, self._carried, len(batch), before + start)
            before += part.source.rows

    def _cells(self, part: _Part, batch: Any, at: int) -> ArrowCells:
        """Evidence keeps the type of its own file, since a wider float has other digits."""
        heading, kind = self.headings[at], self.types[at].field.type
        if heading in part.source.headings:
            array = batch.column(heading)
        elif heading in part.partitions:
            array = arrow.repeat(arrow.scalar(part.partitions[heading], arrow.string()), len(batch))
        else:
            array = arrow.nulls(len(batch), kind)
        try:
            return ArrowCells(heading, array.cast(kind) if at in self._carried else array)
        except arrow.ArrowException as error:
            raise Unreadable(
                f"the column {quote(heading)} does not fit the type {kind} of the other files "
                f"({error}); write all of them with one type"
            ) from None


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        raise Unreadable(f"{name}: {error}") from None


def _file_names(folder: str) -> list[str]:
    """The path of each data file within the folder, with `part-2` before `part-10`."""

    def in_order(name: str) -> tuple[list[int | str], str]:
        runs = re.split("([0-9]+)", name)
        return [int(run) if at % 2 else run for at, run in enumerate(runs)], name

    names = sorted(_walk(folder, "", set()), key=in_order)
    if not names:
        raise Unreadable("it is a folder without Parquet files; name a file of cases instead")
    return names


def _walk(folder: str, within: str, seen: set[str]) -> Iterator[str]:
    path = os.path.realpath(os.path.join(folder, within))
    if path in seen:
        raise Unreadable(f"{quote(within)} leads to a folder that is read already; remove the link")
    seen.add(path)
    for name in os.listdir(path):
        if name in _LOGS:
            raise Unreadable(
                f"it is a {_LOGS[name]} table, whose files may hold deleted rows; "
                "export the table as Parquet"
            )
        is_folder = os.path.isdir(os.path.join(path, name))
        if name.startswith(("_", ".")) and not (is_folder and "=" in name):
            continue
        inner = os.path.join(within, name)
        yield from _walk(folder, inner, seen) if is_folder else [inner]


def _part(network: Network, folder: str, name: str, manifest: IO[bytes]) -> _Part:
    path, digest = os.path.join(folder, name), hashlib.sha256()
    with _naming(name):
        if not (os.path.isfile(path) and is_parquet(path)):
            raise Unreadable(
                "it is not Parquet, and a folder is read as Parquet files; "
                "move it away, or begin its name with _"
            )
        source = ParquetSource(network, path)
    for chunk in file_chunks(path):
        digest.update(chunk)
    manifest.write(os.fsencode(name) + b"\0" + digest.digest())
    pairs = (each.split("=", 1) for each in name.split(os.sep)[:-1] if "=" in each)
    return _Part(
        name, source, {unquote(k): None if v == _HIVE_NULL else unquote(v) for k, v in pairs}
    )


def _common(heading: str, columns: dict[str, Column]) -> Column:
    """The type of a carried column that holds its cells from each of the files, by their names."""
    (first_name, first), *others = columns.items()
    field = first.field
    for name, column in others:
        schemas = [arrow.schema([field]), arrow.schema([column.field])]
        try:
            field = arrow.unify_schemas(schemas, promote_options="permissive").field(0)
        except arrow.ArrowException:
            raise Unreadable(
                f"the column {quote(heading)} is {first.field.type} in {quote(first_name)}, but "
                f"{column.field.type} in {quote(name)}; write all the files with one type"
            ) from None
    return Column(field.with_nullable(True), first.pandas if field == first.field else None)
