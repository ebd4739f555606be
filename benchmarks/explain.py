"""The top 10 against the best one of toulbar2, pgmpy and pyAgrum.

Two queries on each of the 24 networks of the bnlearn repository (M. Scutari): some leaves observed,
and a random fifth of the variables. Ours is `Explainer(network).explain(evidence, k=10,
posterior=False)` from a loaded network. The peers find only the best explanation: toulbar2 by
`CFN.Solve()` after `Read` with its defaults, pgmpy by `map_query`, pyAgrum by `mpe`. Each time is
the least of up to five runs on one thread, within 15 s and 4 GiB; a failure counts as 15 s. Every
answer is re-scored from the tables, and the run fails if a peer's beats ours.

pyAgrum's `FatalError` is "Empty tensor", which it also raises on alarm as read by its own loader.
Making every variable a target avoids that, but then `mpe` leaves some of the variables out.
"""

from __future__ import annotations

import statistics
from collections.abc import Sequence
from pathlib import Path

import click

from benchmarks.cases import real_cases
from benchmarks.comparison import Comparison, compare, where_slower
from benchmarks.harness import corpus_option, markdown, print_headlines, ratio
from benchmarks.peers import pgmpy, pyagrum, toulbar2


def _plot(comparisons: Sequence[Comparison], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4.8), layout="constrained")
    axes = figure.subplots()
    for peer, marker in zip(comparisons[0].peers, "os^", strict=False):
        solved = [c for c in comparisons if not c.peers[peer].failure and peer not in c.wrong]
        times = (
            [c.peers[peer].seconds * 1e3 for c in solved],
            [c.ours.seconds * 1e3 for c in solved],
        )
        axes.scatter(
            *times, s=22, marker=marker, label=f"{peer} ({len(solved)} of {len(comparisons)})"
        )
    axes.axline((1, 1), (10, 10), color="grey", linewidth=1, label="equal time")
    axes.set(xscale="log", yscale="log", title="Below the line, bn2wme is faster")
    axes.set(xlabel="peer, best explanation (ms)", ylabel="bn2wme, top 10 (ms)")
    axes.legend(loc="upper left")
    figure.savefig(path, dpi=100)


@click.command()
@corpus_option
@click.option("--only", default="", help="Cases whose name contains this.")
@click.option("--toulbar2-only", is_flag=True, help="Leave out pgmpy and pyAgrum.")
@click.option("--plot", type=click.Path(path_type=Path), help="Write a PNG here.")
def main(corpus: Path | None, only: str, toulbar2_only: bool, plot: Path | None) -> None:
    """Compare with the peers on real networks."""
    if not toulbar2_only:
        import pgmpy.inference as _  # noqa: F401 - once, instead of in every child process
    peers = [toulbar2] if toulbar2_only else [toulbar2, pyagrum, pgmpy]
    comparisons = [compare(case, peers) for case in real_cases(corpus) if only in case.name]
    names = list(comparisons[0].peers)
    pairs = [(c.ours.seconds, c.peers["toulbar2"].seconds) for c in comparisons]
    far_slower = sum(ours > max(3 * theirs, 0.05) for ours, theirs in pairs)
    print_headlines(
        (
            f"The top 10 on {len(pairs)} queries of the bnlearn networks",
            "toulbar2, finding only the best",
            f"{ratio(pairs):.2f}",
        )
    )
    floor = ratio((0, theirs) for _, theirs in pairs)
    plain = statistics.geometric_mean(ours / theirs for ours, theirs in pairs)
    click.echo(
        f"Geometric mean of (ours + 1 ms) / (toulbar2 + 1 ms): **{ratio(pairs):.2f}**. "
        f"Taking no time would give {floor:.2f}, a floor that rises with the machine's speed. "
        f"Without the added millisecond the mean is {plain:.2f}.\n\n"
        f"Queries slower than both 3 times toulbar2 and 50 ms: {far_slower}.\n"
    )
    for name in names:
        right = sum(not c.peers[name].failure and name not in c.wrong for c in comparisons)
        click.echo(
            f"- {name} answers {right} of {len(comparisons)}. {where_slower(comparisons, name)}"
        )
    if plot:
        _plot(comparisons, plot)
        click.echo(f"\n![Our time against each peer's, by query]({plot.name})")
    header = ["Query", *(f"{name} (ms)" for name in ["bn2wme", *names])]
    click.echo("\n" + markdown(header, ([c.name, *c.cells()] for c in comparisons)))


if __name__ == "__main__":
    main()
