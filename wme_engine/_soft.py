"""Weighted clauses, reduced to weighted literals (Sang, Beame and Kautz 2007).

A clause that may be broken gets a new variable that is true exactly when it is. Models therefore
correspond one to one, and the new variables need only be left out of what is shown.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from wme_engine._expand import Extension, stacked
from wme_engine._formula import Formula, parts_of
from wme_engine._parts import Lists, Parts

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Objective:
    """Terms that add up: a value for each literal that holds and for each clause that is broken.

    The values are costs, or logarithms of weights.
    """

    literals: NDArray[np.float64]  # by variable: the positive literal, the negative one
    clauses: Lists = field(default_factory=Lists)
    penalties: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))


class SoftFormula(Formula):
    """A formula whose last variables stand for broken clauses."""

    def __init__(self, parts: Parts, own: int, by_cost: bool) -> None:
        self._parts = parts
        self._own = own
        self._by_cost = by_cost


def own_variables(formula: Formula) -> int:
    """How many variables the formula's author wrote."""
    return formula._own if isinstance(formula, SoftFormula) else formula.variables


def ranks_by_cost(formula: Formula) -> bool:
    """Whether the formula is MaxSAT, so that a weight of 10 ** -c stands for a cost of c."""
    return isinstance(formula, SoftFormula) and formula._by_cost


def projection(formula: Formula) -> NDArray[np.bool_] | None:
    """The shown variables; None if no variable of the author's is hidden."""
    shown = parts_of(formula).shown
    return None if shown is None or shown[: own_variables(formula)].all() else shown


def relax(parts: Parts, objective: Objective) -> tuple[Parts, NDArray[np.float64]]:
    """The formula with variables for the objective's clauses, and every literal's value."""
    values = widened(objective.literals, len(parts.irrelevant))
    extension, added = Extension(parts), []
    starts, lengths = objective.clauses.starts[:-1], np.diff(objective.clauses.starts)
    for length in np.unique(lengths):
        chosen = lengths == length
        rows = objective.clauses.items[starts[chosen, None] + np.arange(length)]
        penalties = objective.penalties[chosen]
        if length == 1:
            np.add.at(values, (np.abs(rows[:, 0]) - 1, (rows[:, 0] > 0).astype(int)), penalties)
        else:
            extension.conjunctions(extension.variables(len(rows), 0.0), -rows)
            added.append(np.column_stack([penalties, np.zeros(len(rows))]))
    relaxed = replace(extension.parts(), blocks=parts.blocks)
    return relaxed, stacked([values, *added], len(relaxed.irrelevant))


def widened(values: NDArray[np.float64], variables: int) -> NDArray[np.float64]:
    """A copy of values by literal, with 0 for further variables."""
    return stacked([values], variables)


def weighted(parts: Parts, log10_weights: Objective, *, by_cost: bool = False) -> Formula:
    """A formula with these weights in place of its own."""
    own = len(parts.irrelevant)
    parts, values = relax(parts, log10_weights)
    shown = parts.shown
    if shown is None and len(values) > own:
        shown = np.ones(len(values), np.bool_)
        shown[own:] = False
    return SoftFormula(replace(parts, log10_weights=values, shown=shown), own, by_cost)


def with_shown(formula: Formula, shown: NDArray[np.bool_]) -> Formula:
    """The same formula with another projection, given for the author's variables."""
    parts = replace(parts_of(formula), shown=stacked([shown], formula.variables))
    return SoftFormula(parts, own_variables(formula), ranks_by_cost(formula))
