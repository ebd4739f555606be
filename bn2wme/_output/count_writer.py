"""Writes the result of `bn2wme count` as text, JSON or CSV."""

from __future__ import annotations

import json
import math
from typing import Any, TextIO

from bn2wme._output.cube_writer import digits
from bn2wme._output.numbers import power_of_ten
from wme_engine import Count

FORMATS = ("table", "json", "jsonl", "csv")

_FIELDS = {
    "boolean": "satisfiable",
    "count": "count",
    "sum-product": "log10_weight",
    "max-product": "log10_weight",
    "min-plus": "cost",
    "pareto": "front",
}


def write_count(stream: TextIO, format_name: str, result: Count) -> None:
    """Write the value. What is unknown or infinite is null in JSON, and empty in CSV."""
    name = _FIELDS[result.semiring]
    values = result.value if isinstance(result.value, tuple) else (result.value,)
    if format_name in ("json", "jsonl"):
        stream.write(f'{{"status": "{result.status}", "{name}": {_json(result)}}}\n')
    elif result.semiring == "pareto":
        _write_front(stream, format_name, result)
    elif format_name == "csv":
        stream.write(f"status,{name}\n")
        stream.writelines(f"{result.status},{_number(value, '')}\n" for value in values)
    elif result.value is not None:
        stream.writelines(f"{_for_people(name, value)}\n" for value in values)


def _json(result: Count) -> str:
    if isinstance(result.value, tuple):
        return f"[{', '.join(_number(value, 'null') for value in result.value)}]"
    if isinstance(result.value, list):
        points = zip(result.value, result.models.tolist(), strict=True)
        return json.dumps([{"costs": list(map(_tidy, c)), "literals": row} for c, row in points])
    return _number(result.value, "null")


def _write_front(stream: TextIO, format_name: str, result: Count) -> None:
    if not result.value:
        return
    rows = [[*(f"cost_{index + 1}" for index in range(len(result.value[0]))), "literals"]]
    for costs, model in zip(result.value, result.models.tolist(), strict=True):
        cells = [_number(c, "") if format_name == "csv" else _for_people("cost", c) for c in costs]
        rows.append([*cells, " ".join(map(str, model))])
    width = max(len(cell) for row in rows for cell in row[:-1])
    for *cells, literals in rows:
        if format_name == "csv":
            stream.write(",".join([*cells, literals]) + "\n")
        else:
            stream.write("  ".join([*(cell.rjust(width) for cell in cells), literals]) + "\n")


def _tidy(value: float) -> float:
    return int(value) if value.is_integer() and abs(value) <= 2**53 else value


def _number(value: Any, missing: str) -> str:
    if isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, int):
        return digits(value)
    return missing if value is None or math.isinf(value) else repr(_tidy(value))


def _for_people(name: str, value: Any) -> str:
    if name == "satisfiable":
        return "satisfiable" if value else "unsatisfiable"
    if name == "log10_weight":
        return power_of_ten(value, 10)
    return _number(value, "") if name == "count" else f"{value:.15g}"
