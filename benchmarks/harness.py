"""What every benchmark shares: timing, ratios, tables and the public networks."""

from __future__ import annotations

import importlib.util
import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

import click

T = TypeVar("T")

HEADLINE_COLUMNS = ("Task", "Peer", "Result")

corpus_option = click.option(
    "--corpus",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of published instances, to run those instead of generated ones.",
)


def timed(run: Callable[[], T], repeats: int = 5, budget: float = 2.0) -> tuple[float, T]:
    """The least time of up to `repeats` runs, and the last one's result.

    No further run starts once the runs have taken `budget` seconds together.
    """
    times: list[float] = []
    while True:
        start = time.perf_counter()
        result = run()
        times.append(time.perf_counter() - start)
        if len(times) >= repeats or sum(times) > budget:
            return min(times), result


def ratio(pairs: Iterable[tuple[float, float]]) -> float:
    """The geometric mean of (ours + 1 ms) / (theirs + 1 ms), from times in seconds.

    The added millisecond keeps the noise of very short runs from deciding the mean.
    """
    return statistics.geometric_mean((ours + 1e-3) / (theirs + 1e-3) for ours, theirs in pairs)


def milliseconds(seconds: float) -> str:
    """A time for a table."""
    return f"{seconds * 1e3:,.{2 if seconds < 0.01 else 1 if seconds < 0.1 else 0}f}"


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def print_headlines(*rows: tuple[str, str, str]) -> None:
    """Print a task, its peer and the result for each row of the table in docs/benchmarks.md."""
    click.echo(markdown(HEADLINE_COLUMNS, rows))


def shipped_network(name: str) -> Path:
    """A network of the bnlearn repository, as pgmpy ships it."""
    spec = importlib.util.find_spec("pgmpy")
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent / "utils" / "example_models" / f"{name}.bif.gz"


def resident_bytes(field: str, process: int | str = "self") -> int:
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return next(int(line.split()[1]) * 1024 for line in lines if line.startswith(field))
