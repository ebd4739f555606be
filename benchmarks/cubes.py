"""Covering models with cubes, against enumeration by clasp and counting by Ganak.

A cube is a partial assignment that stands for all its completions. The formulas are random 3-SAT
with 1.5 clauses for each variable. Our time includes keeping every cube. clasp enumerates total
models, passes none to Python, and stops at `--clasp-models`, so rates are compared. Ganak only
counts; its time includes its preprocessing.

The second table compares the entailment tests. Each row is a total over five random circuits,
projected onto three quarters of their inputs. All counts are checked against Ganak.

A mean ratio of times is the geometric mean of (ours + 1 ms) / (theirs + 1 ms).
"""

from __future__ import annotations

import random
import statistics
from functools import partial

import click

import wme_engine
from benchmarks.families import Clauses, random_3sat, random_literals
from benchmarks.harness import markdown, milliseconds, print_headlines, ratio, timed
from benchmarks.sat_peers import clasp_count, ganak_count
from wme_engine.formulas import ENTAILMENTS


def _circuit(seed: int, inputs: int) -> Clauses:
    """AND gates in both polarities, the last of which meet in a few clauses."""
    rng, clauses, last = random.Random(seed), [], 4 * inputs
    for gate in range(inputs + 1, last + 1):
        a, b = random_literals(rng, gate - 1, 2)
        clauses += [[gate, -a, -b], [-gate, a], [-gate, b]]
    for _ in range(inputs // 4):
        clauses.append([rng.choice((v, v, -v)) for v in rng.sample(range(inputs + 1, last + 1), 5)])
    return clauses


def _agree(peer: str, theirs: int, ours: int) -> None:
    if theirs != ours:
        raise click.ClickException(f"{peer} finds {theirs} models, but the cubes cover {ours}")


def _compare_peers(sizes: range, most: int) -> None:
    rows, speedups, against_ganak = [], [], []
    for variables in sizes:
        instance = random_3sat(variables, round(1.5 * variables), seed=variables)
        clauses = instance.clauses
        formula = wme_engine.Formula(clauses, variables=variables)
        ours, cover = timed(partial(wme_engine.cubes, formula))
        clasp, enumerated = clasp_count(instance, most=most)
        ganak, counted = min(ganak_count(variables, clauses, variables) for _ in range(3))
        _agree("clasp", enumerated, min(most, cover.models))
        _agree("Ganak", counted, cover.models)
        rates = cover.models / ours, enumerated / clasp
        speedups.append(rates[0] / rates[1])
        against_ganak.append((ours, ganak))
        rows.append(
            [variables, f"{cover.models:,}", f"{cover.count:,}", milliseconds(ours)]
            + [f"{rate / 1e6:,.1f}" for rate in rates]
            + [milliseconds(ganak)]
        )
    header = ["variables", "models", "cubes", "ms", "M models/s", "clasp M models/s", "Ganak ms"]
    task, speedup = "Covering random 3-SAT with cubes", statistics.geometric_mean(speedups)
    print_headlines(
        (task, "clasp, enumerating models", f"{speedup:.0f} times as many models a second"),
        (task, "Ganak, only counting", f"{ratio(against_ganak):.2f}"),
    )
    click.echo(markdown(header, rows))
    click.echo(
        f"Rate against clasp: {speedup:.0f} times "
        f"(least {min(speedups):.0f}). Time against Ganak: {ratio(against_ganak):.2f}.\n"
    )


def _compare_tests(inputs: int) -> None:
    """Circuits projected onto three quarters of their inputs."""
    shown, circuits = 3 * inputs // 4, [_circuit(seed, inputs) for seed in range(5)]
    counts = [ganak_count(4 * inputs, clauses, shown)[1] for clauses in circuits]
    rows = []
    for entailment in ENTAILMENTS:
        total_seconds, total_cubes = 0.0, 0
        for clauses, count in zip(circuits, counts, strict=True):
            formula = wme_engine.Formula(clauses, show=range(1, shown + 1))
            seconds, cover = timed(partial(wme_engine.cubes, formula, entailment=entailment), 2)
            _agree("Ganak", count, cover.models)
            total_seconds += seconds
            total_cubes += cover.count
        rows.append(
            [entailment, f"{sum(counts):,}", f"{total_cubes:,}", milliseconds(total_seconds)]
        )
    click.echo(markdown(["entailment test", "models", "cubes", "ms"], rows))


@click.command(help=__doc__)
@click.option("--largest", default=40, help="Variables in the largest random 3-SAT formula.")
@click.option("--clasp-models", default=2_000_000, help="Where clasp stops; its rate is compared.")
@click.option("--inputs", default=16, help="Inputs of the circuits for the entailment tests.")
def main(largest: int, clasp_models: int, inputs: int) -> None:
    _compare_peers(range(25, largest + 1, 3), clasp_models)
    _compare_tests(inputs)


if __name__ == "__main__":
    main()
