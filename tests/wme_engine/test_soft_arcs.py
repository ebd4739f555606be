"""Search under soft arc consistency, against brute force and against elimination.

A query cannot name this strategy, so each test checks that it won in the portfolio.
"""

import itertools
import logging
import random

import numpy as np
import pytest

from tests.support.formulas import brute_force, factor_graph, seeds
from tests.support.searches import assert_answers, assert_true_so_far, random_queries, run
from wme_engine.search import Limits, Query, Search

MINIATURE = Limits(miniature=True)
WEIGHTS = {
    "smooth": lambda rng: rng.uniform(0.05, 2),
    "tied": lambda rng: rng.choice((0.5, 1, 1)),
    "extreme": lambda rng: 10 ** rng.uniform(-30, 30),
    "some zeros": lambda rng: rng.random() * (rng.random() > 0.15),
    "mostly zeros": lambda rng: rng.random() * (rng.random() > 0.45),
}


def pairwise(rng, weight):
    """A clique, with some pairs twice, and a variable that preprocessing eliminates."""
    sizes = [4, 4, 4, 5, rng.choice((5, 9)), 3]
    pairs = [rng.sample(pair, 2) for pair in itertools.combinations(range(5), 2)]
    scopes = [*pairs, *(pair[::-1] for pair in rng.sample(pairs, 2)), (0,), (5, 1), (2, 5)]
    return factor_graph(sizes, scopes, lambda: WEIGHTS[weight](rng))


@pytest.mark.parametrize("weight", WEIGHTS)
def test_it_gives_the_ranks_of_brute_force(weight):
    winners = set()
    for seed in seeds(12):
        rng = random.Random(seed)
        formula = pairwise(rng, weight)
        expected = brute_force(formula)
        for query in random_queries(rng, expected):
            winners.add(assert_answers(formula, expected, limits=MINIATURE, **query).strategy)
    assert "soft-arcs" in winners


@pytest.mark.parametrize("k", [1, 4])
def test_a_stop_leaves_true_models_and_a_true_bound(k):
    winners = set()
    for seed in seeds(12):
        formula = pairwise(random.Random(seed), "some zeros")
        expected = brute_force(formula)
        whole = assert_answers(formula, expected, k=k, limits=MINIATURE)
        winners.add(whole.strategy)
        for work in range(1, whole.work, whole.work // 16):
            models, report = run(formula, k=k, limits=Limits(seconds=work * 1e-9, miniature=True))
            assert_true_so_far(models, report, expected, k)
    assert "soft-arcs" in winners


def test_it_heeds_assumptions_and_memory_limits():
    winners, statuses = set(), set()
    for seed in seeds(12):
        rng = random.Random(seed)
        formula = pairwise(rng, "smooth")
        query = {"k": 3, "assumptions": [-rng.randint(1, formula.variables) for _ in range(2)]}
        expected = brute_force(formula, query["assumptions"])
        whole = assert_answers(formula, expected, limits=MINIATURE, **query)
        winners.add(whole.strategy)
        for size in range(whole.peak_bytes // 4, whole.peak_bytes, whole.peak_bytes // 16):
            models, report = run(formula, limits=Limits(bytes=size, miniature=True), **query)
            assert_true_so_far(models, report, expected, 3)
            statuses.add(report.status)
    assert "soft-arcs" in winners
    assert "memory_limit" in statuses


def strip(width, length, states):
    rng, cells = random.Random(0), range(width * length)
    pairs = [(v - 1, v) for v in cells if v % width] + [(v - width, v) for v in cells[width:]]
    return factor_graph([states] * len(cells), pairs, rng.random)


def test_it_takes_little_of_the_work_on_a_narrow_network():
    formula = strip(4, 60, 10)
    alone, shared = (run(formula, k=1, strategy=name)[1] for name in ("best-first", "auto"))
    assert shared.work < 1.5 * alone.work


def clique(seed):
    rng, pairs = random.Random(seed), list(itertools.combinations(range(9), 2))
    return factor_graph([20] * 9, pairs, lambda: 1 - rng.random() ** 4)


@pytest.mark.parametrize(
    ("query", "starts"),
    [
        ({"k": 1 << 16}, True),
        ({"k": (1 << 16) + 1}, False),
        ({"k": 1, "limits": Limits(bytes=12 << 20)}, False),
    ],
)
def test_it_stays_out_of_long_lists_and_of_tight_memory(query, starts, caplog):
    caplog.set_level(logging.DEBUG, "wme_engine")
    with Search(clique(0), Query(**query)) as search:
        assert len(search.take(1)) == 1
    assert ("starting soft-arcs" in caplog.text) == starts


def test_it_wins_under_a_threshold_only_if_that_keeps_the_list_short():
    formula = clique(0)
    expected = [weight for _, weight in run(formula, k=30, strategy="best-first")[0]]
    found, report = run(formula, log10_threshold=expected[-1])
    assert report.strategy == "soft-arcs"
    np.testing.assert_allclose([weight for _, weight in found], expected, atol=1e-9)
    with Search(formula, Query(log10_threshold=-100)) as search:
        search.take(1)
        assert search.report().strategy == "best-first"


def test_it_proves_that_five_pigeons_do_not_fit_four_holes():
    different = itertools.cycle(float(a != b) for a in range(4) for b in range(4))
    formula = factor_graph([4] * 5, list(itertools.combinations(range(5), 2)), different.__next__)
    models, report = run(formula, k=3, limits=MINIATURE)
    assert (models, report.status, report.strategy) == ([], "complete", "soft-arcs")


@pytest.mark.parametrize("k", [1, 40])
def test_it_agrees_with_elimination_on_many_states(k):
    winners = set()
    for seed in seeds(3):
        formula = clique(seed)
        found, report = run(formula, k=k)
        expected, _ = run(formula, k=k, strategy="best-first")
        winners.add(report.strategy)
        np.testing.assert_allclose([w for _, w in found], [w for _, w in expected], atol=1e-9)
    assert "soft-arcs" in winners
