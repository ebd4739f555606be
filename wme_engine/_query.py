"""Describes which models of a formula are wanted, and copies that into the C engine's struct."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from wme_engine._errors import FormulaError
from wme_engine._formula import Formula, parts_of
from wme_engine._limits import UNLIMITED, Limits
from wme_engine._native import Pins, ffi, lib

if TYPE_CHECKING:
    from numpy.typing import NDArray

STRATEGIES: tuple[str, ...] = tuple(
    ffi.string(name).decode()
    for name in itertools.takewhile(bool, map(lib.wme_strategy_name, itertools.count()))
)


@dataclass(frozen=True, eq=False)
class Query:
    """Which models are wanted, and how to look for them; see `wme_query` in wme.h.

    Attributes:
        assumptions: Literals that must hold.
        k: At most this many models, or None for all.
        log10_threshold: Only models of at least this weight.
        log10_mass: Stop once the weights of the models given out add up to this.
        ordered: Give the heaviest first.
        shown: A flag for each variable, in place of the formula's own projection.
        sum_hidden: A projected model weighs the sum of its extensions, and not their maximum.
        strategy: One of `STRATEGIES`.
        weight_pruning, relevant_priority, residual_backtracking: As for `wme_engine.solve`.
        rows: Give each model as literals, or as the index of each domain's state.
        limits: What the run may use.
    """

    assumptions: Sequence[int] | NDArray[np.int32] = ()
    k: int | None = None
    log10_threshold: float = -math.inf
    log10_mass: float = math.inf
    ordered: bool = True
    shown: NDArray[np.bool_] | None = None
    sum_hidden: bool = False
    strategy: str = "auto"
    weight_pruning: bool = True
    relevant_priority: bool = True
    residual_backtracking: bool = True
    rows: Literal["literals", "states"] = "literals"
    limits: Limits = field(default_factory=Limits)


def native_query(pins: Pins, formula: Formula, query: Query) -> Any:
    """A `wme_query`, valid while `pins` lives."""
    if query.strategy not in STRATEGIES:
        raise FormulaError(
            f"unknown strategy {query.strategy!r}; choose from {', '.join(STRATEGIES)}"
        )
    shown = parts_of(formula).shown if query.shown is None else query.shown
    if shown is not None and shown.shape != (formula.variables,):
        raise FormulaError("a projection needs one flag for each variable")
    values = {
        "assumption_count": len(query.assumptions),
        "assumptions": pins.array("int32_t", query.assumptions),
        "k": -1 if query.k is None else min(query.k, UNLIMITED),
        "log10_threshold": query.log10_threshold,
        "log10_mass": query.log10_mass,
        "ordered": query.ordered,
        "shown": pins.array("bool", shown),
        "sum_hidden": query.sum_hidden,
        "strategy": pins.keep(ffi.new("char[]", query.strategy.encode())),
        "no_weight_pruning": not query.weight_pruning,
        "no_relevant_priority": not query.relevant_priority,
        "no_residual_backtracking": not query.residual_backtracking,
        "rows": lib.WME_ROWS_STATES if query.rows == "states" else lib.WME_ROWS_LITERALS,
        "limits": pins.limits(query.limits),
    }
    return ffi.new("wme_query *", values)
