"""Noisy-OR and noisy-MAX nodes, as they are given to `Network` in place of a table's values.

Each parent, and a leak, independently draws a state of the child, and the child takes the strongest
state drawn (Pearl, 1988; Henrion, 1989; Diez, 1993). These classes check what can be checked
without the variables. `noisy_rows.py` matches them to a scope.

>>> NoisyOr({"flu": 0.8, "cold": 0.3}, leak=0.01)
NoisyOr(strengths={'flu': 0.8, 'cold': 0.3}, leak=0.01, present=None)
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Any, SupportsFloat, TypeVar

from bn2wme._base.errors import NetworkError
from bn2wme._base.quoting import quote
from bn2wme._network.draft import repeated

T = TypeVar("T")

Row = tuple[float, ...] | dict[Hashable, float]  # by the child's state
Rows = tuple[Row, ...] | dict[Hashable, Row]  # by a parent's state


@dataclass(frozen=True, init=False)
class NoisyOr:
    """A child with two states, which each parent that is present may make present.

    Args:
        strengths: For each parent, the probability that it alone makes the child present. A list
            follows the order of the scope. A mapping or a pandas Series goes by the parents' names.
        leak: The probability that the child is present when no parent is.
        present: The state that means "present" for the child and all its parents, or a mapping from
            variables to such states, in which a parent may have a list of several. It is needed
            unless the states are true and false, 1 and 0, yes and no, on and off, present and
            absent, or positive and negative, in either order.

    Raises:
        NetworkError: A strength or the leak is not a probability.
    """

    strengths: tuple[float, ...] | dict[Hashable, float]
    leak: float
    present: Hashable | Mapping[Any, object]

    def __init__(
        self,
        strengths: Iterable[SupportsFloat] | Mapping[Any, SupportsFloat],
        leak: SupportsFloat = 0.0,
        *,
        present: Hashable | Mapping[Any, object] = None,
    ) -> None:
        if not isinstance(present, Mapping) and hasattr(present, "items"):
            present = _each(present, "`present` of a NoisyOr", lambda state, _: state)
        if not isinstance(present, Mapping | Hashable):
            raise NetworkError("`present` of a NoisyOr must be one state, or {variable: state}")
        vars(self).update(
            strengths=_each(strengths, "the strengths of a NoisyOr", _probability),
            leak=_probability(leak, "the leak of a NoisyOr"),
            present=present,  # it is not copied, since one mapping may serve thousands of nodes
        )


@dataclass(frozen=True, init=False)
class NoisyMax:
    """A child with ordered states, which takes the strongest that a parent or the leak draws.

    Each level of `strengths`, and `leak`, is a list in the network's order or a mapping by name.

    Args:
        strengths: `strengths[parent][parent's state][child's state]` is the probability of that
            draw. A parent's state that a mapping leaves out always draws the weakest state. A
            child's state that is left out has probability 0, but the weakest gets what remains.
        leak: The probability that the leak draws each state. Default: always the weakest.
        weakest_first: All the child's states, from "absent" to the strongest.

    Raises:
        NetworkError: A number is not a probability, or the nesting is not as described.
    """

    strengths: tuple[Rows, ...] | dict[Hashable, Rows]
    leak: Row | None
    weakest_first: tuple[Hashable, ...]

    def __init__(
        self,
        strengths: Iterable[Any] | Mapping[Any, Any],
        leak: Iterable[SupportsFloat] | Mapping[Any, SupportsFloat] | None = None,
        *,
        weakest_first: Iterable[Hashable],
    ) -> None:
        order = _each(weakest_first, "`weakest_first` of a NoisyMax", lambda state, _: state)
        if isinstance(order, dict):
            raise NetworkError("`weakest_first` of a NoisyMax must be a list of states")
        vars(self).update(
            strengths=_each(strengths, "the strengths of a NoisyMax", _rows),
            leak=None if leak is None else _row(leak, "the leak of a NoisyMax"),
            weakest_first=order,
        )


def _rows(given: Any, where: str) -> Rows:
    by_row = given.T if hasattr(given, "columns") else given  # a data frame's items are its columns
    return _each(by_row, f"each parent's entry in {where}", _row)


def _row(given: Any, where: str) -> Row:
    return _each(given, f"a row of {where}", _probability)


def _each(
    given: Any, where: str, convert: Callable[[Any, str], T]
) -> tuple[T, ...] | dict[Hashable, T]:
    """Convert each entry. Whatever has labels keeps them, so that it is never read by position."""
    if hasattr(given, "items"):
        pairs = list(given.items())
        labelled = {label: convert(value, where) for label, value in pairs}
        if len(labelled) < len(pairs):
            twice = quote(repeated([label for label, _ in pairs]))
            raise NetworkError(f"the label {twice} occurs twice in {where}")
        return labelled
    is_list = isinstance(given, Iterable) and getattr(given, "ndim", 1) > 0
    if not is_list or isinstance(given, str | bytes | Set):
        raise NetworkError(
            f"{where} must be a list or a mapping such as {{NAME: 0.01}}, not {quote(given)}"
        )
    return tuple([convert(value, where) for value in given])


def _probability(given: Any, where: str) -> float:
    try:
        is_scalar = not isinstance(given, str | bytes) and not getattr(given, "ndim", 0)
        value = float(given) if is_scalar else math.nan
    except (TypeError, ValueError, OverflowError):
        value = math.nan
    if not 0 <= value <= 1:
        raise NetworkError(f"{quote(given)} in {where} is not a number from 0 to 1")
    return value
