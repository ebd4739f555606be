"""Search by dynamic components: deterministic grids, and model counts against Ganak.

The `decompose` strategy splits a problem into independent components as it assigns variables. It
runs here on grid networks as in Sang, Beame and Kautz (2007), with the last node observed in a
sampled state. Their times include encoding, and their optima are checked against the default
strategy.

Counts are of random 3-SAT formulas and of diagnosis circuits, on one thread, solving time only. The
ratio is the geometric mean of (ours + 1 ms) / (Ganak + 1 ms), so below 1 bn2wme is faster.
"""

from __future__ import annotations

import copy
import math
from functools import partial
from pathlib import Path

import click
import numpy as np

import bn2wme
import wme_engine
from benchmarks.families import Instance, chance_grid, diagnosis, instances, random_3sat
from benchmarks.harness import corpus_option, markdown, milliseconds, print_headlines, ratio, timed
from benchmarks.networks import grid, sample
from benchmarks.sat_peers import ganak_count


def _prove_grids(side: int, count: int) -> None:
    rows, slowest = [], 0.0
    for seed in range(count):
        network = grid(side, side, 0.9, seed)
        state = sample(network, 1, np.random.default_rng(seed))[0, -1]
        evidence = {network.variables[-1]: network.states[-1][state]}
        explain = partial(bn2wme.explain, network, evidence, posterior=False)
        one, best = timed(partial(explain, strategy="decompose"))
        hundred, _ = timed(partial(explain, k=100, strategy="decompose"))
        auto, expected = timed(explain)
        if best.status != "complete" or not math.isclose(
            best[0].log10_joint, expected[0].log10_joint, abs_tol=1e-9
        ):
            raise click.ClickException(f"the strategies disagree on grid {seed}")
        slowest = max(slowest, one)
        rows.append([seed, *map(milliseconds, (one, hundred, auto))])
    click.echo(markdown(["grid", "`decompose` ms", "top-100 ms", "`auto` ms"], rows))
    click.echo(
        f"The slowest {side}x{side} grid with 90% deterministic nodes is proved in "
        f"{milliseconds(slowest)} ms.\n"
    )


def _count(instance: Instance) -> int:
    return int(wme_engine.count(copy.copy(instance.formula), "count").value)


def _compare_counts(chosen: list[Instance]) -> None:
    rows, pairs = [], []
    for instance in chosen:
        variables = instance.formula.variables
        ours, count = timed(partial(_count, instance), 3, 0.5)
        theirs, expected = ganak_count(variables, instance.clauses, variables)
        if count != expected:
            raise click.ClickException(
                f"{instance.name}: {count} models, but Ganak finds {expected}"
            )
        pairs.append((ours, theirs))
        shown = f"{count:,}" if count < 10**15 else f"{count:.3e}"
        rows.append([instance.name, shown, milliseconds(ours), milliseconds(theirs)])
    print_headlines(
        (f"Counting the models of {len(pairs)} formulas", "Ganak", f"{ratio(pairs):.2f}")
    )
    click.echo(markdown(["formula", "models", "bn2wme ms", "Ganak ms"], rows))
    click.echo(
        f"Time against Ganak: {ratio(pairs):.2f}. Ganak is faster on "
        f"{sum(ours > theirs for ours, theirs in pairs)} of {len(pairs)}."
    )


@click.command(help=__doc__)
@corpus_option
@click.option("--side", default=30, help="Nodes along a side of the grids.")
@click.option("--grids", default=8, help="How many grids.")
def main(corpus: Path | None, side: int, grids: int) -> None:
    _prove_grids(side, grids)
    chosen = instances("rnd3sat-1.5", corpus)
    if corpus is None:
        chosen += [random_3sat(*size, 0) for size in ((50, 75), (60, 180), (80, 320))]
        chosen += [diagnosis(50, 20, 0), diagnosis(70, 50, 0), chance_grid(90, 14, 0)]
    _compare_counts(chosen)


if __name__ == "__main__":
    main()
