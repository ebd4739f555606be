"""Networks too wide to eliminate, against toulbar2.

Generated grids or, with a corpus, grids, circuits, pedigrees and Promedus networks of the UAI
competitions. We prove the top k, and toulbar2 the best one; otherwise the method is that of the
real networks.
"""

from __future__ import annotations

from pathlib import Path

import click

from benchmarks.cases import wide_cases
from benchmarks.harness import corpus_option, markdown
from benchmarks.peers import SECONDS, toulbar2
from benchmarks.race import race, where_slower


@click.command()
@corpus_option
@click.option("--only", default="", help="Cases whose name contains this.")
def main(corpus: Path | None, only: str) -> None:
    """Race toulbar2 on wide networks."""
    timings = [(c.k, race(c, [toulbar2])) for c in wide_cases(corpus) if only in c.name]
    races = [r for _, r in timings]
    ours = sum(not r.ours.failure for r in races)
    theirs = sum(not r.peers["toulbar2"].failure for r in races)
    click.echo(
        f"Proved within {SECONDS} s: **{ours} of {len(races)}**, and toulbar2 {theirs}. "
        f"{where_slower(races, 'toulbar2')}\n"
    )
    header = ["Case", "k", "bn2wme (ms)", "toulbar2 (ms)"]
    click.echo(markdown(header, ([r.name, k, *r.cells()] for k, r in timings)))


if __name__ == "__main__":
    main()
