"""Writes the result of `bn2wme count` as text, JSON or CSV."""

from __future__ import annotations

import json
import math
from typing import Any, TextIO

from bn2wme._output.cube_writer import digits
from bn2wme._output.numbers import power_of_ten
from wme_engine import Count

FORMATS = ("table", "json", "jsonl", "csv")

_EXACT_IN_A_FLOAT = 1 << 53  # a larger float is whole only for want of digits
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
        partial = f', "partial_front": {_json_front(result)}' if result.partial_front else ""
        stream.write(f'{{"status": "{result.status}", "{name}": {_json(result)}{partial}}}\n')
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
        return _json_front(result)
    return _number(result.value, "null")


def _json_front(result: Count) -> str:
    points = zip(result.value or result.partial_front, result.models.tolist(), strict=True)
    records = [{"costs": list(map(_tidy, costs)), "literals": row} for costs, row in points]
    for record, sure in zip(records, result.on_front, strict=False):
        record["on_front"] = sure
    return json.dumps(records)


def _write_front(stream: TextIO, format_name: str, result: Count) -> None:
    if not (points := result.value or result.partial_front):
        return
    rows = [[*(f"cost_{index + 1}" for index in range(len(points[0]))), "literals"]]
    for costs, model in zip(points, result.models.tolist(), strict=True):
        cells = [_number(c, "") if format_name == "csv" else _for_people("cost", c) for c in costs]
        rows.append([*cells, " ".join(map(str, model))])
    if result.partial_front:
        for row, cell in zip(rows, ["on_front", *map(json.dumps, result.on_front)], strict=True):
            row.insert(-1, cell)
    width = max(len(cell) for row in rows for cell in row[:-1])
    for *cells, literals in rows:
        if format_name == "csv":
            stream.write(",".join([*cells, literals]) + "\n")
        else:
            stream.write("  ".join([*(cell.rjust(width) for cell in cells), literals]) + "\n")


def _tidy(value: float) -> float:
    return int(value) if value.is_integer() and abs(value) <= _EXACT_IN_A_FLOAT else value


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
