"""Every strategy, under every switch, against brute force."""

import math
import random

import numpy as np
import pytest

from tests.support.formulas import (
    brute_force,
    random_3sat,
    random_formula,
    random_literals,
    random_projection,
    seeds,
)
from tests.support.searches import assert_answers, random_queries, run
from wme_engine._formula import Formula
from wme_engine.search import STRATEGIES, Limits, Query, Search

SWITCHES = ("weight_pruning", "relevant_priority", "residual_backtracking")
every_strategy = pytest.mark.parametrize("strategy", STRATEGIES)


@every_strategy
@pytest.mark.parametrize("off", [(), *((switch,) for switch in SWITCHES), SWITCHES], ids="+".join)
def test_random_queries_give_the_models_of_brute_force(strategy, off):
    for seed in seeds(50 if off else 250):
        rng = random.Random(f"{seed} {off}")
        formula = random_formula(rng)
        scope = {
            "assumptions": random_literals(rng, formula.variables, rng.choice((0, 0, 1, 3))),
            "shown": random_projection(rng, formula) if rng.random() < 0.4 else None,
        }
        expected = brute_force(formula, **scope)
        for query in random_queries(rng, expected):
            print("seed", seed, query)
            switches = dict.fromkeys(off, False)
            assert_answers(formula, expected, strategy=strategy, **scope, **query, **switches)


@pytest.fixture(scope="module")
def larger():
    """Enough conflicts and models for restarts, reductions and several rounds of ranking."""
    formula = Formula(*random_3sat(3, 19, 30))
    shown = np.arange(19) % 3 > 0
    return formula, shown, brute_force(formula), brute_force(formula, shown=shown)


@every_strategy
def test_long_searches_lose_and_repeat_nothing(strategy, larger):
    formula, shown, total, projected = larger
    assert_answers(formula, total, strategy=strategy, ordered=False)
    assert_answers(formula, total, strategy=strategy, k=2000)
    assert_answers(formula, projected, strategy=strategy, shown=shown)


@every_strategy
def test_the_first_models_come_without_enumerating_the_rest(strategy):
    formula = Formula([[1, 2]], {1: 0.5}, variables=200)
    with Search(formula, Query(strategy=strategy)) as search:
        chunk = search.take(300)
    assert len({row.tobytes() for row in chunk.rows}) == 300
    assert not chunk.log10_weights.any()


@every_strategy
def test_a_long_chain_does_not_overflow_the_stack(strategy):
    length = 100_000
    formula = Formula([[-v, v + 1] for v in range(1, length)], {1: 4, length: 0.5})
    [(_, weight)], _ = run(formula, k=1, strategy=strategy)
    assert weight == pytest.approx(math.log10(2))


@pytest.mark.parametrize("strategy", ["ncb", "cb"])
@pytest.mark.parametrize("project", [False, True])
def test_a_stop_leaves_true_models_and_a_true_bound(strategy, project, larger):
    formula, shown, total, projected = larger
    expected = projected if project else total
    ranked = sorted(expected.values(), reverse=True)
    query = {"strategy": strategy, "k": 1500, "shown": shown if project else None}
    peak = run(formula, **query)[1].peak_bytes
    salvaged = 0
    for limits in [Limits(seconds=0), *(Limits(bytes=peak * i // 8) for i in range(1, 8))]:
        models, report = run(formula, limits=limits, **query)
        found = dict(models)
        assert report.status != "complete"
        assert all(abs(expected[row] - weight) < 1e-9 for row, weight in models)
        assert all(w <= report.log10_bound for row, w in expected.items() if row not in found)
        assert [w for _, w in models[: report.proved]] == pytest.approx(ranked[: report.proved])
        salvaged += len(models)
    assert salvaged


def test_chronological_memory_does_not_grow_with_the_models():
    def peak(variables):
        formula = Formula([[1, 2, 3]], variables=variables)
        with Search(formula, Query(strategy="cb", ordered=False)) as search:
            assert search.skip_all() == 7 << variables - 3
            return search.report().peak_bytes

    assert peak(21) < 2 * peak(12)


@pytest.mark.parametrize("strategy", ["ncb", "cb"])
def test_weight_pruning_saves_decisions(strategy, larger):
    pruned, plain = (
        run(larger[0], strategy=strategy, k=1, weight_pruning=on)[1] for on in (True, False)
    )
    assert (pruned.strategy, pruned.bound) == (strategy, "residual")
    assert 0 < 10 * pruned.decisions < plain.decisions
    assert 0 < pruned.weight_conflicts <= pruned.conflicts


def complementary(*weights):
    return {s * v: p if s > 0 else 1 - p for v, p in enumerate(weights, 1) for s in (1, -1)}


@every_strategy
class TestExamplesOfSpallittaAndVardi:
    @staticmethod
    def weights(formula, **query):
        return {row: pytest.approx(10**weight) for row, weight in run(formula, **query)[0]}

    def test_table_1(self, strategy):
        formula = Formula([[1, 2], [3]], complementary(0.6, 0.8, 0.5))
        expected = {(1, 2, 3): 0.24, (-1, 2, 3): 0.16, (1, -2, 3): 0.06}
        assert self.weights(formula, strategy=strategy) == expected

    def test_example_3_3_has_nothing_under_a_light_branch(self, strategy):
        formula = Formula([[1, 3, 4], [2]], complementary(0.6, 0.3, 0.9, 0.9))
        query = {"strategy": strategy, "assumptions": [-1], "log10_threshold": math.log10(0.2)}
        models, report = run(formula, **query)
        assert (models, report.decisions) == ([], 0)

    def test_example_3_7_keeps_only_models_with_a3(self, strategy):
        formula = Formula([[1, 2, -3]], complementary(0.6, 0.8, 0.7))
        found = self.weights(formula, strategy=strategy, log10_threshold=math.log10(0.2))
        assert found == {(1, 2, 3): 0.336, (-1, 2, 3): 0.224}

    def test_example_3_8_improves_on_its_first_model(self, strategy):
        formula = Formula([[1, 2], [3]], complementary(0.6, 0.8, 0.7))
        assert self.weights(formula, strategy=strategy, k=1) == {(1, 2, 3): 0.336}

    def test_example_3_9_extends_over_irrelevant_variables(self, strategy):
        formula = Formula([[1, 2], [3], [-4, 1], [-5, 2]], complementary(0.9, 0.8, 0.7, 0.5, 0.5))
        found = self.weights(formula, strategy=strategy, log10_threshold=math.log10(0.1 * 0.25))
        assert {row[:3] for row in found} == {(1, 2, 3), (1, -2, 3)}
        assert len(found) == 6
        assert found[1, -2, 3, -4, -5] == 0.126 * 0.25
