"""Diagnosis in a two-layer noisy-OR network of the size of QMR-DT.

The network is generated: 600 diseases, 4,000 findings and about 40,000 links, with log-normal
numbers of parents. A case is sampled from the network given a few diseases, and keeps a chosen
number of its positive findings and 25 negative ones. Each figure is the median of three cases,
with the slowest beside it. The top 10 is over all diseases and skips P(evidence), which is timed
apart as the further time of a query that asks for it. Every call has 30 s.

Loading reads an uncompressed XDSL file. Its memory is the peak that `tracemalloc` sees, in a run
that is not timed.

toulbar2 needs full tables, so it is compared on a network whose findings have at most 10 parents.
It is given only the diseases and the observed findings, is timed without reading them, and finds
the best explanation, as bn2wme does there. Their joints must agree. A time-out counts as 15 s.

A mean ratio of times is the geometric mean of (ours + 1 ms) / (theirs + 1 ms).
"""

from __future__ import annotations

import math
import statistics
import tempfile
import tracemalloc
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import click
import numpy as np

import bn2wme
from benchmarks import peers
from benchmarks.cases import Case
from benchmarks.harness import markdown, milliseconds, print_headlines, ratio, timed
from benchmarks.two_layer import TwoLayer, generate

_POSITIVES = (4, 8, 12, 16, 20, 24, 30, 40, 60, 100)
_PEER_POSITIVES = (4, 12, 20, 40, 60)
_PEER_PARENTS = 10
_SECONDS = 30
_LOG10_AGREEMENT = 1e-4  # toulbar2 rounds its costs


def _loading(scale: int) -> tuple[int, float, int]:
    """The links, the seconds and the peak bytes."""
    model = generate(scale)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "network.xdsl"
        path.write_text(model.xdsl())
        seconds, _ = timed(partial(bn2wme.load, path), repeats=3, budget=10)
        tracemalloc.start()
        bn2wme.load(path)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return model.links, seconds, peak


def _spread(times: Sequence[float]) -> str:
    return f"{milliseconds(statistics.median(times))} ({milliseconds(max(times))})"


def _queries(model: TwoLayer, positives: int, cases: int) -> list[str]:
    """A row of the table of queries."""
    explainer = bn2wme.Explainer(model.network())
    searches, sums, proved, exact, widths = [], [], 0, 0, []
    for seed in range(cases):
        evidence = model.case(positives, np.random.default_rng([positives, seed]))
        ask = partial(explainer.explain, evidence, 10, targets=model.diseases, time_limit=_SECONDS)
        search, result = timed(partial(ask, posterior=False), repeats=3, budget=1)
        both, whole = timed(ask, repeats=3, budget=1)
        searches.append(search)
        sums.append(max(both - search, 0))
        proved += result.status == "complete"
        exact += whole.log10_evidence is not None
        if whole.log10_evidence_bounds is not None:
            low, high = whole.log10_evidence_bounds
            widths.append(10 ** (min(whole[0].log10_joint - low, 0) - whole[0].log10_joint + high))
    bounds = f"{statistics.median(widths):.3g} ({max(widths):.3g})" if widths else ""
    counts = f"{proved} of {cases}", f"{exact} of {cases}"
    return [str(positives), _spread(searches), counts[0], _spread(sums), counts[1], bounds]


def _against_toulbar2(model: TwoLayer, positives: int) -> tuple[float, peers.Outcome]:
    evidence = model.case(positives, np.random.default_rng(positives))
    case = Case(f"{positives} positive", model.network(evidence), evidence, 1)
    explainer = bn2wme.Explainer(model.network())
    ours, result = timed(
        partial(explainer.explain, evidence, 1, targets=model.diseases, posterior=False)
    )
    theirs = peers.ask(peers.toulbar2, case)
    if theirs.assignment is not None:
        log10_joint = case.log10_joint(theirs.assignment)
        if not math.isclose(log10_joint, result[0].log10_joint, abs_tol=_LOG10_AGREEMENT):
            raise click.ClickException(f"toulbar2 disagrees at {case.name} findings")
    return ours, theirs


@click.command()
@click.option("--cases", default=3, show_default=True, help="For each number of positive findings.")
def main(cases: int) -> None:
    """Load and query a generated two-layer network."""
    loads = {scale: _loading(scale) for scale in (1, 10)}
    model, narrow = generate(), generate(most_parents=_PEER_PARENTS)
    rows = {positives: _queries(model, positives, cases) for positives in _POSITIVES}
    races = {positives: _against_toulbar2(narrow, positives) for positives in _PEER_POSITIVES}
    mean = ratio((ours, theirs.seconds) for ours, theirs in races.values())
    print_headlines(
        (
            f"Best diagnosis, noisy-OR of up to {_PEER_PARENTS} parents",
            "toulbar2",
            f"at most {mean:.4f}",
        ),
        ("Top 10 of 600 diseases, 60 positive findings", "None", f"{rows[60][1].split()[0]} ms"),
    )
    header = ["Size", "Links", "Loading (ms)", "Peak memory (MB)"]
    sizes = (
        [f"{scale}x", f"{links:,}", milliseconds(seconds), f"{peak / 1e6:.1f}"]
        for scale, (links, seconds, peak) in loads.items()
    )
    click.echo(markdown(header, sizes))
    header = [
        *("Positive findings", "Top 10 (ms)", "Proved", "P(evidence) or its bounds (ms)", "Exact"),
        "Best posterior: high bound over low",
    ]
    click.echo(markdown(header, rows.values()))
    times = (
        [positives, milliseconds(ours), theirs.failure or milliseconds(theirs.seconds)]
        for positives, (ours, theirs) in races.items()
    )
    click.echo(markdown(["Positive findings", "bn2wme (ms)", "toulbar2 (ms)"], times))
    click.echo(f"bn2wme takes {mean:.4f} of toulbar2's time (geometric mean).")


if __name__ == "__main__":
    main()
