"""Loads formulas and weights from files.

The parsers are imported on first use, so that a query about a network does not wait for them.
"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from wme_engine._errors import FormulaError
from wme_engine._formula import Formula
from wme_engine._soft import Objective, weighted
from wme_engine.text_input import TextError, read_text, source_name

if TYPE_CHECKING:
    from wme_engine._files.listing import Listing

Path = str | os.PathLike[str]

MAX_BYTES = 1 << 30  # after decompression, since the whole text is held in memory


def load(path: Path, weights: Path | None = None) -> Formula:
    """Read DIMACS CNF or WCNF, plain or gzipped; `-` is standard input.

    Args:
        path: The formula, with any `c p weight`, `w` and `c p show` lines.
        weights: A file of `LITERAL WEIGHT` lines, which replace the formula's own weights.

    Raises:
        FormulaError: A file cannot be read or is malformed. The message gives the line.
    """
    from wme_engine._files.dimacs import read_dimacs

    contents = read_dimacs(_listing(path))
    if weights is None:
        return weighted(contents.parts, contents.log10_weights, by_cost=contents.maxsat)
    if contents.maxsat:
        raise FormulaError(
            f"{source_name(path)} is MaxSAT, whose clauses have their own costs; "
            "leave out the weights file"
        )
    return weighted(contents.parts, load_objective(weights, len(contents.parts.irrelevant)))


def load_objective(path: Path, variables: int, *, as_costs: bool = False) -> Objective:
    """Read a weights file, as log10 weights or as costs."""
    from wme_engine._files.weights import read_weights

    return read_weights(_listing(path), variables, as_costs=as_costs)


def _listing(path: Path) -> Listing:
    from wme_engine._files.listing import Listing

    if not isinstance(path, str | os.PathLike):
        raise FormulaError(
            f"expected the path of a file, not a {type(path).__name__}; "
            "for clauses and weights in memory, use wme_engine.Formula"
        )
    try:
        return Listing(source_name(path), read_text(path, MAX_BYTES))
    except TextError as error:
        raise FormulaError(f"{source_name(path)}: {error}") from None
