"""Explanations over target variables (marginal MAP), against pgmpy.

We find the top 10 over four random targets, with posteriors and from a loaded `Network`. pgmpy
finds the best one by `VariableElimination.map_query` on a built model, and its answer must be as
probable as our best. Half of the leaves are observed. A second table times our top 10 over 20
random targets.

A mean ratio of times is the geometric mean of (ours + 1 ms) / (theirs + 1 ms).
"""

from __future__ import annotations

import math
from functools import partial
from pathlib import Path

import click
import numpy as np

import bn2wme
from benchmarks.cases import Case, real_cases
from benchmarks.harness import corpus_option, markdown, milliseconds, print_headlines, ratio, timed
from benchmarks.peers import Solve, ask

_MANY_TARGETS = ("hepar2", "win95pts", "andes")


def _targets(case: Case, count: int) -> list[str]:
    free = [str(name) for name in case.network.variables if name not in case.evidence]
    return [free[at] for at in np.random.default_rng(0).permutation(len(free))[:count]]


def _ours(case: Case, count: int) -> tuple[float, bn2wme.Result]:
    query = partial(bn2wme.explain, case.network, case.evidence, 10, targets=_targets(case, count))
    seconds, result = timed(query)
    if result.status != "complete":
        raise click.ClickException(f"{case.name} ended with {result.status}")
    return seconds, result


def _pgmpy(case: Case) -> Solve:
    from pgmpy.inference import VariableElimination

    inference, targets = VariableElimination(case.network.to_pgmpy()), _targets(case, 4)
    return lambda: inference.map_query(targets, case.evidence, show_progress=False).items()


@click.command()
@corpus_option
@click.option("--only", default="", help="Networks whose name contains this.")
def main(corpus: Path | None, only: str) -> None:
    """Marginal MAP beside pgmpy."""
    import pgmpy.inference  # noqa: F401 - once, instead of in every child process

    rows, many, finished = [], [], {}
    for case in real_cases(corpus):
        name, _, kind = case.name.rpartition("-")
        if kind != "leaves" or only not in name:
            continue
        (ours, result), theirs = _ours(case, 4), ask(_pgmpy, case)
        if theirs.assignment is not None:
            world = {**case.evidence, **theirs.assignment}
            score = bn2wme.explain(case.network, world, posterior=True).log10_evidence
            if score is None or not math.isclose(score, result[0].log10_joint, abs_tol=1e-4):
                raise click.ClickException(f"pgmpy disagrees on {name}")
            finished[name] = ours, theirs.seconds
        rows.append([name, milliseconds(ours), theirs.failure or milliseconds(theirs.seconds)])
        if name in _MANY_TARGETS:
            many.append([name, milliseconds(_ours(case, 20)[0])])
    click.echo(markdown(["Network", "bn2wme, top 10 (ms)", "pgmpy, best one (ms)"], rows))
    if finished:
        task = f"The top 10 over four targets, on the {len(finished)} networks that pgmpy finishes"
        print_headlines((task, "pgmpy, finding only the best", f"{ratio(finished.values()):.2f}"))
        slower = ", ".join(name for name, (a, b) in finished.items() if a > b) or "none of them"
        click.echo(
            f"On the {len(finished)} networks that pgmpy finishes, the ratio is "
            f"{ratio(finished.values()):.2f} (geometric mean). pgmpy is faster on {slower}.\n"
        )
    click.echo(markdown(["Network", "20 targets, top 10 (ms)"], many))


if __name__ == "__main__":
    main()
