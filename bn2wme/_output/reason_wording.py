"""The words for the reasons behind a ranking, and for what to observe next."""

from __future__ import annotations

import math
from collections.abc import Hashable

from bn2wme._output.numbers import percentage, power_of_ten, ratio
from bn2wme._output.wording import no_runner_up
from bn2wme._search.answer import LOG10_TIE, Answer
from bn2wme._search.diagnosis import Commentary
from bn2wme._search.diagnosis.results import Factor, NoisyFactor, Suggestion, Why

SUPPORT_TITLE = "How each finding weighs rank 1 against rank 2:"

_MOST_CAUSES = 4  # parents of a noisy node that are named beside one factor

_SUMS = {
    "prior": "how likely the targets are before any evidence (summed)",
    "evidence": "how well the targets account for the evidence (summed)",
}


def factor_rows(answer: Answer, why: Why, rank: int) -> list[tuple[float, str]]:
    """Each factor's ratio and text, in which `->` leads from the best explanation to this one."""
    directed = answer.network.directed
    return [(factor.log10_ratio, _factor_text(factor, directed)) for factor in why.factors[rank]]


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


def runner_up_line(answer: Answer, rank: int) -> str:
    """The title above a runner-up's factors."""
    gap = answer.log10_joints[0] - answer.log10_joints[rank - 1]
    if gap <= LOG10_TIE:
        return f"Rank {rank:,} ties with rank 1."
    return f"Why rank {rank:,} is {ratio(gap)} less likely than rank 1:"


def support_rows(why: Why) -> list[tuple[float, str]]:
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


def suggestions_title(answer: Answer, commentary: Commentary) -> str:
    """What stands above the suggestions, or in their place."""
    if len(answer) < 2:
        return f"One explanation leaves nothing to tell apart; {no_runner_up(answer, commentary)}."
    if not commentary.suggestions:
        return "No observation would tell these explanations apart."
    return "Observe next (the percentages assume that one of the listed explanations holds):"


def bits(suggestion: Suggestion) -> str:
    """The expected gain."""
    return f"{power_of_ten(math.log10(suggestion.bits))} bits"


def chances(suggestion: Suggestion) -> list[str]:
    """The states that could be observed, likeliest first."""
    likeliest = sorted(suggestion.chances.items(), key=lambda pair: -pair[1])
    return [f"{state} ({percentage(math.log10(p))})" for state, p in likeliest if p]
