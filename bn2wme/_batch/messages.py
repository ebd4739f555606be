"""What the `message` column says about a row that got less than was asked for."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._base.errors import stopped_at
from bn2wme._output.numbers import interval, power_of_ten, rounded_up
from bn2wme._query.options import UNKNOWN_TOTAL
from bn2wme._search.answer import log10_shares
from bn2wme._search.evidence_bounds import Bounds

if TYPE_CHECKING:
    from numpy.typing import NDArray


def early_stop(status: str, models: int, proved: int, log10_bound: float) -> str:
    """Which limit stopped a row, and how far it got."""
    if status == "too_costly":
        return UNKNOWN_TOTAL.format(reason="is too costly for this row")
    parts = [stopped_at(status)]
    if proved < models:
        parts.append(f"ranks from {proved + 1:,} on are not proved")
    if math.isfinite(log10_bound):
        most = power_of_ten(rounded_up(log10_bound))
        parts.append(f"no explanation left out has a joint above {most}")
    return "; ".join(parts)


def unfinished_marginals(status: str) -> str:
    """Which limit stopped a row of marginals."""
    return f"{stopped_at(status)}; the variables not finished are left empty"


def unfinished_dropping(status: str) -> str:
    """Which limit stopped the search for the findings to drop from an impossible row."""
    return f"{stopped_at(status)} before the findings to drop were found"


def bounds_remarks(bounds: Bounds, log10_joints: NDArray[np.float64]) -> list[str]:
    """The bounds for each line of a row. A row without explanations has one line."""
    evidence = f"P(evidence) is from {interval(*bounds)}"
    shares = log10_shares(log10_joints, bounds).tolist()
    return [f"{evidence}; the posterior is from {interval(*pair)}" for pair in shares] or [evidence]


def front_remarks(on_front: NDArray[np.bool_]) -> list[str]:
    """For each line of an unfinished Pareto front, whether it belongs there."""
    return [f"this point is {'' if sure else 'not '}proved to be on the front" for sure in on_front]


def append_remarks(messages: NDArray[np.object_], remarks: list[str]) -> None:
    """Add a remark to each of some lines' messages."""
    for line, remark in enumerate(remarks):
        before = messages[line]
        messages[line] = remark if before is None else f"{before.removesuffix('.')}; {remark}"
