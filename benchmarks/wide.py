"""Networks too wide to eliminate, against toulbar2.

The networks have a large induced width, which makes plain variable elimination too costly. They are
generated grids or, with a corpus, grids, circuits, pedigrees and Promedus networks of the UAI
competitions. We prove the top k, and toulbar2 the best one. Runs are timed, limited and checked as
in the `explain` benchmark.
"""

from __future__ import annotations

from pathlib import Path

import click

from benchmarks.cases import wide_cases
from benchmarks.comparison import compare, where_slower
from benchmarks.harness import corpus_option, markdown, print_headlines
from benchmarks.peers import SECONDS, toulbar2


@click.command()
@corpus_option
@click.option("--only", default="", help="Cases whose name contains this.")
def main(corpus: Path | None, only: str) -> None:
    """Compare with toulbar2 on wide networks."""
    cases = (case for case in wide_cases(corpus) if only in case.name)
    timings = [(case.k, compare(case, [toulbar2])) for case in cases]
    comparisons = [c for _, c in timings]
    ours = sum(not c.ours.failure for c in comparisons)
    theirs = sum(not c.peers["toulbar2"].failure for c in comparisons)
    task = f"The top 1 or 10 of {len(comparisons)} networks too wide to eliminate, {SECONDS} s each"
    print_headlines((task, "toulbar2, finding only the best", f"{ours} proved, against {theirs}"))
    click.echo(
        f"Proved within {SECONDS} s: **{ours} of {len(comparisons)}**, and toulbar2 {theirs}. "
        f"{where_slower(comparisons, 'toulbar2')}\n"
    )
    header = ["Case", "k", "bn2wme (ms)", "toulbar2 (ms)"]
    click.echo(markdown(header, ([c.name, k, *c.cells()] for k, c in timings)))


if __name__ == "__main__":
    main()
