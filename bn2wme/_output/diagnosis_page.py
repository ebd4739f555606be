"""A diagnosis as HTML: a page that needs nothing else, and tables for notebooks."""

from __future__ import annotations

from bn2wme._network.access import name_index
from bn2wme._output import diagnosis_wording, wording
from bn2wme._output.abnormal import AbnormalStates
from bn2wme._output.marginal_wording import share
from bn2wme._output.network_view import network_view
from bn2wme._output.page import MOST_IN_NOTEBOOK, MOST_ON_PAGE
from bn2wme._output.ranking_view import RankingView
from bn2wme._output.templating import render
from bn2wme._search.budget import Budget
from bn2wme._search.faults.results import DiagnosisAnswer

# So many faults are in view at first. A page holds more, folded away.
_MOST_FAULTS, _FEWEST_FAULTS = 8, 5
_LEAST_POSTERIOR = 0.01  # of a fault that is in view beyond the fewest
_MOST_SUSPECTS_DRAWN = 3


def page(answer: DiagnosisAnswer, budget: Budget) -> str:
    """The faults, the suspects and the tests, and below them the combinations beside a drawing.

    The budget is for choosing which findings of a large network to draw.
    """
    listing, index = _listing(answer, MOST_ON_PAGE), name_index(answer.query.network)
    suspects = [index[suspect.variable] for suspect in answer.suspects[:_MOST_SUSPECTS_DRAWN]]
    view = network_view(listing.answer, listing.abnormal, budget, suspects)
    return _render("diagnosis_page.html", answer, listing, view=view, most=MOST_ON_PAGE)


def notebook_tables(answer: DiagnosisAnswer) -> str:
    """A fragment without scripts or style sheets of its own."""
    return _render("diagnosis_notebook.html", answer, _listing(answer, MOST_IN_NOTEBOOK))


def _listing(answer: DiagnosisAnswer, most: int) -> RankingView:
    shown = answer.explanations.head(most)
    return RankingView(shown, AbnormalStates(shown, answer.normal), diagnosis_wording.NO_FAULT)


def _render(template: str, answer: DiagnosisAnswer, listing: RankingView, **more: object) -> str:
    remarks = list(diagnosis_wording.outcome(answer))
    if len(listing.answer) < len(answer.explanations):
        remarks.append(wording.cut_line(answer.explanations, len(listing.answer)))
    likely = sum(fault.posterior >= _LEAST_POSTERIOR for fault in answer.faults)
    possible = sum(fault.posterior > 0 for fault in answer.faults)
    return render(
        template,
        diagnosis=answer,
        listing=listing,
        faults_in_view=min(max(likely, _FEWEST_FAULTS), _MOST_FAULTS, possible or 1),
        tests=[test for test in answer.tests if test.bits],
        remarks=remarks,
        notes=[f"Note: {note}" for note in answer.query.notes()],
        wording=wording,
        words=diagnosis_wording,
        share=share,
        **more,
    )
