"""Reads what it costs to act on each state, from a mapping, a JSON file or rows of CSV.

A query with costs asks for the Pareto front of probability against total cost.
"""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from bn2wme._base.delimited import SplitError
from bn2wme._base.errors import EvidenceError
from bn2wme._base.notes import with_doubts
from bn2wme._base.quoting import counted, listing, quote
from bn2wme._network import Network
from bn2wme._query.evidence import ByVariable, match_variable
from bn2wme._query.evidence.by_state import by_state
from bn2wme._query.evidence.evidence import at_line
from wme_engine.text_input import TextError, read_text, source_name

Costs = dict[tuple[int, int], float]  # by variable and state; the others cost nothing

CostsLike = str | os.PathLike[str] | ByVariable

T = TypeVar("T")

_MOST_FILE_BYTES = 32 << 20  # far more than a cost for every state of any network that can be read
_LARGEST_COST = 1e100  # keeps the total of all costs within the range that the engine can scale
_LAYOUTS = 'write rows of variable,state,cost, or JSON like {"VAR": {"STATE": 10}}'


class _Pairs(list[tuple[str, Any]]):
    """A JSON object in which a repeated key is still there to be refused."""

    def items(self) -> _Pairs:
        return self


def resolve_costs(
    network: Network, given: CostsLike, notes: list[str] | None = None, encoding: str | None = None
) -> Costs:
    """Read a file, or a mapping from variables to `{state: cost}` or to a cost for each state.

    Doubts are added to `notes`.
    """
    notes = [] if notes is None else notes
    if not isinstance(given, str | os.PathLike):
        return _from_mapping(network, given, notes)

    def parse(text: str, doubts: list[str]) -> Costs:
        if is_json(text):
            return _from_mapping(network, json_pairs(text), doubts)
        return _from_rows(network, text, doubts)

    return read_cost_file(given, parse, notes, encoding)


def read_cost_file(
    path: str | os.PathLike[str],
    parse: Callable[[str, list[str]], T],
    notes: list[str],
    encoding: str | None,
) -> T:
    """What `parse` makes of a file's text. Its errors and its doubts get the file's name."""
    name, doubts = source_name(path), list[str]()
    try:
        text = read_text(path, _MOST_FILE_BYTES, encoding=encoding, on_doubt=doubts.append)
        costs = parse(text, doubts)
    except (EvidenceError, SplitError, TextError) as error:
        raise EvidenceError(f"{name}: {with_doubts(error, doubts)}") from None
    notes.extend(f"{name}: {doubt}" for doubt in doubts)
    return costs


def as_cost(given: Any) -> float | None:
    """A number or a numeral as a cost of either sign, or None if it is none or is out of range."""
    try:
        cost = math.nan if isinstance(given, bool) else float(given)
    except (TypeError, ValueError, OverflowError):
        return None
    return cost if cost == 0 or 1 / _LARGEST_COST <= abs(cost) <= _LARGEST_COST else None


def is_json(text: str) -> bool:
    """Whether a file of costs is JSON, and not rows."""
    return text.lstrip()[:1] in ("{", "[")


def json_pairs(text: str) -> Any:
    """What a JSON text holds. Its objects have `items`, among which a key may be repeated."""
    import json

    try:
        return json.loads(text, object_pairs_hook=_Pairs, parse_int=float)
    except (ValueError, RecursionError) as error:
        raise EvidenceError(f"the JSON is malformed or cut off: {error}") from None


def _from_mapping(network: Network, given: Any, notes: list[str]) -> Costs:
    if not hasattr(given, "items"):
        raise EvidenceError(f"{quote(given)} is not a table of costs; {_LAYOUTS}")
    costs: Costs = {}
    for name, its_costs in given.items():
        variable = match_variable(network, name)
        for state, cost in _by_state(network, variable, its_costs, notes):
            _add(network, costs, variable, state, cost)
    return costs


def _by_state(
    network: Network, variable: int, given: Any, notes: list[str]
) -> Iterable[tuple[int, Any]]:
    if hasattr(given, "items"):
        return by_state(network, variable, given, "the costs", notes)
    states = network.states[variable]
    in_order = isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 1
    if not in_order or len(given) != len(states):
        raise EvidenceError(
            f"the costs of {quote(network.variables[variable])} must be {{state: cost}}, or "
            f"{counted(len(states), 'number')} for {listing(states)}"
        )
    return enumerate(given)


def _from_rows(network: Network, text: str, notes: list[str]) -> Costs:
    from bn2wme._query.cost_sheet import read_entries

    costs: Costs = {}
    for line, name, state, cost in read_entries(network, text, notes):
        with at_line(line):
            variable = match_variable(network, name)
            [(index, _)] = by_state(network, variable, {state: cost}, "the costs", notes)
            _add(network, costs, variable, index, cost)
    if not costs:
        raise EvidenceError(f"it gives no cost; {_LAYOUTS}")
    return costs


def _add(network: Network, costs: Costs, variable: int, state: int, given: Any) -> None:
    name = quote(f"{network.variables[variable]}={network.states[variable][state]}")
    if (cost := as_cost(given)) is None:
        raise EvidenceError(f"the cost of {name} must be a number like 12.5, not {quote(given)}")
    if (variable, state) in costs:
        raise EvidenceError(f"{name} has two costs; keep one")
    costs[variable, state] = cost
