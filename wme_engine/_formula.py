"""A literal-weighted formula.

>>> Formula([[1, 2], [3]], weights={1: 0.6, -1: 0.4}).variables
3
"""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from wme_engine._errors import FormulaError
from wme_engine._expand import expand
from wme_engine._parts import MAX_VARIABLES, Lists, Parts

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Formula:
    """An immutable CNF formula whose literals have weights.

    Args:
        clauses: Lists of literals, which are signed variable numbers from 1.
        weights: A non-negative weight for any literals. The others weigh 1.
        variables: How many variables there are, if more than are mentioned.
        show: The variables to project models onto.
        irrelevant: Variables to tag as weight-irrelevant, so that they are decided last.
    """

    # These are hidden from `typing.get_type_hints`, which would look for their types in the public
    # module that this class gives as its own.
    if TYPE_CHECKING:
        _parts: Parts
        _handle: Any

    _handle = None  # the engine's copy, made on first use

    def __init__(
        self,
        clauses: Iterable[Iterable[int]] = (),
        weights: Mapping[int, float] | None = None,
        *,
        variables: int | None = None,
        show: Iterable[int] | None = None,
        irrelevant: Iterable[int] = (),
    ) -> None:
        packed = Lists.of(_literals(clause, "a clause") for clause in _each(clauses, "clauses"))
        weights = {} if weights is None else weights
        if not isinstance(weights, Mapping):
            raise FormulaError("weights must map literals to numbers, as in {1: 0.6, -1: 0.4}")
        weighted = _literals(weights, "weights")
        tagged = _literals(irrelevant, "irrelevant")
        mentioned = max(
            int(np.abs(packed.items).max(initial=0)), *map(abs, [0, *weighted, *tagged])
        )
        count = mentioned if variables is None else _variable_count(variables, mentioned)
        log10_weights = np.zeros((count, 2))
        for literal, weight in zip(weighted, weights.values(), strict=True):
            log10_weights[abs(literal) - 1, int(literal < 0)] = _log10_weight(literal, weight)
        self._parts = Parts(
            log10_weights,
            variable_mask(tagged, count, "irrelevant"),
            packed,
            shown=None if show is None else variable_mask(show, count, "show"),
        )

    @property
    def variables(self) -> int:
        """How many variables there are."""
        return len(self._parts.irrelevant)

    def expand(self) -> Formula:
        """The same formula as pure CNF, with one model of equal weight for each of this one's.

        Variables keep their numbers. New ones follow, each a function of the old.
        """
        blocks = self._parts.blocks
        return assemble(expand(self._parts)) if blocks.domains or blocks.scopes else self

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_handle"}

    def __repr__(self) -> str:
        return f"<Formula: {self.variables} variables, {len(self._parts.clauses)} clauses>"


def assemble(parts: Parts) -> Formula:
    """Wrap ready-made arrays, which the engine checks when it first sees them."""
    formula = Formula.__new__(Formula)
    formula._parts = parts
    return formula


def parts_of(formula: Formula) -> Parts:
    """The arrays behind a formula, to be read only."""
    return formula._parts


def variable_mask(variables: Iterable[int], count: int, where: str) -> NDArray[np.bool_]:
    """Mark the given variables among `count`."""
    mask = np.zeros(count, np.bool_)
    if isinstance(variables, range) and variables.step == 1:
        mask[max(variables.start - 1, 0) : max(variables.stop - 1, 0)] = True
        variables = [*variables[:1], *variables[-1:]]
    for item in _each(variables, where):
        (variable,) = _literals([item], where)
        if not 0 < variable <= count:
            raise FormulaError(f"{where}: {variable} is not a variable from 1 to {count}")
        mask[variable - 1] = True
    return mask


def _each(items: Iterable[Any], where: str) -> Iterable[Any]:
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise FormulaError(f"{where} must be a list, not {items!r}")
    return items


def _literals(items: Iterable[int], where: str) -> list[int]:
    literals = []
    for item in _each(items, where):
        try:
            literal = operator.index(item)
        except TypeError:
            literal = 0
        if isinstance(item, bool) or not 0 < abs(literal) <= MAX_VARIABLES:
            raise FormulaError(
                f"{item!r} in {where} is not a literal: "
                f"use a whole number from 1 to {MAX_VARIABLES:,}, or its negative"
            )
        literals.append(literal)
    return literals


def _variable_count(stated: int, mentioned: int) -> int:
    if not isinstance(stated, int | np.integer) or not mentioned <= stated <= MAX_VARIABLES:
        raise FormulaError(
            f"variables is {stated!r}, but must be a whole number from {mentioned} "
            f"(the highest one mentioned) to {MAX_VARIABLES:,}"
        )
    return int(stated)


def _log10_weight(literal: int, weight: float) -> float:
    try:
        if weight == 0:
            return -math.inf
        if math.isfinite(log10_weight := math.log10(weight)):
            return log10_weight
    except (TypeError, ValueError, OverflowError):
        pass
    raise FormulaError(
        f"literal {literal} has weight {weight!r}, but a weight is a finite number, 0 or more"
    )
