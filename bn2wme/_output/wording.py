"""The sentences about an answer that the table, the HTML page and the notes have in common."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._base.quoting import counted
from bn2wme._network.presence import are_present
from bn2wme._output.numbers import (
    interval,
    percentage,
    percentage_interval,
    power_of_ten,
    ratio,
    rounded_up,
)
from bn2wme._search.answer import LOG10_TIE, Answer
from bn2wme._search.diagnosis import Diagnosis
from bn2wme._search.diagnosis.results import Factor, NoisyFactor, Suggestion, Why
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.evidence_bounds import log10_sum_of

if TYPE_CHECKING:
    from numpy.typing import NDArray

CHANGES_HEADING = "Rank 1, then changes from it"
SUPPORT_TITLE = "How each finding weighs rank 1 against rank 2:"

UNFINISHED = {
    "why": "--why was stopped before it was finished; runners-up or findings are missing from it.",
    "suggestions": "--suggest was stopped before it was finished, and ranks only the targets.",
}

_LOG10_LITTLE = -2  # a list with a smaller share of the probability tells a person little
_MOST_CAUSES = 4  # parents of a noisy node that are named beside one factor

_SUMS = {
    "prior": "how likely the targets are before any evidence (summed)",
    "evidence": "how well the targets account for the evidence (summed)",
}
_STOPS = {
    "time_limit": "Stopped at the time limit.",
    "memory_limit": "Stopped at the memory limit.",
    "interrupted": "Interrupted.",
}


def evidence_items(query: EncodedQuery) -> list[str]:
    """Each finding, and each likelihood with its factors."""
    items = [str(finding) for _, finding in query.hard_findings()]
    for variable, finding in query.soft_findings():
        factors = ":".join(f"{factor:g}" for factor in query.options.likelihoods[variable])
        items.append(f"{finding} {factors}")
    return items


def assignments(answer: Answer, index: int, positions: Iterable[int]) -> Iterator[str]:
    """`variable=state` for one explanation, at these positions in `query.explained`."""
    query, row = answer.query, answer.rows[index]
    names, state_names, columns = query.names, query.state_names, query.columns
    return (f"{names[at]}={state_names[at][row[columns[at]]]}" for at in positions)


def shared(answer: Answer) -> NDArray[np.intp]:
    """The positions at which all the explanations agree, in the order in which to list them."""
    return _present_first(answer, answer.shared())


def distinctive(answer: Answer, index: int) -> NDArray[np.intp]:
    """The positions to list in an explanation's own row, in their order."""
    positions = answer.distinctive(index)
    return positions if index else _present_first(answer, positions)


def _present_first(answer: Answer, positions: NDArray[np.intp]) -> NDArray[np.intp]:
    """The few causes that are present would otherwise be lost among hundreds that are absent."""
    variables, states = answer.query.explained[positions], answer.states(0)[positions]
    return positions[np.argsort(~are_present(answer.network, variables, states), kind="stable")]


def shared_title(answer: Answer) -> str:
    """What stands before the states that all the explanations have."""
    titles = {1: "Explanation:", 2: "Both agree on:"}
    return titles.get(len(answer), f"All {len(answer):,} agree on:")


def total_line(answer: Answer) -> str | None:
    """P(evidence), or its bounds, where that says something."""
    query = answer.query
    if answer.log10_evidence is not None:
        value = f"= {power_of_ten(answer.log10_evidence)}"
    elif answer.log10_evidence_bounds is not None:
        value = f"is from {interval(*answer.log10_evidence_bounds)}"
    else:
        return None
    if not answer.network.directed:
        return f"Total weight {value}"
    if len(query.assumptions) or query.options.likelihoods:
        return f"P(evidence) {value}"
    return None


def figures(answer: Answer) -> dict[str, list[str]]:
    """The numbers of each explanation, by heading. A rank that is not proved ends in `?`."""
    ranks = range(1, len(answer) + 1)
    found = {"Rank": [f"{rank}{'?' * (rank > answer.proved)}" for rank in ranks]}
    if answer.costs is not None:
        found["Cost"] = [f"{cost:.12g}" for cost in answer.costs.tolist()]
    if answer.log10_posteriors is None:
        found["Joint"] = list(map(power_of_ten, answer.log10_joints.tolist()))
        if (bounds := answer.log10_posterior_bounds) is not None:
            found["Posterior"] = [percentage_interval(*pair) for pair in bounds.tolist()]
    else:
        found["Posterior"] = list(map(percentage, answer.log10_posteriors.tolist()))
    if answer.log10_posteriors is not None and answer.costs is None:
        cumulative = np.logaddexp.accumulate(answer.log10_posteriors * math.log(10)) / math.log(10)
        found["Cumulative"] = list(map(percentage, cumulative.tolist()))
    gaps = (answer.log10_joints[0] - answer.log10_joints[1:]).tolist()
    found["Less likely"] = ["best", *("tie" if gap <= LOG10_TIE else ratio(gap) for gap in gaps)]
    return found


def outcome(answer: Answer) -> Iterator[str]:
    """Whatever makes this answer less than was asked for."""
    options = answer.query.options
    if answer.status == "impossible_evidence":
        yield impossibility(answer)
        return
    if answer.status != "complete":
        yield " ".join([_STOPS[answer.status], *_progress(answer)])
    elif not answer.last_rank:
        yield "No explanation reaches the threshold. Lower it, or use -k in its place."
    if answer.log10_evidence is not None or options.posterior is False:
        return
    if options.needs_total:
        yield (
            "A posterior threshold or a mass needs P(evidence), which was not reached. "
            "Use --joint-threshold or -k, which do not need it."
        )
    elif answer.last_rank:
        advice = "--posterior insists on it" if answer.status == "complete" else "raise the limit"
        advice = "" if answer.status == "interrupted" else f"; {advice}"
        bounded = "" if answer.log10_evidence_bounds is None else " Their bounds are guaranteed."
        yield f"The posteriors are unknown, because P(evidence) was out of reach{advice}.{bounded}"


def impossibility(answer: Answer) -> str:
    """Which findings make the evidence impossible."""
    conflict = answer.conflict
    if conflict is None:
        return "The evidence is impossible. A limit stopped the search for the findings to blame."
    if not conflict:
        return "The network itself is impossible: its tables give every instantiation weight 0."
    stated = {finding for _, finding in answer.query.hard_findings()}
    aside = "" if stated.issuperset(conflict) else " A likelihood of 0 rules its state out."
    if len(conflict) == 1:
        return f"The evidence is impossible: {conflict[0]} has probability 0.{aside}"
    names = f"{', '.join(map(str, conflict[:-1]))} and {conflict[-1]}"
    return f"The evidence is impossible: {names} cannot hold together.{aside} Check each of them."


def _progress(answer: Answer) -> Iterator[str]:
    count, proved = answer.last_rank, answer.proved
    if not count:
        yield "No explanation was found yet."
    elif not proved:
        yield "No rank is proved: better explanations may exist."
    else:
        ranks = "Rank 1 is" if proved == 1 else f"Ranks 1 to {proved:,} are"
        yield f"{ranks} proved{'' if proved >= count else '; the others may yet be beaten'}."
    if count and answer.on_front is not None:
        yield front_progress(answer.on_front.tolist())
    if answer.log10_bound is not None:
        missing = "Nothing" if answer.query.options.costs is None else "No point of the front"
        bound = (
            f"{missing} left out has a joint above {power_of_ten(rounded_up(answer.log10_bound))}"
        )
        if answer.log10_evidence is not None:
            log10_posterior = rounded_up(min(answer.log10_bound - answer.log10_evidence, 0))
            bound += f" (posterior {percentage(log10_posterior)})"
        yield f"{bound}."


def front_progress(on_front: list[bool]) -> str:
    """Which points of an unfinished Pareto front are proved to belong to it."""
    if all(on_front):
        return "Every point listed is on the Pareto front, which may have more."
    if not any(on_front):
        return "No point listed is proved to be on the Pareto front."
    spans = []
    for sure, pairs in itertools.groupby(enumerate(on_front, 1), lambda pair: pair[1]):
        first, *rest = (rank for rank, _ in pairs)
        spans += [f"{first} to {rest[-1]}" if rest else f"{first}"] * sure
    ranks = "rank" if sum(on_front) == 1 else "ranks"
    return f"Proved to be on the Pareto front: {ranks} {', '.join(spans)}."


def remarks(answer: Answer, diagnosis: Diagnosis) -> Iterator[str]:
    """What a reader should know about the list."""
    if answer.costs is not None and answer.on_front is None:
        yield "This is the Pareto front: no other explanation is both as likely and cheaper."
    if diagnosis.tied:
        advice = _lengthening(answer, tied=True)
        yield f"Rank {len(answer):,} ties with others that are not shown; {advice} to see them."
    if _holds_little(answer):
        subject = "This holds" if len(answer) == 1 else "These hold"
        yield f"{subject} under 1% of the probability; --target asks about fewer variables."
    yield from outcome(answer)
    yield from (UNFINISHED[part] for part in diagnosis.unfinished)


def _holds_little(answer: Answer) -> bool:
    """Whether these are full explanations that are known to be improbable, even together."""
    query, bounds = answer.query, answer.log10_evidence_bounds
    log10_least = answer.log10_evidence if bounds is None else bounds[0]
    if query.options.targets is not None or len(query.explained) < 2 or log10_least is None:
        return False
    return -math.inf < log10_sum_of(answer.log10_joints) - log10_least < _LOG10_LITTLE


def no_runner_up(answer: Answer, diagnosis: Diagnosis) -> str:
    """Why a single explanation is all there is, and what to do if anything can be done."""
    if diagnosis.has_runner_up is False:
        return "no other explanation is possible"
    if answer.status != "complete":
        return "the search stopped before it found another"
    advice = _lengthening(answer, tied=False)
    if answer.costs is not None:
        return f"{advice} to see if the front has more" if advice else "the front has no other"
    return f"{advice} to {'see' if diagnosis.has_runner_up else 'look for'} another"


def _lengthening(answer: Answer, *, tied: bool) -> str:
    """What to do to each option that ends the list here. A threshold never parts equals."""
    options, steps = answer.query.options, []
    if len(answer) == options.k:
        steps.append("raise -k")
    if answer.log10_posteriors is not None and options.log10_mass < math.inf:
        log10_mass = np.logaddexp.reduce(answer.log10_posteriors * math.log(10)) / math.log(10)
        steps += ["raise --mass"] * bool(log10_mass >= options.log10_mass - 2 * LOG10_TIE)
    if not tied and max(options.log10_threshold, options.log10_joint_threshold) > -math.inf:
        steps.append("perhaps lower the threshold" if steps else "lower the threshold")
    return " and ".join(steps)


def cut_line(answer: Answer, shown: int) -> str:
    """Said when there are too many explanations to read."""
    return f"These are the first {shown:,} of {counted(len(answer), 'explanation')}."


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


def suggestions_title(answer: Answer, diagnosis: Diagnosis) -> str:
    """What stands above the suggestions, or in their place."""
    if len(answer) < 2:
        return f"One explanation leaves nothing to tell apart; {no_runner_up(answer, diagnosis)}."
    if not diagnosis.suggestions:
        return "No observation would tell these explanations apart."
    return "Observe next (the percentages assume that one of the listed explanations holds):"


def bits(suggestion: Suggestion) -> str:
    """The expected gain."""
    return f"{power_of_ten(math.log10(suggestion.bits))} bits"


def chances(suggestion: Suggestion) -> list[str]:
    """The states that could be observed, likeliest first."""
    likeliest = sorted(suggestion.chances.items(), key=lambda pair: -pair[1])
    return [f"{state} ({percentage(math.log10(p))})" for state, p in likeliest if p]
