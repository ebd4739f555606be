"""The words about a diagnosis that the table, the HTML page and the notes have in common."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Mapping

from bn2wme._base.quoting import counted
from bn2wme._output.marginal_wording import labelled, share
from bn2wme._output.numbers import power_of_ten, rounded_down
from bn2wme._output.wording import STOPS, impossibility
from bn2wme._search.faults.results import DiagnosisAnswer, NextTest, Part, Retraction, Suspect

NO_FAULT = "no fault"
NOT_FINISHED = "not finished"
BOUND_MARK = ">="

_MOST_NAMED_NORMAL = 3  # with so few faults, their assumed normal states are worth spelling out

_PARTS: dict[Part, str] = {
    "priors": "the priors",
    "faults": "the faults' posteriors",
    "explanations": "the combinations",
    "suspects": "the check of the findings",
    "tests": "the ranking of the tests",
}
_DEFAULTS = {
    ("faults", "roots"): "the faults are the unobserved roots (--fault)",
    ("tests", "leaves"): "the tests are the unobserved leaves (--test)",
    ("tests", "all"): "every other variable is a test (--test)",
    ("normal", "priors"): "normal is the likeliest state before any evidence (--normal)",
    ("normal", "marks and priors"): (
        "normal is what the file marks, or else the likeliest state before any evidence (--normal)"
    ),
}
_MARKED = {"faults": "faults", "tests": "tests", "normal": "normal states", "test_costs": "costs"}


def present(answer: DiagnosisAnswer, abnormal: Mapping[Hashable, Hashable]) -> list[str]:
    """The faults of a combination, or that it has none.

    A normal state that is only assumed may well be a disease, so a few of those are named.
    """
    if abnormal:
        return [f"{variable}={state}" for variable, state in abnormal.items()]
    roles = answer.roles
    if roles.stated_normal or len(roles.faults) > _MOST_NAMED_NORMAL:
        return [NO_FAULT]
    normal = ", ".join(f"{name}={state}" for name, [state] in answer.named_normal().items())
    return [f"{NO_FAULT} ({normal})"]


def all_clear(answer: DiagnosisAnswer) -> str | None:
    """Says so if "no fault" is likelier than not, which a list of abnormal states hides."""
    found = answer.explanations
    if not len(found) or found.log10_posteriors is None or answer.abnormal(0):
        return None
    if (posterior := 10 ** float(found.log10_posteriors[0])) <= 0.5:
        return None
    return f"Most likely, at {share(posterior)}: {present(answer, {})[0]}."


def clash(suspect: Suspect) -> str:
    """Why a finding is suspect."""
    return (
        f"{suspect.finding} has probability {share(suspect.probability)} given the other findings "
        f"(prior {share(suspect.prior)}), which point to {suspect.variable}={suspect.expected}."
    )


def changes(without: Retraction) -> list[str]:
    """How each posterior moves when a suspect is left out."""
    return [
        f"{variable}={state} {share(posterior)} -> {share(posterior_without)}"
        for variable, state, posterior, posterior_without in without.changes
    ]


def bits(test: NextTest, per: float = 1) -> str:
    """A test's information, over a cost if one is given. A bound is marked, and rounded down."""
    log10 = math.log10(test.bits) - math.log10(per) if test.bits else -math.inf
    return power_of_ten(log10) if test.exact else BOUND_MARK + power_of_ten(rounded_down(log10))


def bits_per_cost(test: NextTest) -> str:
    """What tests with costs are ranked by."""
    if test.cost is None:
        return "-"
    return bits(test, test.cost) if test.cost > 0 else "free"


def outcomes(test: NextTest, most: int | None) -> list[str]:
    """The states that could be observed, the likeliest first. Beyond `most`, the rest share one."""
    likeliest = sorted(test.outcomes.items(), key=lambda pair: -pair[1])
    possible = {state: posterior for state, posterior in likeliest if posterior}
    return [f"{state} ({share(posterior)})" for state, posterior in labelled(possible, most)]


def no_test(answer: DiagnosisAnswer) -> str:
    """Why no test is recommended."""
    if "tests" in answer.unfinished:
        return f"{NOT_FINISHED}."
    if not answer.roles.tests:
        return "no test is left to make."
    if all(test.exact for test in answer.tests) and not answer.unranked_tests:
        return "no test would tell anything about the faults."
    return "no test was shown to tell anything about the faults."


def defaults(answer: DiagnosisAnswer) -> str | None:
    """Which defaults were taken, each with the option that replaces it."""
    taken = answer.roles.defaults
    clauses = [_DEFAULTS[pair] for pair in taken.items() if pair in _DEFAULTS]
    if marked := [_MARKED[role] for role, source in taken.items() if source == "marks"]:
        clauses.insert(0, f"the file's marks give the {_joined(marked)}")
    return f"Defaults: {'; '.join(clauses)}." if clauses else None


def outcome(answer: DiagnosisAnswer) -> Iterator[str]:
    """Whatever makes this diagnosis less than was asked for."""
    if answer.status == "impossible_evidence":
        yield impossibility(answer.explanations)
        return
    if answer.unfinished:
        parts = _joined([text for part, text in _PARTS.items() if part in answer.unfinished])
        stop, advice = STOPS[answer.status], " Raise the limit."
        if answer.status == "interrupted":
            advice = ""
        elif answer.status == "time_limit" and answer.query.options.limits.seconds is None:
            stop = "Stopped at the time that each part is allowed by default."
            advice = " A long --time-limit allows more."
        yield f"{stop} Not finished: {parts}.{advice}"
    if len(answer.normal) < len(answer.roles.faults):
        yield "Some normal states are unknown, so those faults are listed in every state."
    if answer.tests and answer.unranked_tests:
        yield (
            f"Only {len(answer.tests):,} of the {counted(len(answer.roles.tests), 'test')} were "
            "ranked; name others with --test."
        )


def _joined(words: list[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]
