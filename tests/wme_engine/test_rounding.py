"""Weights whose differences are far below the unit that extreme ones would force on the costs."""

import math
import random

import numpy as np
import pytest

from tests.support.formulas import brute_force, random_clauses, random_projection, seeds
from tests.support.searches import assert_answers, random_queries, run
from wme_engine import Formula, count
from wme_engine.blocks import Blocks, Lists, block_formula
from wme_engine.search import STRATEGIES, Limits


def weighted(log10_weights, clauses=()):
    log10_weights = np.array(log10_weights, float)
    return block_formula(
        len(log10_weights), Blocks(), clauses=Lists.of(clauses), log10_weights=log10_weights
    )


def close_and_extreme(rng, extreme):
    """Most losses are a millionth or less, and a few are huge. Clauses may force the huge ones."""
    variables = rng.randint(4, 10)
    losses = [extreme * rng.random() if v < 3 else 1e-6 * rng.random() for v in range(variables)]
    rows = [rng.sample([0, -loss], 2) for loss in losses]
    return weighted(rows, random_clauses(rng, variables)[: variables * 3 // 2])


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_ranks_follow_the_true_weights(strategy):
    for seed in seeds(40):
        rng = random.Random(seed)
        formula = close_and_extreme(rng, 3e5)
        expected = brute_force(formula)
        for query in random_queries(rng, expected):
            print("seed", seed, query)
            assert_answers(formula, expected, strategy=strategy, **query)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_each_model_comes_once_and_in_order_across_very_different_weights(strategy):
    for seed in seeds(20):
        rng = random.Random(seed)
        formula = close_and_extreme(rng, 10 ** rng.uniform(6, 14))
        expected = brute_force(formula)
        models, _ = run(formula, strategy=strategy)
        weights = [weight for _, weight in models]
        assert sorted(row for row, _ in models) == sorted(expected), seed
        assert weights == sorted(weights, reverse=True)
        assert weights == pytest.approx([expected[row] for row, _ in models], rel=1e-14, abs=1e-14)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("better", [1, -1])
def test_countless_ties_beside_extreme_weights_hide_no_better_model(strategy, better):
    close = [-0.3 + better * 1e-9, -0.3]
    formula = weighted([close, *[[0, 0]] * 60, *[[0, -1e9 - 0.5]] * 20])
    models, report = run(formula, k=5, strategy=strategy)
    assert report.status == "complete"
    assert [(row[0], weight) for row, weight in models] == [(better, max(close))] * 5


def test_sums_over_hidden_variables_keep_small_differences():
    for seed in seeds(40):
        rng = random.Random(seed)
        formula = close_and_extreme(rng, 3e5)
        scope = {"shown": random_projection(rng, formula), "sum_hidden": True}
        expected = brute_force(formula, **scope)
        for query in random_queries(rng, expected):
            print("seed", seed, query)
            assert_answers(formula, expected, **scope, **query)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("ordered", [True, False])
def test_a_threshold_beside_a_huge_weight_admits_only_what_meets_it(strategy, ordered):
    formula = weighted([[0, -1e15], *[[0, -1]] * 60])
    limits = Limits(seconds=20)
    models, report = run(
        formula, log10_threshold=0, ordered=ordered, strategy=strategy, limits=limits
    )
    assert (report.status, [weight for _, weight in models]) == ("complete", [0])


def test_a_projected_count_tells_close_weights_of_hidden_variables_apart():
    weights = {2: 0.5, -2: 0.5000001, 3: 0.5, -3: 0.5000001} | {-v: 1e-300 for v in range(4, 4000)}
    formula = Formula([[2, 3], [-2, -3]], weights, show=[1])
    found = count(formula, "sum-product").value
    assert found == pytest.approx(math.log10(2 * 0.5 * 0.5000001), abs=1e-12)


def long_clause_work(size, forced):
    clauses = [range(1, size + 1)]
    if forced:
        clauses += [*([v, -v - 1] for v in range(1, size - 1)), [-1]]
    formula = Formula(clauses, dict.fromkeys(range(1, size + 1), 0.1))
    return run(formula, k=1, strategy="ncb" if forced else "best-first")[1].work


@pytest.mark.parametrize("forced", [False, True])
def test_the_work_on_a_long_clause_grows_in_step_with_it(forced):
    assert long_clause_work(40000, forced) < 5 * long_clause_work(10000, forced)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_mass_among_countless_ties_takes_no_more_work_than_its_k(strategy):
    formula = weighted([[-0.1, -0.7], *[[-0.3, -0.3]] * 30])
    models, by_mass = run(formula, log10_mass=-9.1 + math.log10(2.5), strategy=strategy)
    assert len(models) == 3
    assert by_mass.work <= run(formula, k=20, strategy=strategy)[1].work
