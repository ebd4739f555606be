"""Reading the network and the evidence that a command names."""

from __future__ import annotations

from collections.abc import Sequence

import click

from bn2wme._cli.messages import note
from bn2wme._network import Network
from bn2wme._network.formats import load
from bn2wme._query.evidence import Findings, read_file, resolve


def load_network(path: str, *other_inputs: str | None) -> Network:
    """Read a network, and pass on its notes."""
    if [path, *other_inputs].count("-") > 1:
        raise click.UsageError("only one file can come from standard input.")
    network = load(path)
    for text in network.notes:
        note(text)
    return network


def load_findings(network: Network, phrases: Sequence[str], paths: Sequence[str]) -> Findings:
    """What `evidence_options` collected."""
    findings = Findings(network)
    for path in paths:
        findings = findings.merge(read_file(network, path))
    return findings.merge(resolve(network, phrases))
