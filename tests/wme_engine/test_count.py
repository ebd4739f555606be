import math
import random
from fractions import Fraction

import numpy as np
import pytest

import wme_engine
from tests.support.formulas import (
    all_models,
    brute_force,
    random_3sat,
    random_clauses,
    random_formula,
    random_literals,
    random_projection,
    seeds,
)
from wme_engine import Formula, FormulaError, count
from wme_engine._tally import tally
from wme_engine.search import Query


def log10_sum(weights):
    return np.logaddexp.reduce(np.array(list(weights)) * math.log(10)) / math.log(10)


def front_of(points):
    kept = []
    for point in sorted(set(points)):
        if not any(all(a <= b for a, b in zip(other, point, strict=True)) for other in kept):
            kept.append(point)
    return kept


def random_terms(rng, variables, values):
    keys = [
        *random_literals(rng, variables, variables),
        *map(tuple, random_clauses(rng, variables)[:6]),
    ]
    return {key: rng.choice(values) for key in keys}


def applying(terms, model):
    return [
        value
        for key, value in terms.items()
        if (not set(key) & set(model) if isinstance(key, tuple) else key in model)
    ]


def test_each_semiring_matches_brute_force_with_and_without_a_projection():
    for seed in seeds(200):
        rng = random.Random(seed)
        formula = random_formula(rng)
        shown = random_projection(rng, formula) if seed % 2 else None
        show = None if shown is None else np.flatnonzero(shown) + 1
        weights = brute_force(formula, shown=shown).values()
        best = max(weights, default=-math.inf)
        for semiring, expected in {
            "boolean": bool(weights),
            "count": len(weights),
            "sum-product": pytest.approx(log10_sum(weights), abs=1e-9),
            "max-product": pytest.approx(best, abs=1e-9),
            "min-plus": pytest.approx(-best, abs=1e-9),
        }.items():
            result = count(formula, semiring, show=show)
            assert result.value == expected, (seed, semiring)
            assert result.status == ("complete" if weights else "unsatisfiable")


def test_vectors_of_weighted_literals_and_clauses_match_brute_force():
    for seed in seeds(100):
        rng = random.Random(seed)
        formula = Formula(random_clauses(rng, 6)[::3], variables=6)
        vector = [random_terms(rng, 6, (0, 0.25, 0.3, 2)) for _ in range(2)]
        products = [[math.prod(applying(t, m)) for m in brute_force(formula)] for t in vector]
        sums = [[sum(applying(t, m)) for m in brute_force(formula)] for t in vector]
        totals = count(formula, "sum-product", weights=vector).value
        assert [10**x for x in totals] == pytest.approx([sum(each) for each in products])
        bests = count(formula, "max-product", weights=vector).value
        assert [10**x for x in bests] == pytest.approx([max(each, default=0) for each in products])
        least = count(formula, "min-plus", weights=vector).value
        assert list(least) == pytest.approx([min(each, default=math.inf) for each in sums])


@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_the_pareto_front_of_decimal_costs_is_exact(dimensions):
    values = [Fraction(tenths, 10) for tenths in (-2, 0, 1, 2, 3, 7, 30)]
    for seed in seeds(80):
        rng = random.Random(seed)
        formula = Formula(random_clauses(rng, 7)[::3], variables=7)
        vector = [random_terms(rng, 7, values) for _ in range(dimensions)]
        points = {
            m: tuple(float(sum(applying(t, m))) for t in vector) for m in brute_force(formula)
        }
        result = count(formula, "pareto", weights=vector)
        assert result.value == front_of(points.values())
        assert [points[tuple(row)] for row in result.models.tolist()] == result.value


def test_the_front_of_weight_against_cost_matches_brute_force_on_blocks():
    for seed in seeds(200):
        rng = random.Random(seed)
        formula = random_formula(rng, most_variables=6)
        assumptions = random_literals(rng, formula.variables, rng.randint(0, 1))
        costs = np.random.default_rng(seed).integers(0, 6, (formula.variables, 2)).astype(float)
        rows, weights = all_models(formula, assumptions)
        prices = np.where(rows > 0, costs[:, 0], costs[:, 1]).sum(axis=1)
        pairs = zip((-weights).round(8).tolist(), prices.tolist(), strict=True)
        points = dict(zip(map(tuple, rows.tolist()), pairs, strict=True))
        expected = front_of(points.values())
        found = tally(formula, Query(assumptions), "pareto", [costs])
        assert [points[tuple(row)] for row in found.rows.tolist()] == expected
        assert found.costs[:, 0].tolist() == [price for _, price in expected]
        assert found.log10_weights == pytest.approx([-loss for loss, _ in expected], abs=1e-7)


def test_figure_2_of_the_semiring_paper():
    formula = Formula([[1, -2], [-1, 2], [2, 3], [-2, -3]])
    true_variables = {(-1,): 1, (-2,): 1, (-3,): 1}
    false_pairs = {(1, 2): 1, (1, 3): 1, (2, 3): 1}
    assert count(formula, "boolean").value is True
    assert count(formula, "count").value == 2
    assert count(formula, "min-plus", weights=true_variables).value == 1
    assert count(formula, "min-plus", weights=[true_variables, false_pairs]).value == (1, 0)
    front = count(formula, "pareto", weights=[true_variables, false_pairs])
    assert front.value == [(1, 1), (2, 0)]
    assert front.models.tolist() == [[-1, -2, 3], [1, 2, -3]]


def test_counts_are_exact_at_any_size():
    low, high = 1, 2
    for _ in range(4999):
        low, high = high, low + high
    chain = [[v, v + 1] for v in range(1, 5000)]
    assert count(Formula(chain)).value == high
    pairs = [[v, v + 1] for v in range(5001, 7000, 2)]
    assert count(Formula(chain + pairs, variables=100_000)).value == high * 3**1000 << 93_000


def test_sums_neither_underflow_nor_overflow():
    for scale in (-200, 200):
        weights = {sign * v: 10.0**scale for v in range(1, 21) for sign in (1, -1)}
        result = count(Formula([[v, v + 1] for v in range(1, 20, 2)], weights))
        assert result.semiring == "sum-product"
        assert result.value == pytest.approx(20 * scale + 10 * math.log10(3), abs=1e-9)


def test_a_stop_gives_no_value():
    formula = Formula(*random_3sat(0, 300, 600))
    for semiring in ("count", "sum-product", "min-plus", "pareto"):
        for status, limit in {"time_limit": 0.01, "memory_limit": 20_000}.items():
            result = count(formula, semiring, **{status: limit})
            assert (result.status, result.value) == (status, None)


def test_weights_replace_the_formulas_own_except_on_a_front(tmp_path):
    formula = Formula([[1, 2]], {1: 0.1, 2: 0.01})
    (tmp_path / "w").write_text("1 5\n2 3\n")
    assert 10 ** count(formula, weights=tmp_path / "w").value == pytest.approx(23)
    assert count(formula, "min-plus", weights=tmp_path / "w").value == 3
    assert count(formula, "pareto", weights=tmp_path / "w").value == [(1, 5), (2, 3)]


def test_maxsat_counts_its_own_variables_and_defaults_to_its_least_cost(tmp_path):
    (tmp_path / "f.wcnf").write_text("h 1 2 0\n4 -1 -2 0\n3 -1 2 0\n5 1 -2 0\n")
    formula = wme_engine.load(tmp_path / "f.wcnf")
    assert (count(formula).value, count(formula).models.tolist()) == (3, [[1, -2]])
    assert count(formula, "count").value == 3
    assert count(formula, "count", show=[1]).value == 2


@pytest.mark.parametrize("weights", [{3: 1}, {0: 1}, {1: -1}, {1: math.inf}, {1: "x"}, [0.5], 7])
def test_bad_weights_are_refused(weights):
    with pytest.raises(FormulaError):
        count(Formula([[1, 2]]), weights=weights)


def test_an_unknown_semiring_lists_the_known_ones():
    with pytest.raises(FormulaError, match="sum-product"):
        count(Formula(), "tropical")
