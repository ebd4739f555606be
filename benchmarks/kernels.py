"""Vector instructions and threads in elimination.

P(e), and exact elimination for the best state, on a Markov network that joins all pairs of 24 bits,
so that nearly all the time goes into a few large tables. All rows give the same bits.
"""

from __future__ import annotations

import itertools
from functools import partial

import click
import numpy as np

from benchmarks.harness import markdown, milliseconds, timed
from bn2wme import Network
from bn2wme._encode import Encoding
from wme_engine import Formula
from wme_engine._limits import Limits
from wme_engine._query import Query
from wme_engine._search import Search
from wme_engine._total import total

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
