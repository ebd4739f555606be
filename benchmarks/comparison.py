"""Timing one query in bn2wme and in its peers, and checking their answers against each other."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import click

import bn2wme
from benchmarks.cases import Case
from benchmarks.harness import milliseconds, timed
from benchmarks.peers import SECONDS, Outcome, Peer, ask

_TOLERANCE = 1e-5  # toulbar2 rounds each cost to seven decimals


@dataclass(frozen=True)
class Comparison:
    """Everyone's time on a case. `wrong` names the peers that gave a less probable answer."""

    name: str
    ours: Outcome
    peers: dict[str, Outcome]
    wrong: list[str]

    def cells(self) -> list[str]:
        """Times in milliseconds, or what went wrong."""
        return [
            "wrong" if name in self.wrong else outcome.failure or milliseconds(outcome.seconds)
            for name, outcome in {"": self.ours, **self.peers}.items()
        ]


def compare(case: Case, peers: Sequence[Peer]) -> Comparison:
    """Time our top k, encoding included, and each peer's best one."""

    def explain() -> bn2wme.Result:
        explainer = bn2wme.Explainer(case.network)
        return explainer.explain(case.evidence, k=case.k, posterior=False, time_limit=SECONDS)

    seconds, result = timed(explain)
    proved = result.status == "complete"
    best = case.log10_joint({str(v): str(s) for v, s in result[0].assignment.items()})
    outcomes = {peer.__name__: ask(peer, case) for peer in peers}
    scores = {n: case.log10_joint(o.assignment) for n, o in outcomes.items() if o.assignment}
    if abs(best - result[0].log10_joint) > 1e-8:
        raise click.ClickException(f"{case.name}: our answer re-scores differently")
    if proved and max(scores.values(), default=best) > best + 1e-8:
        raise click.ClickException(f"{case.name}: a peer beats our proved answer: {scores}")
    wrong = [name for name, score in scores.items() if score < best - _TOLERANCE]
    return Comparison(
        case.name, Outcome(seconds) if proved else Outcome(failure="time-out"), outcomes, wrong
    )


def where_slower(comparisons: Sequence[Comparison], peer: str) -> str:
    """A sentence that names the cases on which a peer was faster."""
    names = [c.name for c in comparisons if c.peers[peer].seconds < c.ours.seconds]
    return f"{peer} is faster on {len(names) or 'none'}{': ' if names else ''}{', '.join(names)}."
