"""GeNIe's noisy-MAX nodes, which are kept as rows of parameters.

The child's states run from the strongest to "absent". The file gives each parent's rows in the
order of its `<strengths>`, and they are stored in the order of its states.
"""

from __future__ import annotations

from bn2wme._base.quoting import counted, quote
from bn2wme._network.draft import Draft, Scope, refusal
from bn2wme._network.formats.numerals import numbers
from bn2wme._network.formats.xml_tree import Element


def add_noisy_max(draft: Draft, scope: Scope, node: Element) -> None:
    """Add the table of a `<noisymax>` element."""
    *sizes, width = draft.shape(scope)
    title = f"the noisy-MAX node {quote(draft.variables[scope[-1]])}"
    element, needed = node.one("parameters"), (sum(sizes) + 1) * width
    values = numbers(element.text, element.line, title)
    if len(values) != needed:
        raise refusal(
            element.line,
            f"{title} has {counted(len(values), 'parameter')} but needs {needed:,}: "
            "a row for each state of each parent, and one for the leak",
        )
    rows = values.reshape(-1, width)
    if (order := _row_order(node.optional("strengths"), sizes, title)) is not None:
        rows = rows[order]
    draft.add_noisy_table(scope, rows, range(width - 1, -1, -1), element.line)


def _row_order(strengths: Element | None, sizes: list[int], title: str) -> list[int] | None:
    """The file's row for each state of each parent, and for the leak. None if they are in order."""
    if strengths is None:
        return None
    states = numbers(strengths.text, strengths.line, title).tolist()
    in_order = [state for size in sizes for state in range(size)]
    if states == in_order:
        return None
    order: list[int] = []
    if len(states) == len(in_order):
        for size in sizes:
            order += sorted(range(len(order), len(order) + size), key=states.__getitem__)
    if not order or [states[row] for row in order] != in_order:
        raise refusal(
            strengths.line, f"the strengths of {title} must list each parent's state indices once"
        )
    return [*order, len(order)]
