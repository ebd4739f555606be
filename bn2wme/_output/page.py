"""Explanations as HTML: a page that needs nothing else, and tables for notebooks."""

from __future__ import annotations

from bn2wme._output import abnormal, ranking, reason_wording, wording
from bn2wme._output.network_view import network_view
from bn2wme._output.ranking_view import RankingView
from bn2wme._output.templating import render
from bn2wme._search.answer import Answer
from bn2wme._search.budget import Budget
from bn2wme._search.commentary import Commentary

# These bound the explanations listed, so that a page stays small and quick to open.
MOST_ON_PAGE, MOST_IN_NOTEBOOK = 200, 50


def page(whole: Answer, commentary: Commentary, budget: Budget) -> str:
    """The ranked list beside a drawing of the network, which follows the chosen explanation.

    The budget is for choosing which findings of a large network to draw.
    """
    listing = _listing(whole.head(MOST_ON_PAGE), commentary)
    answer, why = listing.answer, commentary.why
    reasons = [] if why is None else list(reason_wording.ratio_lists_of(answer, why))
    return render(
        "page.html",
        listing=listing,
        view=network_view(answer, listing.abnormal, budget),
        reasons=reasons,
        advice=reason_wording.advice_list(answer, commentary),
        remarks=_remarks(whole, answer, commentary),
        wording=wording,
    )


def notebook_table(whole: Answer, commentary: Commentary) -> str:
    """A fragment without scripts or styles of its own."""
    listing = _listing(whole.head(MOST_IN_NOTEBOOK), commentary)
    changes = ranking.CHANGES_HEADING if len(whole) > 1 else ""
    return render(
        "notebook.html",
        listing=listing,
        heading=changes if listing.abnormal is None else abnormal.HEADING,
        remarks=_remarks(whole, listing.answer, commentary),
        wording=wording,
    )


def notebook_reasons(reasons: list[reason_wording.RatioList]) -> str:
    """The same for the reasons behind a ranking."""
    return render(
        "why_notebook.html",
        reasons=reasons,
        most=MOST_IN_NOTEBOOK,
        nothing=reason_wording.NO_REASONS,
    )


def _listing(answer: Answer, commentary: Commentary) -> RankingView:
    normal = commentary.normal
    return RankingView(answer, None if normal is None else abnormal.AbnormalStates(answer, *normal))


def _remarks(whole: Answer, shown: Answer, commentary: Commentary) -> list[str]:
    remarks = list(wording.remarks(whole, commentary))
    if commentary.normal is not None and len(shown):
        doubt = abnormal.AbnormalStates(shown, *commentary.normal).doubt()
        remarks += [] if doubt is None else [doubt]
    if len(shown) < len(whole):
        remarks.append(wording.cut_line(whole, len(shown)))
    return remarks + [f"Note: {note}" for note in whole.query.notes()]
