"""The words for the reasons behind a ranking, and for what to observe next."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from bn2wme._output.numbers import percentage, power_of_ten, ratio
from bn2wme._output.wording import no_runner_up
from bn2wme._search.answer import LOG10_TIE, Answer
from bn2wme._search.commentary import Commentary
from bn2wme._search.follow_ups.results import Factor, NoisyFactor, Reasons, Suggestion

NO_REASONS = "There is no runner-up to compare with."

_MOST_CAUSES = 4  # parents of a noisy node that are named beside one factor

_DEFAULT_TESTS: dict[str | None, str] = {
    "marks": "those that the file marks",
    "leaves": "the unobserved leaves",
    "all": "the variables that are no targets",
}
_SUMS = {
    "prior": "how likely the targets are before any evidence (summed)",
    "evidence": "how well the targets account for the evidence (summed)",
}


class RatioList(NamedTuple):
    """The log10 ratio and text of each factor of a runner-up or, without a rank, each finding."""

    rank: int | None
    title: str
    rows: list[tuple[float, str]]


class AdviceList(NamedTuple):
    """The gain, the name and the possible states of each variable that is worth observing."""

    title: str
    rows: list[tuple[str, str, list[str]]]
    footnote: str = ""


def ratio_lists_of(answer: Answer, why: Reasons) -> Iterator[RatioList]:
    """The reasons for those ranks that the answer holds."""
    return ratio_lists(why, answer.log10_joints.tolist(), answer.network.directed)


def ratio_lists(why: Reasons, log10_joints: Sequence[float], directed: bool) -> Iterator[RatioList]:
    """A list for each runner-up, in which `->` leads from the best to it, and one of the findings.

    Without the joints, how much less likely a runner-up is comes from its factors.
    """
    for rank, factors in why.factors.items():
        if not log10_joints:
            gap = math.fsum(factor.log10_ratio for factor in factors)
        elif rank <= len(log10_joints):
            gap = log10_joints[0] - log10_joints[rank - 1]
        else:
            break
        title = f"Why rank {rank:,} is {ratio(gap)} less likely than rank 1:"
        rows = [(factor.log10_ratio, _factor_text(factor, directed)) for factor in factors]
        yield RatioList(
            rank, title if gap > LOG10_TIE else f"Rank {rank:,} ties with rank 1.", rows
        )
    if why.log10_support:
        yield RatioList(None, "How each finding weighs rank 1 against rank 2:", _support_rows(why))


def advice_list(answer: Answer, commentary: Commentary) -> AdviceList | None:
    """What to observe next, if that was asked. Default tests come before all other variables."""
    if (advice := commentary.advice) is None or not len(answer):
        return None
    if len(answer) < 2:
        reason = no_runner_up(answer, commentary)
        return AdviceList(f"One explanation leaves nothing to tell apart; {reason}.", [])
    if not advice.suggestions:
        if "suggestions" in commentary.unfinished:
            return AdviceList("No test was ranked before the stop.", [])
        subject = "None of these tests" if advice.tests_source == "given" else "No observation"
        return AdviceList(f"{subject} would tell these explanations apart.", [])
    listed, footnote = advice.among_default_tests or advice.suggestions, ""
    if advice.among_default_tests:
        footnote = f"The tests are {_DEFAULT_TESTS[advice.tests_source]}; --test names others."
        if others := [each for each in advice.suggestions if each not in listed]:
            named = ", ".join(f"{each.variable} ({_bits(each)})" for each in others)
            footnote += f" If they can be observed directly: {named}."
    title = "Observe next (the percentages assume that one of the listed explanations holds):"
    return AdviceList(title, [(_bits(s), str(s.variable), _chances(s)) for s in listed], footnote)


def _factor_text(factor: Factor, directed: bool) -> str:
    if factor.kind in _SUMS:
        return _SUMS[factor.kind]
    if isinstance(factor, NoisyFactor):
        return _noisy_factor_text(factor)
    states = [_change(factor, name) for name in factor.best]
    if factor.kind == "table" and directed:
        given = f" | {', '.join(states[:-1])}" if len(states) > 1 else ""
        name = f"P({states[-1]}{given})"
    else:
        name = f"{factor.kind}({', '.join(states)})"
    return f"{name}: {_entries(factor)}"


def _noisy_factor_text(factor: NoisyFactor) -> str:
    """Only the parents that change or act are named, the changes first and then the strongest."""
    *parents, child = factor.best
    changed = {name for name in parents if factor.best[name] != factor.other[name]}
    sides = (factor.best, factor.best_causes), (factor.other, factor.other_causes)
    causes = sorted(
        dict.fromkeys(cause for _, its in sides for cause in its),
        key=lambda cause: (cause.variable not in changed, -cause.strength),
    )
    acting = {cause.variable: None for cause in causes}
    named = sorted(
        acting | dict.fromkeys(name for name in parents if name in changed),
        key=lambda name: name not in changed,
    )[:_MOST_CAUSES]
    given = [_change(factor, name) for name in named] + ["..."] * (len(named) < factor.parents)
    condition = f" | {', '.join(given)}" if given else ""
    parts = [f"P({_change(factor, child)}{condition}): {_entries(factor)}"]
    for cause in causes:
        if cause.variable in named:
            happens = any(cause in its and states[child] == cause.effect for states, its in sides)
            parts.append(
                f"{cause.variable}={cause.state} {'causes' if happens else 'would cause'} "
                f"{child}={cause.effect} with strength {cause.strength:.6g}"
            )
    return "; ".join(parts)


def _change(factor: Factor, name: Hashable) -> str:
    best, other = factor.best[name], factor.other[name]
    return f"{name}={best}" + ("" if other == best else f"->{other}")


def _entries(factor: Factor) -> str:
    return f"{power_of_ten(factor.log10_best)} -> {power_of_ten(factor.log10_other)}"


def _support_rows(why: Reasons) -> list[tuple[float, str]]:
    """Which way each finding points, and how strongly. Those that point neither way share a row."""
    rows = [
        (abs(log10), f"{finding} favours rank {1 if log10 > 0 else 2}")
        for finding, log10 in why.log10_support.items()
        if log10
    ]
    neutral = [finding for finding, log10 in why.log10_support.items() if not log10]
    if len(neutral) > 1:
        rows.append((0.0, f"{len(neutral):,} {'other ' * bool(rows)}findings favour neither"))
    elif neutral:
        rows.append((0.0, f"{neutral[0]} favours neither"))
    return rows


def _bits(suggestion: Suggestion) -> str:
    return f"{power_of_ten(math.log10(suggestion.bits))} bits"


def _chances(suggestion: Suggestion) -> list[str]:
    """The states that could be observed, likeliest first."""
    likeliest = sorted(suggestion.chances.items(), key=lambda pair: -pair[1])
    return [f"{state} ({percentage(math.log10(p))})" for state, p in likeliest if p]
