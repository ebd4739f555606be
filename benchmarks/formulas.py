"""Weighted formulas, against RC2 and clasp.

One thread, solving time only. A ratio is the geometric mean of (ours + 1 ms) / (peer + 1 ms), so
below 1 bn2wme is faster. The peers minimise costs rounded to 1e-7 of a log10 weight. RC2Stratified
runs with `adapt`, `exhaust` and `minz`. In the threshold family every model of weight 0.5^n or more
is delivered through `wme_engine.stream`, while clasp, under a weight constraint, only counts them.

The ablation runs each setting on the same formulas under a time limit. Its figures are geometric
means in milliseconds, in which a run that was stopped counts as the limit.
"""

from __future__ import annotations

import copy
import math
import statistics
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

import wme_engine
from benchmarks.families import Instance, instances
from benchmarks.harness import corpus_option, markdown, milliseconds, ratio, timed
from benchmarks.sat_peers import clasp_best, clasp_count, rc2_best

_THRESHOLD_FAMILY = "rnd3sat-1.5"
_PEERS: dict[str, tuple[str, Callable[[Instance], tuple[float, float]]]] = {
    "bayes-basic": ("RC2", rc2_best),
    "bayes-or": ("RC2", rc2_best),
    "uf200-860": ("clasp", clasp_best),
    _THRESHOLD_FAMILY: ("clasp", lambda x: clasp_count(x, log10_threshold=x.log10_threshold)),
}
_SWITCHES = ("weight_pruning", "relevant_priority", "residual_backtracking")


def _answer(family: str, instance: Instance, **options: Any) -> float | None:
    """The best log10 weight, or the number of models above the threshold; None if stopped."""
    formula = copy.copy(instance.formula)  # without the engine's copy, so that making it is timed
    if family != _THRESHOLD_FAMILY:
        result = wme_engine.solve(formula, 1, **options)
        return float(result.log10_weights[0]) if result.status == "complete" else None
    count = 0
    for chunk in wme_engine.stream(formula, log10_threshold=instance.log10_threshold, **options):
        count += len(chunk)
    return count if chunk.status == "complete" else None


def _agree(family: str, instance: Instance, ours: float | None, theirs: float) -> None:
    """Rounded costs can move a few models across a threshold."""
    share = 1e-4 if family == _THRESHOLD_FAMILY else 0
    if ours is None or not math.isclose(ours, theirs, rel_tol=share, abs_tol=1e-5):
        raise click.ClickException(f"{instance.name}: the answers {ours} and {theirs} differ")


def _compare(corpus: Path | None, most: int | None) -> None:
    rows, summary = [], []
    for family, (peer, run_peer) in _PEERS.items():
        pairs = []
        for instance in instances(family, corpus, most):
            ours, answer = timed(partial(_answer, family, instance), 3, 0.5)
            runs = [run_peer(instance)]
            while len(runs) < 3 and sum(seconds for seconds, _ in runs) < 0.5:
                runs.append(run_peer(instance))
            theirs, expected = min(runs)
            _agree(family, instance, answer, expected)
            pairs.append((ours, theirs))
            rows.append([family, instance.name, milliseconds(ours), peer, milliseconds(theirs)])
        query = "threshold" if family == _THRESHOLD_FAMILY else "top-1"
        slower = f"{sum(ours > theirs for ours, theirs in pairs)} of {len(pairs)}"
        summary.append([family, query, peer, f"{ratio(pairs):.2f}", slower])
    click.echo(markdown(["family", "query", "peer", "ratio", "peer is faster on"], summary))
    click.echo(markdown(["family", "formula", "bn2wme ms", "peer", "peer ms"], rows))


def _ablate(corpus: Path | None, most: int, seconds: float) -> None:
    settings: dict[str, dict[str, Any]] = {"auto": {}}
    for strategy in ("ncb", "cb"):
        settings[strategy] = {"strategy": strategy}
        for switch in _SWITCHES:
            name = f"{strategy} --no-{switch.replace('_', '-')}"
            settings[name] = {"strategy": strategy, switch: False}
    rows = [[f"`{name}`"] for name in settings]
    for family in _PEERS:
        chosen = [(each, _answer(family, each)) for each in instances(family, corpus, most)]
        for row, options in zip(rows, settings.values(), strict=True):
            times, stopped = [], 0
            for instance, expected in chosen:
                run = partial(_answer, family, instance, time_limit=seconds, **options)
                taken, answer = timed(run, 3, 0.05)
                if answer is not None:
                    _agree(family, instance, expected, answer)
                times.append(seconds if answer is None else taken)
                stopped += answer is None
            remark = f" ({stopped} of {len(chosen)} stopped)" if stopped else ""
            row.append(milliseconds(statistics.geometric_mean(times)) + remark)
    click.echo(markdown([f"setting, limit {seconds:g} s", *_PEERS], rows))


@click.command(help=__doc__)
@corpus_option
@click.option("--ablation", is_flag=True, help="Compare cb, ncb and the switches instead.")
@click.option("--most", type=int, help="Formulas from each family. Default: all; 3 in an ablation.")
@click.option("--seconds", default=1.0, help="The time limit of each run in an ablation.")
def main(corpus: Path | None, ablation: bool, most: int | None, seconds: float) -> None:
    if ablation:
        _ablate(corpus, most or 3, seconds)
    else:
        _compare(corpus, most)


if __name__ == "__main__":
    main()
