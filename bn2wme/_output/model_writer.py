"""Writes the models of `bn2wme solve` as text, JSON or CSV, while they arrive."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, TextIO

import numpy as np

from bn2wme._output.numbers import power_of_ten
from wme_engine import Result

if TYPE_CHECKING:
    from numpy.typing import NDArray

FORMATS = ("table", "json", "jsonl", "csv")
WEIGHT_DIGITS = 5  # of a weight in a table

_ROWS_AT_ONCE = 4096  # bounds the memory that their text takes


class ModelWriter:
    """Writes one document. `ranked` says that the models come best first."""

    def __init__(
        self, stream: TextIO, format_name: str, variables: NDArray[np.intp], *, ranked: bool
    ) -> None:
        self.count = 0
        self._stream = stream
        self._format = format_name
        self._variables = variables
        self._ranked = ranked
        self._started = False

    @cached_property
    def _words(self) -> NDArray[np.object_]:
        """The text of each literal. It is made only once there is a model, as it may be large."""
        if self._format == "csv":
            return np.array(["0", "1"] * len(self._variables), object)
        literals = np.outer(self._variables, [-1, 1]).ravel()
        return np.fromiter(map(str, literals.tolist()), object, len(literals))

    def add(self, result: Result) -> None:
        """Write more models."""
        if not self._started:
            self._stream.write(self._head(result))
            self._started = True
        for start in range(0, len(result), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            some = replace(
                result, models=result.models[rows], log10_weights=result.log10_weights[rows]
            )
            self._stream.write("".join(self._lines(some)))

    def finish(self, last: Result) -> None:
        """End the document with the status of the last result."""
        if self._format == "json":
            self._stream.write(f"\n], {json.dumps(summary(self.count, last))[1:]}\n")

    def _head(self, first: Result) -> str:
        measure = "weight" if first.costs is None else "cost"
        if self._format == "csv":
            name = "log10_weight" if first.costs is None else "cost"
            return ",".join([name, *map(str, self._variables.tolist())]) + "\n"
        if self._format == "table" and len(first):
            return f"{'rank' if self._ranked else 'model':>5}  {measure:>12}  literals\n"
        return '{"models": [' if self._format == "json" else ""

    def _lines(self, result: Result) -> Iterator[str]:
        models = result.models
        words = self._words[2 * np.arange(models.shape[1]) + (models > 0)].tolist()
        costs = [None] * len(models) if result.costs is None else result.costs.tolist()
        weights = (result.log10_weights + 0.0).tolist()
        for literals, weight, cost in zip(words, weights, costs, strict=True):
            self.count += 1
            if self._format == "table":
                value = power_of_ten(weight, WEIGHT_DIGITS) if cost is None else cost
                yield f"{self.count:>5}  {value:>12}  {' '.join(literals)}\n"
            elif self._format == "csv":
                yield ",".join([repr(weight if cost is None else cost), *literals]) + "\n"
            else:
                extra = "" if cost is None else f'"cost": {cost}, '
                item = f'{{{extra}"log10_weight": {weight!r}, "literals": [{", ".join(literals)}]}}'
                if self._format == "jsonl":
                    yield item + "\n"
                else:
                    yield ("\n" if self.count == 1 else ",\n") + item


def summary(count: int, last: Result) -> dict[str, object]:
    """The fields of the JSON document other than its models."""
    known = last.log10_bound is not None and math.isfinite(last.log10_bound)
    return {
        "status": last.status,
        "count": count,
        "log10_bound": last.log10_bound if known else None,
    }


def write_record(stream: TextIO, format_name: str, record: dict[str, object], text: str) -> None:
    """An answer of one row: `record` as data, or `text` for people."""
    if format_name == "table":
        stream.write(text and text + "\n")
    elif format_name == "csv":
        cells = ("" if value is None else str(value) for value in record.values())
        stream.write(f"{','.join(record)}\n{','.join(cells)}\n")
    else:
        stream.write(json.dumps(record) + "\n")
