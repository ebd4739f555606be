"""Writes marginals as a table for a terminal, with a row for each variable."""

from __future__ import annotations

from collections.abc import Iterator

from bn2wme._output import marginal_wording, wording
from bn2wme._output.terminal import indented, listed, paragraph, titled
from bn2wme._output.text import columns, printable
from bn2wme._search.marginals import MarginalAnswer

# Unless the full table is asked for, these keep each of its parts to a length that can be read.
_MOST_FINDINGS_LINES = 5
_MOST_STATES = 6

_NAMES_SHARE = 0.45  # of the width; a longer name stands on a line of its own


def table_lines(
    answer: MarginalAnswer, *, width: int, full: bool = False, hint: str = "--full"
) -> Iterator[str]:
    """Unless `full`, long lists are shortened, and a last line points to `hint`."""
    findings = wording.evidence_items(answer.query) or ["none"]
    lines, whole = listed(
        findings, len(findings), width - 2, None if full else _MOST_FINDINGS_LINES
    )
    yield from titled("Evidence:", lines, width)
    if total := wording.total_line(answer.outcome()):
        yield total
    if answer.status != "impossible_evidence" and len(answer.query.explained):
        yield ""
        yield from _rows(answer, width, None if full else _MOST_STATES)
        whole &= full or all(
            len(distribution or ()) <= _MOST_STATES for _, distribution in answer.distributions()
        )
    remarks = list(marginal_wording.remarks(answer))
    if not whole:
        remarks.append(f"Long lists are shortened; {hint} shows everything.")
    if remarks:
        yield ""
    for remark in remarks:
        yield from paragraph(remark, width)


def _rows(answer: MarginalAnswer, width: int, most_states: int | None) -> Iterator[str]:
    rows = [("Variable", ["Posterior of each state"])]
    for name, distribution in answer.distributions():
        states = marginal_wording.labelled(distribution or {}, most_states)
        items = [f"{state} ({marginal_wording.share(posterior)})" for state, posterior in states]
        rows.append((printable(str(name)), items or [marginal_wording.UNFINISHED]))
    widths = [columns(name) for name, _ in rows]
    margin = max((each for each in widths if each <= _NAMES_SHARE * width), default=0)
    for (name, items), taken in zip(rows, widths, strict=True):
        lines = indented(listed(items, len(items), width - margin - 2)[0])
        if taken > margin:
            yield from paragraph(name, width)
        else:
            yield name + " " * (margin - taken) + lines.pop(0)
        yield from (" " * margin + line for line in lines)
