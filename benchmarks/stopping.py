"""How soon a query returns once it is cancelled.

Another thread sets the `stop` event 0.05, 0.2, 0.5 and 1 s after each call began. The time runs
from then until the call has returned what it found. The goal is half a second. The grid has no
zeros. The batches observe every leaf of alarm, and ask about all its other variables.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from functools import partial

import click
import numpy as np
import pandas as pd

import bn2wme
from benchmarks.harness import markdown, milliseconds, shipped_network
from benchmarks.networks import grid, sample, sampled_evidence

_MOMENTS = (0.05, 0.2, 0.5, 1.0)
_ROWS = 200_000


def _delay(call: Callable[..., object], moment: float) -> float | None:
    """The seconds from the stop until the call returns, or None if it returned before."""
    stop = threading.Event()
    timer = threading.Timer(moment, stop.set)
    due = time.perf_counter() + moment
    timer.start()
    result = call(stop=stop)
    seconds = time.perf_counter() - due
    timer.cancel()
    del result  # freeing it is not part of the delay
    return seconds if seconds >= 0 else None


def _leaf_cases(network: bn2wme.Network) -> pd.DataFrame:
    parents = {parent for table in network.tables for parent in table.scope[:-1]}
    states = sample(network, _ROWS, np.random.default_rng(0))
    return pd.DataFrame(
        {
            name: np.array(network.states[v], object)[states[:, v]]
            for v, name in enumerate(network.variables)
            if v not in parents
        }
    )


@click.command()
def main() -> None:
    """Cancel each kind of query at several moments."""
    hard = bn2wme.Explainer(grid(40, 40, deterministic=0))
    munin, alarm = (bn2wme.Explainer(shipped_network(name)) for name in ("munin", "alarm"))
    leaves, cases = sampled_evidence(munin.network, "leaves"), _leaf_cases(alarm.network)
    others = [name for name in alarm.network.variables if name not in cases]
    calls: dict[str, Callable[..., object]] = {
        "`explain` on a 40 x 40 grid": hard.explain,
        "`marginals` on that grid": hard.marginals,
        "`explain` on munin, top 1,000,000": partial(munin.explain, leaves, 10**6),
        "`diagnose` on munin": partial(munin.diagnose, leaves),
        f"`explain_batch`, {_ROWS:,} rows": partial(alarm.explain_batch, cases),
        f"`marginals_batch`, {_ROWS:,} rows": partial(alarm.marginals_batch, cases, others),
    }
    rows = []
    for name, call in calls.items():
        delays = [_delay(call, moment) for moment in _MOMENTS]
        rows.append([name, *("finished" if d is None else milliseconds(d) for d in delays)])
    click.echo(markdown(["Query", *(f"Stop at {moment:g} s (ms)" for moment in _MOMENTS)], rows))


if __name__ == "__main__":
    main()
