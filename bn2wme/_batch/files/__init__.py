"""Chooses the reader for a file of cases by its content, and the writer for the answers."""

from __future__ import annotations

import os
import re
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, Any

from bn2wme._base.errors import EvidenceError
from bn2wme._base.notes import with_doubts
from bn2wme._base.quoting import listing
from bn2wme._batch.files.case_sheet import SheetSource
from bn2wme._batch.files.json_lines import JsonLinesSource
from bn2wme._batch.files.source import Source, Unreadable, is_parquet, text_lines
from bn2wme._batch.files.writers import JsonLinesWriter, SheetWriter, Writer
from bn2wme._batch.schema import Schema
from bn2wme._network import Network
from bn2wme._output.text import printable
from bn2wme._query.evidence import find_variable
from wme_engine.text_input import TextError, encoding_doubt, source_name

# A zip archive, such as .xlsx, and an old Office file, such as .xls, begin with these bytes.
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@contextmanager
def open_cases(
    network: Network,
    path: str,
    *,
    keep_blank_rows: bool,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Iterator[Source]:
    """A file, a folder, a pipe or `-`, checked from end to end before any row is given out."""
    name, doubts = source_name(path), list[str]()
    try:
        with ExitStack() as stack:
            stored = path != "-" and (os.path.isfile(path) or os.path.isdir(path))
            copy = path if stored else _copy(path, stack)
            if os.path.isfile(copy) and _is_workbook(copy):
                from bn2wme._batch.files.workbook import workbook_source

                source = workbook_source(network, copy, sheet, _scratch(stack), keep_blank_rows)
            elif sheet is not None:
                raise Unreadable("it is not an Excel workbook, so leave out --sheet")
            elif os.path.isdir(copy):
                from bn2wme._batch.files.parquet_folder import ParquetFolderSource

                source = ParquetFolderSource(network, copy, _scratch(stack))
            elif is_parquet(copy):
                from bn2wme._batch.files.parquet import ParquetSource

                source = ParquetSource(network, copy)
            else:
                doubts += filter(None, [encoding_doubt(copy, encoding=encoding)])
                source = _text_source(network, copy, encoding, keep_blank_rows)
                source.notes += [f"{name}: {doubt}" for doubt in doubts]
            if all(find_variable(network, heading) is None for heading in source.headings):
                raise Unreadable(
                    f"none of its columns ({listing(source.headings)}) is a variable of the "
                    f"network ({listing(network.variables)})"
                )
            yield source
    except (Unreadable, TextError) as error:
        # The csv module and Arrow quote the file's own characters as they are.
        raise EvidenceError(printable(f"{name}: {with_doubts(error, doubts)}")) from None


def writer_for(format_name: str, schema: Schema, types: Sequence[Any], terminal: bool) -> Writer:
    """The writer of a format. `types` are the carried columns' types, as `Source` gives them."""
    if format_name == "parquet":
        from bn2wme._batch.files.parquet import ParquetWriter

        return ParquetWriter(schema, types)
    if format_name == "jsonl":
        return JsonLinesWriter(schema)
    return SheetWriter(schema, "\t" if format_name == "tsv" else ",", terminal)


def _copy(path: str, stack: ExitStack) -> str:
    """A pipe can be read only once."""
    if path == "-" and not hasattr(sys.stdin, "buffer"):
        raise Unreadable("cannot be read: it is closed")
    with ExitStack() as own:
        pipe = sys.stdin.buffer if path == "-" else own.enter_context(open(path, "rb"))
        copy = _scratch(stack)
        shutil.copyfileobj(pipe, copy)
    copy.flush()
    return copy.name


def _scratch(stack: ExitStack) -> IO[bytes]:
    return stack.enter_context(tempfile.NamedTemporaryFile(prefix="bn2wme-"))


def _is_workbook(path: str) -> bool:
    """Whether a file is an .xlsx workbook. Other spreadsheets and archives are refused."""
    with open(path, "rb") as file:
        if file.read(len(_SPREADSHEETS[0])) not in _SPREADSHEETS:
            return False
    damage = zipfile.BadZipFile, NotImplementedError, OSError, ValueError
    with suppress(*damage), zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return True
    raise Unreadable(
        "it is a zip archive, or a spreadsheet that is damaged, locked by a password or not .xlsx; "
        "save the sheet as CSV or .xlsx"
    )


def _text_source(
    network: Network, path: str, encoding: str | None, keep_blank_rows: bool
) -> Source:
    start = next(filter(str.strip, text_lines(path, encoding)), "")
    if not start:
        raise Unreadable("it is empty; write a header of variables, then a row for each case")
    if re.match(r"\s*(\[\s*(\{|$)|\{\s*$)", start):
        raise Unreadable(
            "it is one JSON value; write JSON Lines instead, with one case's object on each line"
        )
    if re.match(r"""\s*\{\s*["'}]""", start):
        return JsonLinesSource(path, encoding)
    return SheetSource(network, path, encoding, keep_blank_rows)
