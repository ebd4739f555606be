"""Checks on the arguments that the public functions share."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable

from wme_engine._errors import FormulaError
from wme_engine._formula import Formula, variable_mask
from wme_engine._limits import UNLIMITED, Limits
from wme_engine._soft import own_variables, with_shown


def checked_formula(formula: Formula, show: Iterable[int] | None) -> Formula:
    """The formula, projected onto `show` if that is given."""
    if not isinstance(formula, Formula):
        raise FormulaError(
            f"expected a Formula, not a {type(formula).__name__}; "
            "make one with wme_engine.load(path) or wme_engine.Formula(clauses)"
        )
    return formula if show is None else project(formula, show)


def project(formula: Formula, show: Iterable[int]) -> Formula:
    """The same formula projected onto these variables, in place of its own projection."""
    return with_shown(formula, variable_mask(show, own_variables(formula), "show"))


def checked_limits(time_limit: float | None, memory_limit: int | None) -> Limits:
    """Limits from seconds and bytes."""
    for name, value in (("time_limit", time_limit), ("memory_limit", memory_limit)):
        if value is not None and not checked_number(name, value) > 0:
            raise FormulaError(f"{name} is {value!r}, but must be above 0")
    return Limits(
        seconds=None if time_limit is None else checked_number("time_limit", time_limit),
        bytes=None if memory_limit is None else math.ceil(min(memory_limit, UNLIMITED)),
    )


def checked_number(name: str, value: object) -> float:
    """A real number, which may be infinite."""
    try:
        if isinstance(value, numbers.Real) and not isinstance(value, bool) and value == value:
            return float(value)
    except OverflowError:
        pass
    raise FormulaError(f"{name} is {value!r}, but must be a number that a float can hold")
