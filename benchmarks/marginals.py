"""All posterior marginals on the networks of the bnlearn repository, against pyAgrum.

Both start from a network in memory, use one thread, and find the posterior of every variable that
is not observed. Our time includes encoding the network. pyAgrum's covers `LazyPropagation`, its
`makeInference` and each `posterior`. Each time is the least of up to five runs, of at most 15 s and
4 GiB each, and the two answers must agree within 1e-5. The ratio is the geometric mean of
(ours + 1 ms) / (theirs + 1 ms) over the queries that pyAgrum finishes. The goal is at most 0.12.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import click
import numpy as np

import bn2wme
from benchmarks.cases import Case, real_cases
from benchmarks.harness import corpus_option, markdown, milliseconds, print_headlines, ratio, timed
from benchmarks.peers import SECONDS, Solve, ask, pyagrum_model

_TOLERANCE = 1e-5  # some files round their rows, and solvers differ in which such tables they prune


def _ours(case: Case) -> tuple[float, bn2wme.Marginals]:
    return timed(
        lambda: bn2wme.Explainer(case.network).marginals(case.evidence, time_limit=SECONDS)
    )


def _pyagrum(case: Case) -> Solve:
    import pyagrum as gum

    network, model = case.network, pyagrum_model(case)
    unobserved = [
        (v, name) for v, name in enumerate(network.variables) if name not in case.evidence
    ]

    def solve() -> Iterable[tuple[Any, Any]]:
        inference = gum.LazyPropagation(model)
        inference.setEvidence(case.evidence)
        inference.makeInference()
        found = [(name, inference.posterior(variable)) for variable, name in unobserved]
        return ((name, posterior.tolist()) for name, posterior in found)

    return solve


def _check_agreement(case: Case, ours: bn2wme.Marginals, theirs: Mapping[str, Any]) -> None:
    for name, posteriors in ours.items():
        if not np.allclose(list(posteriors.values()), theirs[name], rtol=0, atol=_TOLERANCE):
            raise click.ClickException(f"{case.name}: pyAgrum disagrees on {name}")


@click.command()
@corpus_option
@click.option("--only", default="", help="Queries whose name contains this.")
def main(corpus: Path | None, only: str) -> None:
    """All marginals beside pyAgrum."""
    import pyagrum  # noqa: F401 - once, instead of in every child process

    rows, finished = [], {}
    for case in real_cases(corpus):
        if only not in case.name:
            continue
        (seconds, ours), theirs = _ours(case), ask(_pyagrum, case)
        failure = "" if ours.status == "complete" else ours.status.replace("_", " ")
        if theirs.assignment is not None:
            _check_agreement(case, ours, theirs.assignment)
            finished[case.name] = SECONDS if failure else seconds, theirs.seconds
        cells = failure or milliseconds(seconds), theirs.failure or milliseconds(theirs.seconds)
        rows.append([case.name, *cells])
    if finished:
        task = f"All marginals, on the {len(finished)} of {len(rows)} queries that pyAgrum finishes"
        print_headlines((task, "pyAgrum's `LazyPropagation`", f"{ratio(finished.values()):.2f}"))
        slower = ", ".join(name for name, (a, b) in finished.items() if a > b) or "none of them"
        click.echo(f"The ratio is {ratio(finished.values()):.3f}. pyAgrum is faster on {slower}.\n")
    click.echo(markdown(["Query", "bn2wme (ms)", "pyAgrum (ms)"], rows))


if __name__ == "__main__":
    main()
