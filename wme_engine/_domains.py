"""Gives literals to the states of many-valued variables."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from wme_engine._errors import FormulaError
from wme_engine._native import Pins, ffi, lib, writable
from wme_engine._parts import Lists

if TYPE_CHECKING:
    from numpy.typing import NDArray


def numbered_domains(sizes: NDArray[np.int32]) -> tuple[int, Lists]:
    """How many Boolean variables domains of these sizes need, and the literals of each domain.

    Each state gets the next variable, except that two states share one as `[v, -v]`.
    """
    view, starts = Pins().array("int32_t", sizes), np.empty(len(sizes) + 1, np.int64)
    arguments = len(sizes), view, writable("int64_t", starts)
    if len(view) != len(sizes) or lib.wme_number_states(*arguments, ffi.NULL) < 0:
        raise FormulaError("each domain needs a size from 1 up, and their sum must fit a formula")
    literals = np.empty(starts.item(-1), np.int32)
    return lib.wme_number_states(*arguments, writable("int32_t", literals)), Lists(starts, literals)
