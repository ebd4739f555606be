"""A diagnosis as HTML: a page that needs nothing else, its parts, and tables for notebooks."""

from __future__ import annotations

from collections.abc import Hashable

from bn2wme._network.access import name_index
from bn2wme._output import diagnosis_wording, wording
from bn2wme._output.abnormal import AbnormalStates
from bn2wme._output.diagnosis_faults import short_list
from bn2wme._output.marginal_wording import share
from bn2wme._output.network_view import NetworkView, network_view
from bn2wme._output.page import MOST_IN_NOTEBOOK, MOST_ON_PAGE
from bn2wme._output.ranking_view import RankingView
from bn2wme._output.templating import render
from bn2wme._search.budget import Budget
from bn2wme._search.faults.results import DiagnosisAnswer, NextTest

_FEWEST_FAULTS = 5  # in view at first. A page holds more, folded away.
_MOST_SUSPECTS_DRAWN = 3
_MOST_OFFERED = 4  # buttons for the outcomes of one test


def page(answer: DiagnosisAnswer, budget: Budget) -> str:
    """The faults, the suspects and the tests, and below them the combinations beside a drawing.

    The budget is for choosing which findings of a large network to draw.
    """
    listing = _listing(answer, MOST_ON_PAGE)
    view = _view(answer, listing, budget)
    return _render("diagnosis_page.html", answer, listing, view=view, most=MOST_ON_PAGE)


class LiveView:
    """The same for the server's page, in parts, and with buttons for each test's outcomes."""

    def __init__(self, answer: DiagnosisAnswer, budget: Budget) -> None:
        self._answer, self._budget = answer, budget
        self._listing = _listing(answer, MOST_ON_PAGE)
        self._view = _view(answer, self._listing, budget, only_best=True)

    def first_part(self) -> str:
        """All that the answer has, with the drawing of only its best combination."""
        only_best = self._lacks_drawings()
        return self._render("diagnosis_live.html", self._answer, only_best=only_best)

    def tests(self, whole: DiagnosisAnswer) -> str:
        """The elements that replace those of their `id` once the tests have been ranked."""
        assert self._answer.awaits_tests and not whole.awaits_tests
        return self._render("live_tests.html", whole)

    def drawings(self) -> str | None:
        """The drawings of all the combinations, or None if the first serves them all."""
        if not self._lacks_drawings():
            return None
        view = _view(self._answer, self._listing, self._budget)
        return render("live_drawings.html", listing=self._listing, view=view)

    def _lacks_drawings(self) -> bool:
        return self._view.is_partial and len(self._listing.answer) > 1

    def _render(self, template: str, answer: DiagnosisAnswer, **more: object) -> str:
        index = name_index(answer.query.network)
        more |= {"view": self._view, "most": MOST_ON_PAGE, "index": index, "offered": _offered}
        return _render(template, answer, self._listing, **more)


def notebook_tables(answer: DiagnosisAnswer) -> str:
    """A fragment without scripts or style sheets of its own."""
    return _render("diagnosis_notebook.html", answer, _listing(answer, MOST_IN_NOTEBOOK))


def _view(
    answer: DiagnosisAnswer, listing: RankingView, budget: Budget, *, only_best: bool = False
) -> NetworkView:
    index = name_index(answer.query.network)
    suspects = [index[suspect.variable] for suspect in answer.suspects[:_MOST_SUSPECTS_DRAWN]]
    return network_view(listing.answer, listing.abnormal, budget, suspects, only_best=only_best)


def _offered(test: NextTest) -> list[tuple[int, Hashable, float]]:
    """The index, the name and the posterior of the outcomes that get a button, in their order."""
    outcomes = [(at, *outcome) for at, outcome in enumerate(test.outcomes.items())]
    if len(outcomes) <= _MOST_OFFERED:
        return outcomes
    likeliest = sorted(outcomes, key=lambda outcome: -outcome[2])[: _MOST_OFFERED - 1]
    return [outcome for outcome in sorted(likeliest) if outcome[2]]


def _listing(answer: DiagnosisAnswer, most: int) -> RankingView:
    shown = answer.explanations.head(most)
    abnormal = AbnormalStates(shown, answer.normal, answer.doubtful)
    return RankingView(shown, abnormal, diagnosis_wording.no_fault(answer), all_percentages=True)


def _render(template: str, answer: DiagnosisAnswer, listing: RankingView, **more: object) -> str:
    remarks = list(diagnosis_wording.outcome(answer))
    if len(listing.answer) < len(answer.explanations):
        remarks.append(wording.cut_line(answer.explanations, len(listing.answer)))
    return render(
        template,
        diagnosis=answer,
        listing=listing,
        single=short_list(answer, _FEWEST_FAULTS),
        tests=[test for test in answer.tests if test.bits],
        remarks=remarks,
        notes=[f"Note: {note}" for note in answer.query.notes()],
        wording=wording,
        words=diagnosis_wording,
        share=share,
        **more,
    )
