"""GeNIe's noisy-MAX nodes, expanded into tables.

The child's states run from the strongest to "absent". Each parent, and a leak, draws a state
independently, and the strongest one drawn is the child's.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bn2wme._base.quoting import counted, quote
from bn2wme._network.draft import Draft, Scope, refusal
from bn2wme._network.formats.numerals import numbers
from bn2wme._network.formats.xml_tree import Element
from bn2wme._network.validation import ROW_SUM_REFUSED

if TYPE_CHECKING:
    from numpy.typing import NDArray


def expand_noisy_max(draft: Draft, scope: Scope, node: Element) -> NDArray[np.float64]:
    """The table of a `<noisymax>` element, one row for each combination of its parents."""
    *sizes, width = draft.shape(scope)
    title = f"the noisy-MAX node {quote(draft.variables[scope[-1]])}"
    *causes, leak = np.split(
        _parameters(node, sum(sizes) + 1, width, title), np.cumsum(sizes, 0, int)
    )
    table = leak
    for cause, strengths in zip(causes, _strengths(node, sizes, title), strict=True):
        by_state = np.empty_like(cause)
        by_state[strengths] = cause
        table = _strongest(table[:, None], by_state[None]).reshape(-1, width)
    return table


def _strongest(one: NDArray[np.float64], other: NDArray[np.float64]) -> NDArray[np.float64]:
    """The distribution of the stronger of two draws.

    Only sums and products are used: differences of tail sums would lose small probabilities.
    """
    return one * (other + _weaker(other)) + _weaker(one) * other


def _weaker(rows: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each state, the probability of the states after it."""
    after = np.zeros_like(rows)
    after[..., :-1] = np.cumsum(rows[..., :0:-1], axis=-1)[..., ::-1]
    return after


def _parameters(node: Element, rows: int, width: int, title: str) -> NDArray[np.float64]:
    element = node.one("parameters")
    values = numbers(element.text, element.line, title)
    if len(values) != rows * width:
        raise refusal(
            element.line,
            f"{title} has {counted(len(values), 'parameter')} but needs {rows * width:,}: "
            "a row for each state of each parent, and one for the leak",
        )
    values = values.reshape(rows, width)
    in_range = ((values >= 0) & (values <= 1 + ROW_SUM_REFUSED)).all()
    if not in_range or (abs(values.sum(axis=1) - 1) > ROW_SUM_REFUSED).any():
        raise refusal(
            element.line, f"each row of parameters of {title} must be probabilities that add to 1"
        )
    return values


def _strengths(node: Element, sizes: list[int], title: str) -> list[NDArray[np.int64]]:
    """For each parent, the state that each of its rows of parameters belongs to."""
    element = node.optional("strengths")
    if element is None:
        return [np.arange(size) for size in sizes]
    *orders, rest = np.split(numbers(element.text, element.line, title), np.cumsum(sizes, 0, int))
    if len(rest) or any(sorted(o) != list(range(n)) for o, n in zip(orders, sizes, strict=True)):
        raise refusal(
            element.line, f"the strengths of {title} must list each parent's state indices once"
        )
    return [order.astype(np.int64) for order in orders]
