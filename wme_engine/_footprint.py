"""Counts the memory that a formula itself takes against the limit of a run on it.

The engine's limit covers only what a search allocates. A header of a few bytes can declare millions
of variables, so the formula's arrays and the engine's copy of them are estimated here, before they
are made. Until then those arrays are zeros that were never written to, and so take no memory.
"""

from __future__ import annotations

import math
from dataclasses import replace

from wme_engine._formula import Formula, parts_of
from wme_engine._limits import Limits, Report, default_memory

# Each covers both the arrays in Python and the engine's copy.
VARIABLE_BYTES = 128
_CLAUSE_BYTES, _LITERAL_BYTES, _CELL_BYTES = 16, 8, 16

# The report of a run that did not begin, because its formula does not fit.
NO_ROOM = Report("memory_limit", "", "", 0, 0, -math.inf, math.inf, 0, 0, 0, 0, 0, 0, 0.0)


def fits(formula: Formula, limits: Limits) -> bool:
    """Whether the memory limit leaves any room beside the formula."""
    return beside(formula, limits).bytes != 0


def beside(formula: Formula, limits: Limits) -> Limits:
    """The limits that are left for a search, whose bytes are 0 if the formula does not fit."""
    parts = parts_of(formula)
    return reduced(
        limits,
        VARIABLE_BYTES * formula.variables
        + _CLAUSE_BYTES * len(parts.clauses)
        + _LITERAL_BYTES * len(parts.clauses.items)
        + _CELL_BYTES * parts.blocks.cells.size,
    )


def reduced(limits: Limits, held_bytes: int) -> Limits:
    """The limits with this much less memory, down to 0."""
    whole = default_memory() if limits.bytes is None else limits.bytes
    return replace(limits, bytes=max(whole - held_bytes, 0))
