"""`bn2wme info` describes a network: its size, its width and its states."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from typing import Any

import click

from bn2wme._base.quoting import counted
from bn2wme._cli import flags
from bn2wme._cli.inputs import load_network
from bn2wme._cli.messages import text_width
from bn2wme._output.destination import destination
from bn2wme._output.network_facts import network_facts
from bn2wme._output.numbers import power_of_ten
from bn2wme._output.terminal import listed, paragraph
from bn2wme._output.text import columns, printable

_FORMATS = ("table", "json")
_MOST_VARIABLES = 100  # listed without --full, so that the summary is not scrolled far away
_MOST_FAULTS = 10  # named when there are more fault targets than that
_WIDEST_NAME = 30  # columns; a longer name gets a line of its own


@click.command("info", short_help="A network's variables, states, size and width.")
@flags.network_argument
@flags.slices_option
@flags.encoding_option
@flags.output_options(_FORMATS)
@click.option("--full", is_flag=True, help=f"List every variable, not the first {_MOST_VARIABLES}.")
def command(
    network: str,
    slices: int | None,
    encoding: str | None,
    format_name: str | None,
    output: str | None,
    full: bool,
) -> None:
    """Describe NETWORK: its size, its width, and each variable's states in order.

    The width is that of the best elimination order found quickly. Posteriors are affordable when
    the cells of that elimination fit in memory; explanations often come well beyond that.
    A noisy node counts its parameters as its cells. With very many links to such nodes, the width
    is sought only with --full.
    """
    format_name = flags.chosen_format(format_name, output, _FORMATS)
    with destination(output, [network]) as stream:
        facts = network_facts(load_network(network, encoding=encoding, slices=slices), full=full)
        if format_name == "json":
            stream.write(json.dumps(facts) + "\n")
        else:
            stream.writelines(f"{line}\n" for line in _lines(facts, text_width(stream), full))


def _lines(facts: dict[str, Any], line_width: int, full: bool) -> Iterator[str]:
    kind = "Bayesian network" if facts["directed"] else "Markov network"
    cells = facts["elimination_cells"]
    cost = f", with {_large(math.log10(cells))} cells to eliminate" if cells else ""
    summary = {
        "Variables": f"{facts['variables']:,}",
        "Instantiations": _large(facts["log10_instantiations"]),
        "Tables": f"{facts['tables']:,}",
        "Table cells": f"{facts['cells']:,}, of which {facts['zero_cells']:,} zero",
        **({"Noisy nodes": _noisy_line(facts["noisy"])} if "noisy" in facts else {}),
        "Width": "not sought; --full seeks it"
        if facts["width"] is None
        else f"{facts['width']}{cost}",
    }
    yield from paragraph(f"{facts['name']}: {kind}" if facts["name"] else kind, line_width)
    targets = facts["fault_targets"]
    if not full and len(targets) > _MOST_VARIABLES:
        targets = [*targets[:_MOST_FAULTS], f"and {len(targets) - _MOST_FAULTS:,} more"]
    faults = {"Fault targets": targets} if targets else {}
    yield from _pairs({name: [text] for name, text in summary.items()} | faults, line_width)
    states = list(facts["states"].items())
    shown = states if full else states[:_MOST_VARIABLES]
    yield from ("", "States, from #0:")
    yield from _pairs(dict(shown), line_width)
    if len(shown) < len(states):
        yield f"  and {len(states) - len(shown):,} more variables; --full lists them all."


def _noisy_line(noisy: dict[str, int]) -> str:
    return (
        f"{noisy['nodes']:,}, with {counted(noisy['links'], 'link')} and up to "
        f"{counted(noisy['most_parents'], 'parent')} each"
    )


def _large(log10: float) -> str:
    return f"{round(10**log10):,}" if log10 < 9 else power_of_ten(log10)


def _pairs(lists: dict[str, list[str]], line_width: int) -> Iterator[str]:
    margin = min(max(columns(printable(name)) for name in lists), _WIDEST_NAME)
    for raw_name, items in lists.items():
        name = printable(raw_name)
        if columns(name) > margin:
            yield from (f"  {line}" for line in paragraph(name, line_width - 2))
            name = ""
        for line in listed(items, len(items), line_width - margin - 4)[0]:
            yield f"  {name}{' ' * (margin - columns(name))}  {line}"
            name = ""
