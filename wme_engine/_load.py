"""Loads formulas and weights from files.

The parsers are imported on first use, so that a query about a network does not wait for them.
"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

import numpy as np

from wme_engine._errors import FormulaError, LimitError
from wme_engine._formula import Formula
from wme_engine._soft import Objective, weighted
from wme_engine.text_input import TextError, TooLongError, read_text, source_name

if TYPE_CHECKING:
    from wme_engine._files.listing import Listing

Path = str | os.PathLike[str]

MAX_BYTES = 1 << 30  # after decompression, since the whole text is held in memory
_BYTES_PER_CHARACTER = 8  # roughly what parsing holds at once: copies of the text, and its numbers
_ALWAYS_READ = 1 << 20  # bytes of text, which are too few to matter beside Python itself


def load(
    path: Path,
    weights: Path | None = None,
    *,
    encoding: str | None = None,
    memory_limit: int | None = None,
) -> Formula:
    """Read DIMACS CNF or WCNF, plain or gzipped; `-` is standard input.

    Args:
        path: The formula, with any `c p weight`, `w` and `c p show` lines.
        weights: A file of `LITERAL WEIGHT` lines, which replace the formula's own weights.
        encoding: That of a file that does not declare its own. Default: UTF-8.
        memory_limit: Bytes for reading the files. Default: no limit but that on their size.

    Raises:
        FormulaError: A file cannot be read or is malformed. The message gives the line.
        LimitError: A file is too large to read within the memory limit.
    """
    from wme_engine._files.dimacs import read_dimacs

    if memory_limit is not None and not (
        isinstance(memory_limit, int | float | np.number) and memory_limit > 0
    ):
        raise FormulaError(f"memory_limit is {memory_limit!r}, but must be a number above 0")
    contents = read_dimacs(_listing(path, encoding, memory_limit), memory_limit)
    if weights is None:
        return weighted(contents.parts, contents.log10_weights, by_cost=contents.maxsat)
    if contents.maxsat:
        raise FormulaError(
            f"{source_name(path)} is MaxSAT, whose clauses have their own costs; "
            "leave out the weights file"
        )
    variables = len(contents.parts.irrelevant)
    return weighted(contents.parts, load_objective(weights, variables, encoding, memory_limit))


def load_objective(
    path: Path,
    variables: int,
    encoding: str | None,
    memory_limit: int | None,
    *,
    as_costs: bool = False,
) -> Objective:
    """Read a weights file, as log10 weights or as costs."""
    from wme_engine._files.weights import read_weights

    return read_weights(
        _listing(path, encoding, memory_limit), variables, memory_limit, as_costs=as_costs
    )


def _listing(path: Path, encoding: str | None, memory_limit: int | None) -> Listing:
    from wme_engine._files.listing import Listing

    if not isinstance(path, str | os.PathLike):
        raise FormulaError(
            f"expected the path of a file, not a {type(path).__name__}; "
            "for clauses and weights in memory, use wme_engine.Formula"
        )
    most = MAX_BYTES
    if memory_limit is not None:
        most = int(min(max(memory_limit / _BYTES_PER_CHARACTER, _ALWAYS_READ), most))
    try:
        return Listing(source_name(path), read_text(path, most, encoding=encoding))
    except TextError as error:
        if isinstance(error, TooLongError) and most < MAX_BYTES:
            raise LimitError(
                f"{source_name(path)}: it holds more than {most / 2**20:,.4g} MiB of text, "
                "which is too much to read within the memory limit; raise the limit"
            ) from None
        raise FormulaError(f"{source_name(path)}: {error}") from None
