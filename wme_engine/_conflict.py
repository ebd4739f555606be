"""Finds a minimal set of assumptions under which a formula has no model."""

from __future__ import annotations

import numpy as np

from wme_engine._errors import Error
from wme_engine._formula import Formula
from wme_engine._limits import Limits
from wme_engine._native import Pins, check, ffi, handle_of, lib, writable
from wme_engine._parts import Lists


def minimal_conflict(formula: Formula, groups: Lists, limits: Limits) -> list[int]:
    """The indices of groups of literals that cannot all hold, but can without any one of them.

    Weight 0 counts as forbidden. The list is empty if the formula has no model by itself.

    Raises:
        Error: All the groups can hold together.
        LimitError: A limit was reached first.
    """
    pins, members, satisfiable = Pins(), np.zeros(len(groups), np.bool_), ffi.new("bool *")
    check(
        lib.wme_minimal_conflict(
            handle_of(formula),
            *pins.lists(groups),
            ffi.new("wme_limits *", pins.limits(limits)),
            writable("bool", members),
            satisfiable,
        )
    )
    if satisfiable[0]:
        raise Error("these assumptions can all hold together, so there is no conflict among them")
    return [int(index) for index in np.flatnonzero(members)]
