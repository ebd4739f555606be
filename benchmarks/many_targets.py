"""The top 10 over many targets (marginal MAP), against release 0.1.0.

The peer is commit 6353818, built from this repository's history in the same run. Each query has
10 s, starts from a loaded `Network`, and skips P(evidence). The time to the first answer is the
least of the limits 1/32 s, 1/16 s, ... under which any explanation comes back, or the time of the
proof if that is less. Where both prove a query, their joints must agree.

The `roots` queries take all roots of a bnlearn network as targets, given all its leaves. The
`twenty` queries take 20 random targets, given half of the leaves. A corpus may add others, such as
the Promedas files of the UAI 2014 competition.

A mean ratio of times is the geometric mean of (ours + 1 ms) / (theirs + 1 ms).
"""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click
import numpy as np

import bn2wme
from benchmarks.harness import (
    corpus_option,
    markdown,
    milliseconds,
    print_headlines,
    ratio,
    shipped_network,
)
from benchmarks.many_targets_worker import SECONDS
from benchmarks.networks import sample

_RELEASE = "6353818"
_ROOT = Path(__file__).parent.parent
_NETWORKS = (
    "hepar2 win95pts andes pathfinder pigs link munin1 munin munin3 munin4 diabetes barley mildew "
    "water"
)
_LOG10_AGREEMENT = 1e-4  # the release rounds its sums


@dataclass(frozen=True)
class Outcome:
    """What the worker measured. A time is None if there was no answer, or no proof."""

    first: float | None
    proof: float | None
    log10_joints: list[float]
    log10_bound: float | None

    def cells(self) -> list[str]:
        """The first answer, the proof and the best joint, for a table."""
        if self.first is None:
            return ["none", "none", ""]
        bound = "" if self.log10_bound is None else f" (bound {self.log10_bound:.2f})"
        proof = "none" if self.proof is None else milliseconds(self.proof)
        return [milliseconds(self.first), proof, f"{self.log10_joints[0]:.2f}{bound}"]


def _generated(name: str) -> Iterator[dict[str, Any]]:
    path, rng = shipped_network(name), np.random.default_rng(0)
    network = bn2wme.load(path)
    [case] = sample(network, 1, rng)
    parents = {v for table in network.tables for v in table.scope[:-1]}
    leaves = [v for v in range(len(case)) if v not in parents]
    roots = [v for v in parents if len(network.tables[v].scope) == 1]
    half = rng.choice(leaves, (len(leaves) + 1) // 2, replace=False).tolist()
    twenty = rng.choice([v for v in range(len(case)) if v not in half], 20, replace=False).tolist()
    for kind, observed, targets in ("roots", leaves, roots), ("twenty", half, twenty):
        yield {
            "id": f"{name}-{kind}",
            "network": str(path),
            "evidence": {network.variables[v]: network.states[v][case[v]] for v in observed},
            "targets": [network.variables[v] for v in targets],
        }


def _queries(corpus: Path | None) -> Iterator[dict[str, Any]]:
    if corpus:
        for row in map(json.loads, (corpus / "targets.jsonl").read_text().splitlines()):
            yield row | {"network": str(corpus.resolve() / row["network"])}
    else:
        for name in _NETWORKS.split():
            yield from _generated(name)


def _build_release(folder: Path) -> None:
    archive = subprocess.run(
        ["git", "archive", _RELEASE], cwd=_ROOT, stdout=subprocess.PIPE, check=True
    )
    subprocess.run(["tar", "x"], input=archive.stdout, cwd=folder, check=True)
    build = [sys.executable, "setup.py", "-q", "build_ext", "--inplace"]
    subprocess.run(build, cwd=folder, stdout=sys.stderr, check=True)


def _measure(query: dict[str, Any], checkout: Path) -> Outcome:
    run = subprocess.run(
        [sys.executable, str(_ROOT / "benchmarks/many_targets_worker.py")],
        input=json.dumps(query),
        env=os.environ | {"PYTHONPATH": str(checkout)},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    fields = json.loads(run.stdout)
    if not Path(fields.pop("package")).is_relative_to(checkout):
        raise click.ClickException(f"the worker did not import the package in {checkout}")
    return Outcome(**fields)


def _summary(name: str, outcomes: list[Outcome]) -> list[object]:
    firsts = [each.first for each in outcomes if each.first is not None]
    proved = sum(each.proof is not None for each in outcomes)
    times = [milliseconds(statistics.median(firsts)), milliseconds(max(firsts))]
    return [name, proved, len(outcomes) - len(firsts), *times]


@click.command()
@corpus_option
@click.option("--only", default="", help="Queries whose name contains this.")
def main(corpus: Path | None, only: str) -> None:
    """Marginal MAP beside the first release."""
    results: dict[str, tuple[Outcome, Outcome]] = {}
    with tempfile.TemporaryDirectory() as folder:
        _build_release(Path(folder))
        for query in _queries(corpus):
            if only in query["id"]:
                results[query["id"]] = _measure(query, _ROOT), _measure(query, Path(folder))
    for name, (ours, theirs) in results.items():
        both = ours.proof and theirs.proof
        if both and not np.allclose(ours.log10_joints, theirs.log10_joints, 0, _LOG10_AGREEMENT):
            raise click.ClickException(f"the release disagrees on {name}")

    now, then = ([pair[i] for pair in results.values()] for i in (0, 1))
    rows = [_summary("bn2wme", now), _summary("Release 0.1.0", then)]
    task = f"The top 10 over many targets, on {len(results)} queries, {SECONDS} s each"
    print_headlines((task, "bn2wme 0.1.0", f"{rows[0][1]} proved, against {rows[1][1]}"))
    firsts = ["Median first answer (ms)", "Slowest first answer (ms)"]
    click.echo(markdown(["Version", "Proved", "No answer", *firsts], rows))
    proofs = {name: (a.proof, b.proof) for name, (a, b) in results.items() if a.proof and b.proof}
    if proofs:
        munin = proofs.get("munin-roots")
        on_munin = f" On munin with all roots it is {munin[0] / munin[1]:.3f}." if munin else ""
        click.echo(
            f"On the {len(proofs)} queries that both prove, the ratio of the times to the proof is "
            f"{ratio(proofs.values()):.2f} (geometric mean).{on_munin}\n"
        )
    columns = ["First answer (ms)", "Proof (ms)", "Best log10 joint"]
    header = ["Query", *columns, *(f"0.1.0: {column.lower()}" for column in columns)]
    click.echo(markdown(header, ([n, *a.cells(), *b.cells()] for n, (a, b) in results.items())))


if __name__ == "__main__":
    main()
