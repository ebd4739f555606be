"""The flags that several commands share, and the parsers of their values."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import click

from bn2wme._query.evidence import DROPS
from bn2wme._query.options import LARGEST_COUNT
from wme_engine.search import STRATEGIES

Command = TypeVar("Command", bound=Callable[..., Any])

_SIZE = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*(?:([kmgt])(?:i?b)?|(b))?\s*", re.IGNORECASE)
_DURATION = re.compile(r"(.*?)\s*(ms|s|m|min|h)?\s*", re.DOTALL)
_SECONDS_IN = {None: 1, "ms": 1e-3, "s": 1, "m": 60, "min": 60, "h": 3600}
_DECIMAL = re.compile(r"\s*\+?(\d+\.?\d*|\.\d+)(?:e([-+]?\d{1,15}))?\s*(%?)\s*", re.IGNORECASE)
_EXTENSIONS = {"txt": "table", "htm": "html", "ndjson": "jsonl"}
_OTHER_KINDS = {
    "csv",
    "html",
    "json",
    "jsonl",
    "parquet",
    "pdf",
    "png",
    "svg",
    "tsv",
    "xls",
    "xlsx",
}

_LEAST_BARE_SIZE = 1 << 16  # a smaller number of bytes is surely a size whose unit was forgotten


def size_in_bytes(text: str) -> int:
    """Read `500M`, `1.5 GiB` or a number of bytes. All units are powers of 1024."""
    match = _SIZE.fullmatch(text)
    if not match:
        raise click.BadParameter(f"{text!r} is not a size. Write it like 500M or 2G.")
    amount, prefix, unit = match.groups()
    count = min(float(amount) * 1024 ** " kmgt".index((prefix or " ").lower()), LARGEST_COUNT)
    if count < 1:
        raise click.BadParameter("the size must be more than 0.")
    if count < _LEAST_BARE_SIZE and not (prefix or unit):
        raise click.BadParameter(f"{amount} needs a unit, as in {amount}M or {amount}G.")
    return int(count)


def count(text: str) -> int:
    """Read a whole number from 1 up, such as `10` or `1e6`."""
    try:
        number = min(float(text), float(LARGEST_COUNT))
    except ValueError:
        number = 0.0
    if not (number >= 1 and number.is_integer()):
        raise click.BadParameter(f"{text!r} is not a whole number from 1 up.")
    return int(number)


def whole_number(least: int, most: int | None = None) -> Callable[[str], int]:
    """A parser of the integers in a range. Unlike click's, it adds no formula to `--help`."""
    allowed = f"from {least} up" if most is None else f"from {least} to {most:,}"

    def integer(text: str) -> int:
        with suppress(ValueError):
            if least <= (number := int(text)) and (most is None or number <= most):
                return number
        raise click.BadParameter(f"{text!r} is not a whole number {allowed}.")

    return integer


def seconds(text: str) -> float:
    """Read a number of seconds, or a time such as `500ms`, `2m` or `1h`."""
    match = _DURATION.fullmatch(text)
    assert match is not None
    try:
        value = float(match[1]) * _SECONDS_IN[match[2]]
    except ValueError:
        value = math.nan
    if not value > 0:
        raise click.BadParameter(f"{text!r} is not a time. Give seconds above 0, like 10 or 0.5.")
    return value


def log10_of(text: str) -> float:
    """The log10 of a number or a percentage, even of one too small for a float, like `1e-400`."""
    match = _DECIMAL.fullmatch(text)
    if not match:
        raise click.BadParameter(
            f"{text!r} is not a number from 0 up. Write it like 0.01 or 1e-400."
        )
    whole, _, fraction = match[1].partition(".")
    digits = (whole + fraction).lstrip("0")
    if not digits:
        return -math.inf
    exponent = int(match[2] or 0) + len(digits) - len(fraction) - 1 - 2 * len(match[3])
    return math.log10(float(f"{digits[0]}.{digits[1:]}")) + exponent


def together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """Several options as one decorator, listed in `--help` in this order."""

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


input_file = click.Path(dir_okay=False, allow_dash=True, readable=False)

network_argument = click.argument("network", type=input_file)

slices_option = click.option(
    "--slices",
    type=count,
    metavar="N",
    help="Unroll a dynamic network to N slices. Default: the file's own number.",
)

query_file_option = click.option(
    "--query-file", type=input_file, help="Take as targets the variables of a UAI .query file."
)

encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    help="The encoding of every input that does not declare its own, like gbk. Default: UTF-8.",
)

evidence_options = together(
    click.option(
        "-e",
        "--evidence",
        "phrases",
        multiple=True,
        metavar="VAR=STATE",
        help="What was observed. Repeat it, or write a=1,b=2. VAR!=STATE rules a state out, and "
        "VAR=#2 means the state at index 2.",
    ),
    click.option(
        "--evidence-file",
        "evidence_files",
        multiple=True,
        type=input_file,
        help="Evidence as a JSON object, VAR=STATE lines, CSV or UAI .evid.",
    ),
)

likelihood_option = click.option(
    "--likelihood",
    "likelihood",
    multiple=True,
    metavar="VAR=0.8,0.2",
    help="Uncertain evidence: a factor for each state of VAR, in order. Repeatable.",
)

drop_option = click.option(
    "--drop",
    type=click.Choice(DROPS),
    multiple=True,
    help="Leave out values that are no state, or the fewest findings that make the rest possible, "
    "and say which. Repeat it for both.",
)

limit_options = together(
    click.option(
        "--time-limit",
        type=seconds,
        metavar="SECONDS",
        help="Stop after this long, like 10, 500ms or 2m, and write what was found.",
    ),
    click.option(
        "--memory-limit",
        type=size_in_bytes,
        metavar="SIZE",
        help="Use no more than this, like 500M or 2G. Default: half the memory, at most 4G.",
    ),
)

threads_option = click.option(
    "--threads",
    type=whole_number(1),
    default=1,
    metavar="N",
    help="Threads for large tables and hard searches. The answers are the same. Default: 1.",
)

strategy_option = click.option(
    "--strategy",
    type=click.Choice(STRATEGIES),
    default="auto",
    help="How to search. All give the same values; the default, auto, chooses.",
)

full_option = click.option("--full", is_flag=True, help="Do not shorten long lists in the table.")

stats_option = click.option(
    "--stats", is_flag=True, help="Print the search's statistics on standard error."
)


def output_options(formats: Sequence[str]) -> Callable[[Command], Command]:
    """`--format` and `-o`, which arrive as `format_name` and `output`; see `chosen_format`."""
    return together(
        click.option(
            "--format",
            "format_name",
            type=click.Choice(formats, case_sensitive=False),
            help=f"Default: by the extension of the output file, or else {formats[0]}.",
        ),
        click.option(
            "-o",
            "--output",
            type=click.Path(dir_okay=False, allow_dash=True, readable=False),
            help="Write to this file instead of standard output.",
        ),
    )


def chosen_format(format_name: str | None, output: str | None, formats: Sequence[str]) -> str:
    """The format asked for, or the one that the file's extension names, or the first."""
    if format_name is not None:
        return format_name
    extension = os.path.splitext(output or "")[1][1:].lower()
    kind = _EXTENSIONS.get(extension, extension)
    if kind in formats:
        return kind
    if kind in _OTHER_KINDS or kind in ("gz", "zip"):
        raise click.UsageError(
            f"this command does not write .{extension} files. "
            f"Use another extension, or choose --format from {', '.join(formats)}."
        )
    return formats[0]
