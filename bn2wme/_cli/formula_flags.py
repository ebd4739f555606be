"""The flags and messages that the commands on formulas share: `solve`, `cubes` and `count`."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

import click

import wme_engine
from bn2wme._base.quoting import counted
from bn2wme._cli.flags import encoding_option, input_file, together
from bn2wme._cli.messages import note
from wme_engine.formulas import fits, project
from wme_engine.search import Limits

_RANGE = re.compile(r"([1-9][0-9]{0,8})(?:-([1-9][0-9]{0,8}))?")
_STOPS = {
    "time_limit": "stopped at the time limit",
    "memory_limit": "stopped at the memory limit",
    "interrupted": "interrupted",
}


def variable_ranges(text: str) -> list[range]:
    """Read `1,2,5-9`."""
    ranges = []
    for word in re.split(r"[\s,]+", text.strip()):
        match = _RANGE.fullmatch(word)
        if not match or not (span := range(int(match[1]), int(match[2] or match[1]) + 1)):
            raise click.BadParameter(
                f"{word!r} is not a variable or a range. Write them like 1,2,5-9."
            )
        ranges.append(span)
    return ranges


formula_argument = click.argument("file", type=input_file)

show_option = click.option(
    "--show",
    multiple=True,
    type=variable_ranges,
    metavar="1,2,5-9",
    help="Project onto these variables, in place of the file's `c p show` lines.",
)

formula_options = together(
    formula_argument,
    click.option(
        "--weights",
        type=input_file,
        help="A file of `LITERAL WEIGHT` lines, in place of any weights in FILE.",
    ),
    show_option,
    encoding_option,
)


def read_formula(
    file: str,
    weights: str | None,
    show: Sequence[Sequence[range]],
    encoding: str | None,
    memory_limit: int | None,
) -> wme_engine.Formula:
    """The formula that `formula_options` describe."""
    if file == weights == "-":
        raise click.UsageError("only one of the formula and its weights can be standard input.")
    formula = wme_engine.load(file, weights, encoding=encoding, memory_limit=memory_limit)
    if not fits(formula, Limits(bytes=memory_limit)):
        variables = counted(formula.variables, "variable")
        note(f"the formula itself, of {variables}, does not fit; raise --memory-limit.")
        return formula
    if not show:
        return formula
    # One variable past the last is enough for an error, however long the range.
    spans = (span[: formula.variables + 1] for spans in show for span in spans)
    return project(formula, itertools.chain.from_iterable(spans))


def note_ending(status: str, after_a_stop: str) -> None:
    """Say why a run ended, unless it was complete."""
    if status == "unsatisfiable":
        note("the formula is unsatisfiable: it has no model of weight above 0.")
    elif status in _STOPS:
        note(f"{_STOPS[status]}, {after_a_stop}")
