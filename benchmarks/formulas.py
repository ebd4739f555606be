"""Weighted formulas, against RC2 and clasp.

The four families are those of Spallitta and Vardi (2026), or generated likenesses without a corpus.
On three of them the query is the best model. On rnd3sat-1.5 it is every model of weight 0.5^n or
more, for n variables: we deliver these through `wme_engine.stream`, while clasp, under a weight
constraint, only counts them.

Only solving is timed, on one thread. The peers minimise costs rounded to 1e-7 of a log10 weight.
RC2Stratified runs with `adapt`, `exhaust` and `minz`. A ratio is the geometric mean of
(ours + 1 ms) / (peer + 1 ms), so below 1 bn2wme is faster.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

import wme_engine
from benchmarks.families import Instance, instances
from benchmarks.harness import corpus_option, markdown, milliseconds, print_headlines, ratio, timed
from benchmarks.sat_peers import clasp_best, clasp_count, rc2_best

_THRESHOLD_FAMILY = "rnd3sat-1.5"
PEERS: dict[str, tuple[str, Callable[[Instance], tuple[float, float]]]] = {
    "bayes-basic": ("RC2", rc2_best),
    "bayes-or": ("RC2", rc2_best),
    "uf200-860": ("clasp", clasp_best),
    _THRESHOLD_FAMILY: ("clasp", lambda x: clasp_count(x, log10_threshold=x.log10_threshold)),
}


def our_answer(family: str, instance: Instance, **options: Any) -> float | None:
    """The best log10 weight, or the number of models above the threshold; None if stopped."""
    formula = copy.copy(instance.formula)  # without the engine's copy, so that making it is timed
    if family != _THRESHOLD_FAMILY:
        result = wme_engine.solve(formula, 1, **options)
        return float(result.log10_weights[0]) if result.status == "complete" else None
    count = 0
    for chunk in wme_engine.stream(formula, log10_threshold=instance.log10_threshold, **options):
        count += len(chunk)
    return count if chunk.status == "complete" else None


def check_agreement(family: str, instance: Instance, ours: float | None, theirs: float) -> None:
    """Rounded costs can move a few models across a threshold."""
    share = 1e-4 if family == _THRESHOLD_FAMILY else 0
    if ours is None or not math.isclose(ours, theirs, rel_tol=share, abs_tol=1e-5):
        raise click.ClickException(f"{instance.name}: the answers {ours} and {theirs} differ")


@click.command()
@corpus_option
@click.option("--most", type=int, help="Formulas from each family. Default: all.")
def main(corpus: Path | None, most: int | None) -> None:
    """Compare with a peer on each family."""
    rows, summary, headlines = [], [], []
    for family, (peer, run_peer) in PEERS.items():
        pairs = []
        for instance in instances(family, corpus, most):
            ours, answer = timed(partial(our_answer, family, instance), 3, 0.5)
            runs = [run_peer(instance)]
            while len(runs) < 3 and sum(seconds for seconds, _ in runs) < 0.5:
                runs.append(run_peer(instance))
            theirs, expected = min(runs)
            check_agreement(family, instance, answer, expected)
            pairs.append((ours, theirs))
            rows.append([family, instance.name, milliseconds(ours), peer, milliseconds(theirs)])
        query = "threshold" if family == _THRESHOLD_FAMILY else "top-1"
        slower = f"{sum(ours > theirs for ours, theirs in pairs)} of {len(pairs)}"
        summary.append([family, query, peer, f"{ratio(pairs):.2f}", slower])
        task = "The models above a threshold" if family == _THRESHOLD_FAMILY else "The best model"
        headlines.append((f"{task}, on {family} formulas", peer, f"{ratio(pairs):.2f}"))
    print_headlines(*headlines)
    click.echo(markdown(["family", "query", "peer", "ratio", "peer is faster on"], summary))
    click.echo(markdown(["family", "formula", "bn2wme ms", "peer", "peer ms"], rows))


if __name__ == "__main__":
    main()
