"""The two-phase method against brute force, whole and stopped at every step."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from tests.support.cli import run
from tests.support.formulas import (
    brute_force,
    random_3sat,
    random_formula,
    random_literals,
    random_projection,
    seeds,
)
from wme_engine import Formula, FormulaError, _pareto, _two_phase, count
from wme_engine._footprint import NO_ROOM
from wme_engine._tally import Tally
from wme_engine.search import Limits, Query, pareto_front


@pytest.fixture(autouse=True)
def without_the_semiring(monkeypatch):
    monkeypatch.setattr(_pareto, "_by_semiring", lambda *_: Tally(NO_ROOM))


def undominated(points):
    front = []
    for weight, cost in sorted(points, key=lambda point: (-round(point[0], 8), point[1])):
        if not front or cost < front[-1][1]:
            front.append((weight, cost))
    return front


def case(seed):
    """A formula, a query and costs, with every model's point and the front that is asked for."""
    rng = random.Random(seed)
    formula = random_formula(rng, most_variables=9)
    assumptions = random_literals(rng, formula.variables, rng.randint(0, 1))
    shown = random_projection(rng, formula) if seed % 2 else None
    prices = rng.choice([range(-3, 9), [0, 0, 0, 5], [0, 0.25, 7, 1e9], range(1000)])
    costs = np.array(rng.choices(prices, k=2 * formula.variables), float).reshape(-1, 2)
    if shown is not None:
        costs[~shown] = 0
    models = brute_force(formula, assumptions, shown, sum_hidden=shown is not None)
    points = {
        row: (weight, sum(costs[abs(literal) - 1, int(literal < 0)] for literal in row))
        for row, weight in models.items()
    }
    k, threshold = (
        rng.choice([None, None, 1, 2]),
        rng.choice([-math.inf] * 2 + [*models.values()][:1]),
    )
    front = [point for point in undominated(points.values()) if point[0] >= threshold - 1e-9]
    query = Query(assumptions, k, threshold, shown=shown, sum_hidden=shown is not None)
    return formula, query, costs, points, front


def listed(found, points):
    pairs = list(zip(found.chunk.log10_weights.tolist(), found.costs.tolist(), strict=True))
    assert same(pairs, [points[tuple(row)] for row in found.chunk.rows.tolist()])
    return pairs


def same(first, second):
    return len(first) == len(second) and np.allclose(first, second, rtol=0, atol=1e-7)


def test_the_front_is_that_of_brute_force():
    for seed in seeds(400):
        formula, query, costs, points, front = case(seed)
        found = pareto_front(formula, query, costs)
        assert same(listed(found, points), front[: query.k]), seed
        assert (found.report.status, found.report.proved) == ("complete", len(found.chunk))


def assert_claims_hold(found, points, front, k):
    pairs, report = listed(found, points), found.report
    assert same(pairs, undominated(pairs))
    assert same(pairs[: report.proved], front[: report.proved])
    for pair in itertools.compress(pairs, found.on_front):
        assert any(same([pair], [point]) for point in front)
    for point in front[:k]:
        assert point[0] <= report.log10_bound + 1e-8 or any(same([point], [p]) for p in pairs)


def test_what_a_stop_claims_is_true():
    beyond_the_final_ranks = 0
    for seed in seeds(120):
        formula, query, costs, points, front = case(seed)
        for stop in itertools.count():
            calls = itertools.count()
            limits = Limits(monitor=lambda _, calls=calls, stop=stop: next(calls) == stop)
            found = pareto_front(formula, replace(query, limits=limits), costs)
            assert_claims_hold(found, points, front, query.k)
            beyond_the_final_ranks += found.on_front.sum() > found.report.proved
            if found.report.status == "complete":
                break
            assert found.report.status == "interrupted"
    assert beyond_the_final_ranks


@pytest.mark.parametrize("seconds", [1e-6, 1e-5, 1e-4])
def test_brief_searches_that_prove_nothing_leave_the_front_exact(monkeypatch, seconds):
    monkeypatch.setattr(_two_phase, "_BRIEF_SHARE", seconds / 1000)
    for seed in seeds(100):
        formula, query, costs, points, front = case(seed)
        limits = Limits(seconds=1000, miniature=True)
        found = pareto_front(formula, replace(query, limits=limits), costs)
        assert found.report.status == "complete", seed
        assert same(listed(found, points), front[: query.k]), seed


def test_a_cost_on_a_summed_variable_is_refused():
    query = Query(shown=np.array([True, False]), sum_hidden=True)
    with pytest.raises(FormulaError, match="summed out"):
        pareto_front(Formula([[1, 2]]), query, np.ones((2, 2)))


def two_prices(seed):
    rng = random.Random(seed)
    formula = Formula(random_3sat(seed, 8, 10)[0], variables=8)
    prices = [{v * rng.choice([1, -1]): rng.randint(1, 30) for v in range(1, 9)} for _ in range(2)]
    points = [[sum(each.get(x, 0) for x in row) for each in prices] for row in brute_force(formula)]
    return formula, prices, [(-a, b) for a, b in undominated((-a, b) for a, b in points)]


def test_count_gives_whole_costs_exactly():
    for seed in seeds(30):
        formula, prices, front = two_prices(seed)
        assert count(formula, "pareto", weights=prices).value == front


def test_a_stopped_count_has_no_value_but_shows_its_points(tmp_path, monkeypatch):
    _, prices, front = two_prices(0)
    clauses = "".join(f"{' '.join(map(str, each))} 0\n" for each in random_3sat(0, 8, 10)[0])
    (tmp_path / "f").write_text(f"p cnf 8 10\n{clauses}")
    words = ["count", tmp_path / "f", "--semiring", "pareto"]
    for at, each in enumerate(prices):
        (tmp_path / str(at)).write_text("".join(f"{x} {cost}\n" for x, cost in each.items()))
        words += ["--weights", tmp_path / str(at)]
    monkeypatch.setattr("bn2wme._cli.watch.Watch.__call__", lambda _, report: report.models > 2)
    done = run(*words, "--format", "json")
    assert (done.code, done.json["front"], len(done.json["partial_front"])) == (130, None, 3)
    sure = [tuple(each["costs"]) for each in done.json["partial_front"] if each["on_front"]]
    assert sure and set(sure) <= set(front)
    assert run(*words, "--format", "csv").out.startswith("cost_1,cost_2,on_front,literals\n")
