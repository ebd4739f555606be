"""Marginals as HTML bars: a page that needs nothing else, and a fragment for notebooks."""

from __future__ import annotations

import itertools

from bn2wme._base.quoting import counted
from bn2wme._output import marginal_wording, wording
from bn2wme._output.templating import render
from bn2wme._search.marginals import MarginalAnswer

# These keep the output of a notebook's cell small and quick to draw.
_MOST_VARIABLES_IN_NOTEBOOK, _MOST_STATES_IN_NOTEBOOK = 100, 8


def page(answer: MarginalAnswer) -> str:
    """A bar for every state of every variable."""
    return _render("marginals_page.html", answer, None, None)


def notebook_bars(answer: MarginalAnswer) -> str:
    """A fragment without scripts or style sheets of its own."""
    return _render(
        "marginals_notebook.html", answer, _MOST_VARIABLES_IN_NOTEBOOK, _MOST_STATES_IN_NOTEBOOK
    )


def _render(
    template: str, answer: MarginalAnswer, most_variables: int | None, most_states: int | None
) -> str:
    query = answer.query
    count = 0 if answer.status == "impossible_evidence" else len(query.explained)
    shown = min(count, most_variables or count)
    remarks = list(marginal_wording.remarks(answer))
    if shown < count:
        remarks.append(
            f"These are the first {shown:,} of {counted(count, 'variable')}; to_frame() has all."
        )
    variables = [
        (name, marginal_wording.labelled(distribution or {}, most_states))
        for name, distribution in itertools.islice(answer.distributions(), shown)
    ]
    return render(
        template,
        network=query.network,
        findings=wording.evidence_items(query),
        total=wording.total_line(answer.outcome()),
        remarks=[*remarks, *(f"Note: {note}" for note in query.notes())],
        variables=variables,
        wording=marginal_wording,
    )
