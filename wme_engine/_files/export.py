"""Writes a formula as DIMACS CNF, as WCNF or as OPB, with its blocks expanded into clauses.

Each function yields pieces of text, and takes comments that must each fit one line.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from wme_engine._files.dimacs import FORMAT_VERSION, MAX_TOTAL_COST
from wme_engine._files.weights import LOG10_FLOAT_RANGE
from wme_engine._formula import Formula, parts_of
from wme_engine._parts import Lists, Parts

if TYPE_CHECKING:
    from numpy.typing import NDArray

_VARIABLES_A_LINE = 16  # keeps lines short for other solvers' parsers
_CLAUSES_A_PIECE = 1 << 14  # bounds the memory that their text takes
_FINEST_SCALE = 10**9  # units of cost per factor of 10 in weight, unless the total grows too large


def write_cnf(formula: Formula, comments: Iterable[str] = ()) -> Iterator[str]:
    """The model counting competition's format. Clauses come last, so truncation always shows."""
    parts = parts_of(formula.expand())
    yield f"c t {'wmc' if parts.shown is None else 'pwmc'}\n"
    yield f"p cnf {len(parts.irrelevant)} {len(parts.clauses)}\n"
    yield from _comments("c", comments)
    if parts.shown is not None:
        yield from _variable_lines("c p show", parts.shown) or ["c p show 0\n"]
    yield from _variable_lines("c wme irrelevant", parts.irrelevant)
    texts = {value: _weight(value) for value in np.unique(parts.log10_weights).tolist()}
    weighted = np.flatnonzero(parts.log10_weights.any(axis=1))
    pairs = zip((weighted + 1).tolist(), parts.log10_weights[weighted].tolist(), strict=True)
    for variable, (positive, negative) in pairs:
        yield f"c p weight {variable} {texts[positive]} 0\n"
        yield f"c p weight {-variable} {texts[negative]} 0\n"
    yield from _clause_lines(parts.clauses, lambda clause: " ".join(map(str, [*clause, 0])))


def write_wcnf(formula: Formula, comments: Iterable[str] = ()) -> Iterator[str]:
    """Weighted partial MaxSAT, in the layout with a header."""
    parts = parts_of(formula.expand())
    costs = _Costs.of(parts)
    top = sum(costs.amounts) + 1
    clauses = len(parts.clauses) + len(costs.forbidden) + len(costs.amounts)
    yield from _comments("c", [costs.conversion(0), *comments])
    yield f"p wcnf {len(parts.irrelevant)} {clauses} {top}\n"
    for literal, amount in zip(costs.literals, costs.amounts, strict=True):
        yield f"{amount} {-literal} 0\n"
    for hard in (costs.forbidden, parts.clauses):
        yield from _clause_lines(hard, lambda clause: " ".join(map(str, [top, *clause, 0])))


def write_opb(formula: Formula, comments: Iterable[str] = ()) -> Iterator[str]:
    """Linear pseudo-Boolean optimisation, without negated variables."""
    parts = parts_of(formula.expand())
    costs = _Costs.of(parts)
    terms = [
        (amount if literal > 0 else -amount, abs(literal))
        for literal, amount in zip(costs.literals, costs.amounts, strict=True)
    ]
    constraints = len(parts.clauses) + len(costs.forbidden)
    yield f"* #variable= {len(parts.irrelevant)} #constraint= {constraints}\n"
    constant = -sum(factor for factor, _ in terms if factor < 0)
    yield from _comments("*", [costs.conversion(constant), *comments])
    if terms:
        yield f"min: {' '.join(f'{factor:+} x{variable}' for factor, variable in terms)} ;\n"
    for hard in (costs.forbidden, parts.clauses):
        yield from _clause_lines(hard, _inequality)


# By the name of its format, a function from a formula and comment lines to pieces of text.
EXPORTERS: dict[str, Callable[[Formula, Iterable[str]], Iterator[str]]] = {
    "cnf": write_cnf,
    "wcnf": write_wcnf,
    "opb": write_opb,
}


@dataclass(frozen=True)
class _Costs:
    """Weights as whole costs: the lighter literal of each variable pays for the difference."""

    literals: list[int]
    amounts: list[int]
    forbidden: Lists  # a unit clause against each literal of weight 0
    log10_offset: float
    scale: float

    @classmethod
    def of(cls, parts: Parts) -> _Costs:
        weights = parts.log10_weights
        literals = np.arange(1, len(weights) + 1)[:, None] * np.array([1, -1])
        possible = weights > -math.inf
        best = np.where(possible.any(axis=1), weights.max(axis=1), 0)
        losses = np.where(possible, best[:, None] - weights, 0)
        scale: float = _FINEST_SCALE
        while losses.sum() * scale + len(weights) > MAX_TOTAL_COST:
            scale /= 10
        amounts = np.rint(losses * scale).astype(np.int64)
        return cls(
            literals[amounts > 0].tolist(),
            amounts[amounts > 0].tolist(),
            Lists.of([-literal] for literal in literals[~possible].tolist()),
            math.fsum(best),
            scale,
        )

    def conversion(self, constant: int) -> str:
        """How to get back to a weight from a cost that lacks `constant`."""
        offset = self.log10_offset - constant / self.scale
        return f"log10 weight = {offset!r} - cost / {self.scale:.15g}"


def _comments(mark: str, comments: Iterable[str]) -> Iterator[str]:
    for comment in [f"wme format {FORMAT_VERSION}", *comments]:
        yield f"{mark} {comment}\n"


def _variable_lines(prefix: str, mask: NDArray[np.bool_]) -> list[str]:
    variables = list(map(str, (np.flatnonzero(mask) + 1).tolist()))
    return [
        f"{prefix} {' '.join(variables[start : start + _VARIABLES_A_LINE])} 0\n"
        for start in range(0, len(variables), _VARIABLES_A_LINE)
    ]


def _clause_lines(clauses: Lists, line: Callable[[list[int]], str]) -> Iterator[str]:
    for first in range(0, len(clauses), _CLAUSES_A_PIECE):
        starts = clauses.starts[first : first + _CLAUSES_A_PIECE + 1]
        items, cuts = clauses.items[starts[0] : starts[-1]].tolist(), (starts - starts[0]).tolist()
        yield "".join(line(items[cuts[i] : cuts[i + 1]]) + "\n" for i in range(len(cuts) - 1))


def _inequality(clause: list[int]) -> str:
    if not clause:
        return "+1 x1 >= 2 ;"
    terms = (f"+1 x{literal}" if literal > 0 else f"-1 x{-literal}" for literal in clause)
    return f"{' '.join(terms)} >= {1 - sum(literal < 0 for literal in clause)} ;"


def _weight(log10_weight: float) -> str:
    """The weight as its author probably wrote it, if that has the same logarithm."""
    if log10_weight == -math.inf:
        return "0"
    if abs(log10_weight) > LOG10_FLOAT_RANGE:
        exponent = math.floor(log10_weight)
        return f"{10 ** (log10_weight - exponent):.15g}e{exponent}"
    weight = 10**log10_weight
    short = f"{weight:.12g}"
    close = abs(math.log10(float(short)) - log10_weight) <= 2 * math.ulp(log10_weight)
    return short if close else repr(weight)
