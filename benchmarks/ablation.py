"""Ablation: `cb` against `ncb`, and each switch.

`cb` and `ncb` are the clause-learning strategies, with chronological and non-chronological
backtracking. Each runs whole, and then with one technique switched off at a time. Every setting
gets the first formulas of each family of the `formulas` benchmark, with the same queries and under
a time limit. The figures are geometric means in milliseconds; a stopped run counts as the limit.
"""

from __future__ import annotations

import statistics
from functools import partial
from pathlib import Path
from typing import Any

import click

from benchmarks.families import instances
from benchmarks.formulas import PEERS, check_agreement, our_answer
from benchmarks.harness import corpus_option, markdown, milliseconds, timed

_SWITCHES = ("weight_pruning", "relevant_priority", "residual_backtracking")


@click.command()
@corpus_option
@click.option("--most", default=5, help="Formulas from each family.")
@click.option("--seconds", default=1.0, help="The time limit of each run.")
def main(corpus: Path | None, most: int, seconds: float) -> None:
    """Time every setting on every family."""
    settings: dict[str, dict[str, Any]] = {"auto": {}}
    for strategy in ("ncb", "cb"):
        settings[strategy] = {"strategy": strategy}
        for switch in _SWITCHES:
            name = f"{strategy} --no-{switch.replace('_', '-')}"
            settings[name] = {"strategy": strategy, switch: False}
    rows = [[f"`{name}`"] for name in settings]
    for family in PEERS:
        chosen = [(each, our_answer(family, each)) for each in instances(family, corpus, most)]
        for row, options in zip(rows, settings.values(), strict=True):
            times, stopped = [], 0
            for instance, expected in chosen:
                run = partial(our_answer, family, instance, time_limit=seconds, **options)
                taken, answer = timed(run, 3, 0.05)
                if answer is not None:
                    check_agreement(family, instance, expected, answer)
                times.append(seconds if answer is None else taken)
                stopped += answer is None
            remark = f" ({stopped} of {len(chosen)} stopped)" if stopped else ""
            row.append(milliseconds(statistics.geometric_mean(times)) + remark)
    click.echo(markdown([f"setting, limit {seconds:g} s", *PEERS], rows))


if __name__ == "__main__":
    main()
