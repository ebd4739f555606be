"""What goes to standard error: notes, errors and statistics."""

from __future__ import annotations

import contextlib
import math
import os
import sys
from collections.abc import Iterable
from typing import TextIO

from bn2wme._output.numbers import power_of_ten, size
from bn2wme._output.text import printable
from wme_engine.search import Report

BAD_INPUT = 2  # the exit code for bad usage, a bad file or bad evidence
USUAL_COLUMNS = 80  # assumed where there is no terminal to ask
_FEWEST_COLUMNS, _MOST_COLUMNS = 60, 120  # the range in which a table is easy to read


def say(text: str) -> None:
    """Write lines that may quote the user's own text."""
    if sys.stderr is not None:
        with contextlib.suppress(OSError):  # there is nowhere left to report that
            print(*map(printable, text.split("\n")), sep="\n", file=sys.stderr, flush=True)


def note(text: str) -> None:
    """Mention something that does not stop the command."""
    say(f"note: {text}")


def complain(text: str) -> None:
    """Say why the command stops."""
    say(f"error: {text}")


def tell_outcome(status: str, remarks: Iterable[str]) -> None:
    """Pass on the sentences that say why an answer is less than was asked for."""
    tell = complain if status == "impossible_evidence" else note
    for remark in remarks:
        tell(remark[0].lower() + remark[1:])


def goes_with_messages(stream: TextIO) -> bool:
    """Whether whoever reads standard error sees this stream too."""
    with contextlib.suppress(OSError, AttributeError):
        return os.path.sameopenfile(stream.fileno(), sys.stderr.fileno())
    return False


def text_width(stream: TextIO) -> int:
    """The columns to fill: a terminal's own, within reason, and otherwise 80."""
    with contextlib.suppress(OSError):
        columns = os.get_terminal_size(stream.fileno()).columns or USUAL_COLUMNS
        return min(max(columns, _FEWEST_COLUMNS), _MOST_COLUMNS)
    return USUAL_COLUMNS


def show_stats(report: Report) -> None:
    """What `--stats` prints."""
    facts = {
        "strategy": report.strategy,
        "bound": report.bound or "none",
        "decisions": f"{report.decisions:,}",
        "conflicts": f"{report.conflicts:,}",
        "weight conflicts": f"{report.weight_conflicts:,}",
        "restarts": f"{report.restarts:,}",
        "peak memory": size(report.peak_bytes),
        "seconds": f"{report.seconds:.3f}",
    }
    if report.status != "complete" and math.isfinite(report.log10_bound):
        facts["best possible"] = power_of_ten(report.log10_bound)
    say("\n".join(f"{name + ':':<18}{value}" for name, value in facts.items()))
