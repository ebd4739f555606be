"""Vector instructions and threads in elimination.

Variable elimination runs with sums, for P(e), and with maxima, for the best explanation. The
network is a Markov network that joins all pairs of 24 binary variables, so that nearly all the time
goes into a few large tables. Every setting must give exactly the same answers.
"""

from __future__ import annotations

import itertools
from functools import partial

import click
import numpy as np

from benchmarks.harness import markdown, milliseconds, timed
from bn2wme import Network
from bn2wme._search.encoding import Encoding
from wme_engine import Formula
from wme_engine.search import Limits, Query, Search, total

_SETTINGS = {
    "portable": Limits(vectors="none"),
    "AVX2": Limits(vectors="avx2"),
    "widest available": Limits(),
    "widest, 2 threads": Limits(threads=2),
}


def _best(formula: Formula, limits: Limits) -> float:
    with Search(formula, Query(k=100_000, limits=limits)) as search:
        return float(search.take(1).log10_weights[0])


@click.command()
def main() -> None:
    """Time the same eliminations under each setting."""
    rng, names = np.random.default_rng(0), range(24)
    tables = {pair: rng.uniform(0.1, 1, (2, 2)) for pair in itertools.combinations(names, 2)}
    formula = Encoding(Network(dict.fromkeys(names, (0, 1)), tables, directed=False)).formula
    rows, answers = [], set()
    for name, limits in _SETTINGS.items():
        summing, summed = timed(partial(total, formula, Query(limits=limits), insist=True))
        maximising, best = timed(partial(_best, formula, limits))
        answers.add((summed, best))
        rows.append([name, milliseconds(summing), milliseconds(maximising)])
    if len(answers) > 1:
        raise click.ClickException("the settings disagree")
    click.echo(markdown(["Kernel", "Sums (ms)", "Maxima (ms)"], rows))


if __name__ == "__main__":
    main()
