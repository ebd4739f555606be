"""The queries that the network benchmarks ask: generated, or read from a corpus."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import bn2wme
from benchmarks.harness import shipped_network
from benchmarks.networks import grid, packing, sampled_evidence
from bn2wme._query.evidence import read_file

SHIPPED = (
    "earthquake cancer asia survey sachs child alarm insurance hailfinder hepar2 win95pts water "
    "andes pathfinder barley mildew pigs link diabetes munin1 munin2 munin3 munin4 munin"
)


@dataclass(frozen=True)
class Case:
    """A network, what was observed, and how many explanations are asked for."""

    name: str
    network: bn2wme.Network
    evidence: dict[str, str]
    k: int = 10

    def log10_joint(self, assignment: Mapping[str, str]) -> float:
        """An answer's score straight from the tables, whichever solver gave it."""
        world, network = {**assignment, **self.evidence}, self.network
        states = [
            own.index(world[str(name)])
            for name, own in zip(network.variables, network.states, strict=True)
        ]
        cells = [float(values[tuple(states[v] for v in scope)]) for scope, values in network.tables]
        return math.fsum(map(math.log10, cells)) if all(cells) else -math.inf


def real_cases(corpus: Path | None) -> Iterator[Case]:
    """Two queries on each network of the bnlearn repository."""
    if corpus:
        for row in map(json.loads, (corpus / "networks.jsonl").read_text().splitlines()):
            yield Case(row["id"], bn2wme.load(corpus / row["network"]), row["evidence"])
        return
    for name in SHIPPED.split():
        network = bn2wme.load(shipped_network(name))
        for kind in ("leaves", "random"):
            yield Case(f"{name}-{kind}", network, sampled_evidence(network, kind))


def _competition_cases(corpus: Path, suite: str) -> Iterator[Case]:
    for row in map(json.loads, (corpus / f"{suite}.jsonl").read_text().splitlines()):
        network = bn2wme.load(corpus / row["network"])
        observed = read_file(network, corpus / row["evidence_file"]).observed
        evidence = {str(v): str(state) for v, state in observed.items()}
        yield Case(row["id"], network, evidence, len(row["top"]) or 1)


def dense_cases(corpus: Path | None) -> Iterator[Case]:
    """Markov networks with dense tables. Those of side chains are named `protein`, and harder
    generated ones `crowded`."""
    if corpus:
        yield from _competition_cases(corpus, "dense")
    else:
        yield from (Case(f"protein-like-{n}", packing(n), {}, 1) for n in (60, 90, 120))
    yield from (Case(f"crowded-{n}", packing(n, crowded=True), {}, 1) for n in range(60, 141, 20))


def wide_cases(corpus: Path | None) -> Iterator[Case]:
    """Networks too wide to eliminate as they stand."""
    if corpus:
        yield from _competition_cases(corpus, "uai")
        return
    for percent, sides in ((90, (30, 40, 50)), (75, (20, 24, 28)), (50, (16, 18, 20))):
        for side in sides:
            network = grid(side, side, percent / 100)
            yield Case(f"grid-{percent}-{side}", network, sampled_evidence(network, "leaves"))
