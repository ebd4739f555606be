"""Markov networks with dense tables, and hard pedigrees, against toulbar2.

Both find the best explanation. The networks are generated ones that resemble protein side chains
or, with a corpus, those of the UAI competitions. The `crowded` ones are always generated; they are
like side chains that clash more, so that a bound at the root proves little. Runs are timed, limited
and checked as in the `explain` benchmark. A ratio is the geometric mean of (ours + 1 ms) /
(theirs + 1 ms), and the goal for the side-chain networks is at most 0.7. Where we prove nothing in
time, both run again for 10 s, and the joints of their best explanations are compared.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import click

import bn2wme
from benchmarks.cases import Case, dense_cases
from benchmarks.comparison import Comparison, compare, where_slower
from benchmarks.harness import corpus_option, markdown, print_headlines, ratio
from benchmarks.peers import SECONDS, ask, toulbar2

_ANYTIME_SECONDS = 10


def _best_so_far(case: Case) -> list[str]:
    ours = bn2wme.explain(case.network, case.evidence, posterior=False, time_limit=_ANYTIME_SECONDS)
    theirs = ask(partial(toulbar2, time_limit=_ANYTIME_SECONDS), case)
    their_best = (
        f"{case.log10_joint(theirs.assignment):.3f}" if theirs.assignment else theirs.failure
    )
    bound = ours[0].log10_joint if ours.log10_bound is None else ours.log10_bound
    return [case.name, f"{ours[0].log10_joint:.3f}", f"{bound:.3f}", their_best]


def _headlines(comparisons: Sequence[Comparison]) -> Iterator[tuple[str, str, str]]:
    for prefix, kind in {"protein": "side-chain", "crowded": "generated, crowded"}.items():
        family = [c for c in comparisons if c.name.startswith(prefix)]
        if pairs := [(c.ours.seconds, c.peers["toulbar2"].seconds) for c in family]:
            task = f"The best explanation of {len(pairs)} {kind} networks"
            yield task, "toulbar2", f"{ratio(pairs):.2f}"


@click.command()
@corpus_option
@click.option("--only", default="", help="Cases whose name contains this.")
def main(corpus: Path | None, only: str) -> None:
    """Compare with toulbar2 on dense networks."""
    cases = [case for case in dense_cases(corpus) if only in case.name]
    comparisons = [compare(case, [toulbar2]) for case in cases]
    print_headlines(*_headlines(comparisons))
    ours = sum(not c.ours.failure for c in comparisons)
    theirs = sum(not c.peers["toulbar2"].failure for c in comparisons)
    click.echo(
        f"Proved within {SECONDS} s, generated cases included: **{ours} of {len(cases)}**, "
        f"and toulbar2 {theirs}. "
        f"{where_slower(comparisons, 'toulbar2')}\n"
    )
    header = ["Case", "bn2wme (ms)", "toulbar2 (ms)"]
    click.echo(markdown(header, ([c.name, *c.cells()] for c in comparisons)))
    if unproved := [case for case, c in zip(cases, comparisons, strict=True) if c.ours.failure]:
        header = [
            f"After {_ANYTIME_SECONDS} s, in log10",
            "Our best",
            "Our bound",
            "toulbar2's best",
        ]
        click.echo(markdown(header, map(_best_so_far, unproved)))


if __name__ == "__main__":
    main()
