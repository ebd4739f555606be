"""Writes the partial models of `bn2wme cubes` as text, JSON or CSV, while they arrive."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import TextIO

from bn2wme._output.model_writer import WEIGHT_DIGITS, write_record
from bn2wme._output.numbers import power_of_ten
from wme_engine import Cubes

_WEIGHTS = ("log10_weight", "log10_best_weight")
_SPOOL_BYTES = 1 << 20  # more than this waits on disk instead of in memory


def digits(number: int) -> str:
    """An integer in full, which `str` refuses past a few thousand digits."""
    return f"{Decimal(number):f}"


def write_counts(stream: TextIO, format_name: str, last: Cubes) -> None:
    """The numbers of cubes and of models alone."""
    if format_name in ("json", "jsonl"):
        stream.write(f"{{{_json_summary(last)}}}\n")
    else:
        models = digits(last.models)
        record: dict[str, object] = {"status": last.status, "count": last.count, "models": models}
        write_record(stream, format_name, record, f"cubes:  {last.count}\nmodels: {models}")


def write_cubes(
    stream: TextIO,
    format_name: str,
    chunks: Iterable[Cubes],
    variables: Sequence[int],
    *,
    weighted: bool,
) -> Cubes:
    """One document. Returns the last chunk, which has the status and the totals."""
    names = _WEIGHTS if weighted else ()
    if format_name == "json":
        return _write_json(stream, chunks, names)
    if format_name == "csv":
        stream.write(",".join([*names, *map(str, variables)]) + "\n")
    lines = {"table": _table_lines, "csv": _csv_lines, "jsonl": _json_lines}[format_name]
    for chunk in chunks:
        stream.write("".join(lines(chunk, names)))
    return chunk


def _weights(chunk: Cubes, names: Sequence[str]) -> list[list[float]]:
    """One list for each name."""
    columns = (chunk.log10_weights, chunk.log10_best_weights)
    return [column.tolist() for column in columns[: len(names)]]


def _table_lines(chunk: Cubes, names: Sequence[str]) -> Iterator[str]:
    before = chunk.count - len(chunk)
    if len(chunk) and not before:
        yield f"{'cube':>5}  {'total weight   best weight  ' if names else ''}literals\n"
    rows = zip(chunk, *_weights(chunk, names), strict=True)
    for number, (cube, *weights) in enumerate(rows, before + 1):
        cells = "".join(f"{power_of_ten(weight, WEIGHT_DIGITS):>12}  " for weight in weights)
        yield f"{number:>5}  {cells}{' '.join(map(str, cube)) or '(all are free)'}\n"


def _csv_lines(chunk: Cubes, names: Sequence[str]) -> Iterator[str]:
    for row, *weights in zip(chunk.cubes.tolist(), *_weights(chunk, names), strict=True):
        values = ("1" if literal > 0 else "0" if literal else "" for literal in row)
        yield (",".join([*map(repr, weights), *values]) or '""') + "\n"


def _json_lines(chunk: Cubes, names: Sequence[str]) -> Iterator[str]:
    for cube, *weights in zip(chunk, *_weights(chunk, names), strict=True):
        fields = "".join(f'"{n}": {w!r}, ' for n, w in zip(names, weights, strict=True))
        yield f'{{{fields}"literals": {cube}}}\n'


def _write_json(stream: TextIO, chunks: Iterable[Cubes], names: Sequence[str]) -> Cubes:
    """The weights are lists of their own after the cubes, so they wait in temporary files."""
    with (
        tempfile.SpooledTemporaryFile(_SPOOL_BYTES, "w+") as totals,
        tempfile.SpooledTemporaryFile(_SPOOL_BYTES, "w+") as bests,
    ):
        spools = (totals, bests)[: len(names)]
        stream.write('{"cubes": [')
        for chunk in chunks:
            comma = "," if 0 < len(chunk) < chunk.count else ""
            stream.write(comma + ",".join(f"\n{cube}" for cube in chunk))
            for spool, weights in zip(spools, _weights(chunk, names), strict=True):
                spool.write(comma + ",".join(map(repr, weights)))
        for spool, name in zip(spools, names, strict=True):
            stream.write(f'\n], "{name}s": [\n')
            spool.seek(0)
            shutil.copyfileobj(spool, stream)
    stream.write(f"\n], {_json_summary(chunk)}}}\n")
    return chunk


def _json_summary(last: Cubes) -> str:
    return f'"status": "{last.status}", "count": {last.count}, "models": {digits(last.models)}'
