"""Reads what it costs to observe each test, from a mapping, a JSON file or rows of CSV."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any

from bn2wme._base.delimited import Row, best_reading
from bn2wme._base.errors import EvidenceError
from bn2wme._base.quoting import counted, fold, listing, quote
from bn2wme._network import Network
from bn2wme._query.cost_sheet import Entry, is_comment, with_decimal_points
from bn2wme._query.costs import CostsLike, as_cost, is_json, json_pairs, read_cost_file
from bn2wme._query.evidence import find_variable, match_variable
from bn2wme._query.evidence.evidence import at_line

_LAYOUTS = 'write rows of variable,cost, or JSON like {"VAR": 10}'
_HEADINGS = (("variable", "test", "var", "node", "name"), ("cost", "price"))


def resolve_test_costs(
    network: Network, given: CostsLike, notes: list[str], encoding: str | None = None
) -> dict[int, float]:
    """The cost of each variable that is named. Doubts are added to `notes`."""
    if not isinstance(given, str | os.PathLike):
        return _from_mapping(network, given)

    def parse(text: str, doubts: list[str]) -> dict[int, float]:
        if is_json(text):
            costs = _from_mapping(network, json_pairs(text))
        else:
            costs = _from_rows(network, text, doubts)
        if not costs:
            raise EvidenceError(f"it gives no cost; {_LAYOUTS}")
        return costs

    return read_cost_file(given, parse, notes, encoding)


def _from_mapping(network: Network, given: Any) -> dict[int, float]:
    if not hasattr(given, "items"):
        raise EvidenceError(f"{quote(given)} is not a table of the costs of tests; {_LAYOUTS}")
    costs: dict[int, float] = {}
    for name, cost in given.items():
        _add(network, costs, name, cost)
    return costs


def _from_rows(network: Network, text: str, notes: list[str]) -> dict[int, float]:
    delimiter, rows = best_reading(text, lambda rows: _fit(network, rows))
    rows = [(line, [cell.strip() for cell in cells]) for line, cells in rows]
    entries = list(_entries([row for row in rows if not is_comment(network, row[1])]))
    costs: dict[int, float] = {}
    for entry in with_decimal_points(entries, delimiter, notes):
        with at_line(entry.line):
            _add(network, costs, entry.variable, entry.cost)
    return costs


def _fit(network: Network, rows: list[Row]) -> int:
    """How well a delimiter splits the file. Rows that name a variable count the most."""
    split = [cells for _, cells in rows if len(cells) > 1]
    named = sum(any(find_variable(network, cell) is not None for cell in row) for row in split)
    return 2 * named + len(split)


def _entries(rows: list[Row]) -> Iterator[Entry]:
    """Without a header that names the two columns, each row must hold just those, in order."""
    columns = _headed_columns(rows[0][1]) if rows else None
    width = 2 if columns is None else len(rows[0][1])
    name_at, cost_at = columns or (0, 1)
    for line, cells in rows[columns is not None :]:
        if len(cells) <= max(name_at, cost_at) or any(cells[width:]):
            wanted = "a variable and a cost" if columns is None else listing(rows[0][1])
            raise EvidenceError(
                f"line {line}: found {counted(sum(map(bool, cells)), 'cell')}, and expected "
                f"{wanted}; {_LAYOUTS}"
            )
        yield Entry(line, cells[name_at], "", cells[cost_at])


def _headed_columns(cells: list[str]) -> tuple[int, int] | None:
    headings = [fold(cell).removesuffix("s") for cell in cells]
    names, costs = (
        [at for at, heading in enumerate(headings) if heading in words] for words in _HEADINGS
    )
    if not names or not costs:
        return None
    if "state" in headings:
        raise EvidenceError(f"it has a column of states, but a test has one cost; {_LAYOUTS}")
    if len(costs) > 1:
        raise EvidenceError(f"the headings {listing(cells)} name two columns of costs; keep one")
    return min(names, key=lambda at: _HEADINGS[0].index(headings[at])), costs[0]


def _add(network: Network, costs: dict[int, float], name: object, given: Any) -> None:
    variable = match_variable(network, name)
    title = quote(network.variables[variable])
    if (cost := as_cost(given)) is None or cost < 0:
        raise EvidenceError(
            f"the cost of the test {title} must be a number from 0 up, like 12.5, "
            f"not {quote(given)}"
        )
    if variable in costs:
        raise EvidenceError(f"the test {title} has two costs; keep one")
    costs[variable] = cost
