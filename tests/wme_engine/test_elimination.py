"""Mini-buckets, AND/OR search, projections and sums against brute force.

Miniature budgets send formulas of a dozen variables down the paths that wide ones take.
"""

import itertools
import math
import random

import numpy as np
import pytest

from tests.support.formulas import (
    all_models,
    any_formula,
    brute_force,
    factor_graph,
    log10_sum,
    random_literals,
    random_projection,
    seeds,
    tangle,
)
from tests.support.searches import assert_answers, random_queries, run
from wme_engine._formula import Formula, parts_of
from wme_engine._parts import Lists
from wme_engine.search import (
    CASE_STATUSES,
    STRATEGIES,
    Limits,
    Query,
    solve_cases,
    total,
    width,
)

MINIATURE = Limits(miniature=True)


@pytest.mark.parametrize("strategy", ["auto", "best-first"])
def test_wide_search_gives_the_models_of_brute_force(strategy):
    bounds = set()
    for seed in seeds(120):
        rng = random.Random(seed)
        formula = any_formula(rng)
        assumptions = random_literals(rng, formula.variables, rng.choice((0, 0, 1)))
        expected = brute_force(formula, assumptions)
        for query in random_queries(rng, expected):
            print("seed", seed, query)
            query |= {"strategy": strategy, "assumptions": assumptions, "limits": MINIATURE}
            bounds.add(assert_answers(formula, expected, **query).bound)
    assert {"exact", "mini-buckets"} <= bounds


@pytest.mark.parametrize("limits", [Limits(), MINIATURE], ids=["usual", "miniature"])
@pytest.mark.parametrize("sum_hidden", [False, True])
def test_projections_take_the_best_or_the_sum_of_their_extensions(sum_hidden, limits):
    for seed in seeds(100):
        rng = random.Random(seed)
        formula = any_formula(rng)
        scope = {
            "assumptions": random_literals(rng, formula.variables, rng.choice((0, 0, 2))),
            "shown": random_projection(rng, formula),
            "sum_hidden": sum_hidden,
        }
        expected = brute_force(formula, **scope)
        strategy = rng.choice(STRATEGIES) if sum_hidden else "best-first"
        for query in random_queries(rng, expected):
            print("seed", seed, query)
            assert_answers(formula, expected, strategy=strategy, limits=limits, **scope, **query)


@pytest.mark.parametrize("limits", [Limits(), MINIATURE], ids=["usual", "miniature"])
def test_totals_are_the_sums_of_brute_force(limits):
    for seed in seeds(300):
        rng = random.Random(seed)
        formula = any_formula(rng)
        assumptions = random_literals(rng, formula.variables, rng.choice((0, 1, 3)))
        found = total(formula, Query(assumptions, limits=limits), insist=True).log10_weight
        assert found == pytest.approx(log10_sum(all_models(formula, assumptions)[1]), abs=1e-9), (
            seed
        )


def test_a_total_survives_weights_too_far_apart_for_a_double():
    # 2,000 findings favour one state by 10^2000 in all, and then that state is ruled out.
    cells = itertools.cycle((0.5, 0.5, 0.05, 0.95))
    formula = factor_graph([2] * 2001, [(0, v) for v in range(1, 2001)], lambda: next(cells))
    found = total(formula, Query([-1, *range(2, 2002)]), insist=True).log10_weight
    assert found == pytest.approx(2000 * math.log10(0.05), abs=1e-7)


@pytest.mark.parametrize("strategy", ["auto", "best-first"])
def test_running_out_of_memory_anywhere_leaves_true_models_and_a_true_bound(strategy):
    stopped_with_models = 0
    for seed in seeds(25):
        rng = random.Random(seed)
        formula = tangle(rng)
        scope = {"shown": random_projection(rng, formula)} if seed % 3 == 0 else {}
        expected = brute_force(formula, **scope)
        ranked = sorted(expected.values(), reverse=True)
        query = {"strategy": strategy, "k": 300, **scope}
        peak = run(formula, limits=MINIATURE, **query)[1].peak_bytes
        for twentieths in range(2, 21):
            limit = peak * twentieths // 20
            models, report = run(formula, limits=Limits(bytes=limit, miniature=True), **query)
            found = dict(models)
            assert report.peak_bytes <= limit
            assert len(found) == len(models)
            assert all(abs(expected[row] - weight) < 1e-9 for row, weight in models)
            assert [w for _, w in models[: report.proved]] == pytest.approx(ranked[: report.proved])
            if report.status == "complete":
                assert report.proved == min(300, len(expected))
            else:
                assert all(w <= report.log10_bound for r, w in expected.items() if r not in found)
                stopped_with_models += bool(models)
    assert stopped_with_models


def test_a_stopped_wide_search_gives_its_best_models_and_a_true_bound():
    counts = set()
    for seed in range(6):
        rng = random.Random(seed)
        scopes = [*itertools.combinations(range(14), 2), *((v, v + 14) for v in range(2))]
        formula = factor_graph([2] * 16, scopes, lambda rng=rng: rng.uniform(0.1, 1))
        expected = brute_force(formula)
        ranked = sorted(expected, key=expected.get, reverse=True)
        for work in range(10**5, 10**6, 10**4):
            limits = Limits(seconds=work * 1e-9, miniature=True)
            models, report = run(formula, k=3, strategy="best-first", limits=limits)
            found = dict(models)
            assert all(abs(expected[row] - weight) < 1e-9 for row, weight in models)
            if report.status == "time_limit":
                assert next(expected[r] for r in ranked if r not in found) <= report.log10_bound
                counts.add(len(found) - report.proved)
    assert 3 in counts


def test_every_instruction_set_and_thread_count_gives_the_same_bits():
    rng = random.Random(1)
    sizes = [2] * 18 + [3]
    scopes = list(itertools.combinations(range(len(sizes)), 2))
    formula = factor_graph(sizes, scopes, lambda: rng.random() * (rng.random() > 0.02))
    cells = np.split(
        parts_of(formula).blocks.cells, np.cumsum([sizes[a] * sizes[b] for a, b in scopes])
    )
    joint = np.ones(sizes)
    for scope, table in zip(scopes, cells[:-1], strict=True):
        joint *= table.reshape([size if v in scope else 1 for v, size in enumerate(sizes)])
    weights = np.log10(np.sort(joint[joint > 0])[::-1])
    answers = []
    for vectors, threads in [("none", 1), ("avx2", 1), ("best", 1), ("best", 3)]:
        limits = Limits(vectors=vectors, threads=threads)
        models, _ = run(formula, k=10**6, log10_threshold=weights[20], limits=limits)
        answers.append((models, total(formula, Query(limits=limits), insist=True).log10_weight))
    assert all(answer == answers[0] for answer in answers)
    assert [weight for _, weight in answers[0][0]] == pytest.approx(weights[:21], abs=1e-9)
    assert answers[0][1] == pytest.approx(log10_sum(weights), abs=1e-8)


def test_minima_over_many_states_are_right_whatever_the_shape_of_their_blocks():
    for seed in seeds(30):
        rng = random.Random(seed)
        sizes = rng.sample([3, 5, 6, 16, 17, 21, 37], 4)
        scopes = [rng.sample(range(4), rng.choice((2, 3))) for _ in range(rng.randint(4, 7))]
        zeros = rng.choice((0, 0.3))
        tables = [np.random.default_rng(seed).random([sizes[v] for v in one]) for one in scopes]
        tables = [table * (table > zeros) for table in tables]
        cells = itertools.chain.from_iterable(table.flat for table in tables)
        formula = factor_graph(sizes, scopes, cells.__next__)
        ones = [operand for v, size in enumerate(sizes) for operand in (np.ones(size), [v])]
        operands = itertools.chain.from_iterable(zip(tables, scopes, strict=True))
        joint = np.einsum(*operands, *ones, range(4))
        expected = np.log10(np.sort(joint, axis=None)[::-1][:50])
        for vectors in ("none", "best"):
            models, _ = run(formula, k=50, strategy="best-first", limits=Limits(vectors=vectors))
            assert [weight for _, weight in models] == pytest.approx(expected, abs=1e-9)


def test_mini_buckets_over_many_states_give_the_same_bounds_with_and_without_vectors():
    pairs = list(itertools.combinations(range(8), 2))
    formula = factor_graph([17] * 8, pairs, random.Random(0).random)
    (portable, plain), (vectorised, report) = (
        run(formula, k=5, strategy="best-first", limits=Limits(vectors=vectors))
        for vectors in ("none", "best")
    )
    assert report.bound == "mini-buckets"
    assert (vectorised, report.work, report.decisions) == (portable, plain.work, plain.decisions)


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_a_sum_that_fits_in_memory_on_one_thread_fits_on_several(threads):
    formula = factor_graph([100] * 3, [(0, 1), (1, 2), (2, 0)], random.Random(0).random)
    a, b, c = parts_of(formula).blocks.cells.reshape(3, 100, 100)
    found = total(formula, Query(limits=Limits(bytes=700_000, threads=threads)), insist=True)
    assert found.log10_weight == pytest.approx(math.log10(np.trace(a @ b @ c)), abs=1e-9)


def test_expanded_blocks_are_recovered_and_solved_without_search():
    rng = random.Random(2)
    sizes = [2, 3, 12, 4, 1, 5, 2, 3]
    scopes = [(0,), (0, 1), (0, 1, 2), (2, 3), (3, 4), (1, 3, 4, 5), (0, 5, 6), (2, 6, 7)]
    formula = factor_graph(sizes, scopes, lambda: rng.choice((0, 1, rng.random(), rng.random())))
    expanded = formula.expand()
    models, report = run(expanded, k=50, strategy="best-first")
    expected = np.sort(all_models(formula)[1])[::-1][:50]
    assert [weight for _, weight in models] == pytest.approx(expected, abs=1e-9)
    assert (report.bound, report.decisions) == ("exact", 0)
    assert width(expanded)[0] <= width(formula)[0] + 1


def test_a_long_clause_needs_no_large_table():
    weights = {v: 1 / (v + 1) for v in range(1, 301)}
    models, report = run(Formula([range(1, 301)], weights), k=3, strategy="best-first")
    assert [10**weight for _, weight in models] == pytest.approx([1 / 2, 1 / 3, 1 / 4])
    assert report.bound == "exact"


@pytest.mark.parametrize("limits", [Limits(), MINIATURE], ids=["usual", "miniature"])
def test_each_case_of_a_batch_is_answered_as_if_alone(limits):
    for seed in seeds(40):
        rng = random.Random(seed)
        formula = any_formula(rng)
        cases = [random_literals(rng, formula.variables, rng.randint(0, 5)) for _ in range(8)]
        query = {"k": 3, "limits": limits, "log10_threshold": rng.choice((-math.inf, -3))}
        totals = rng.choice((True, False))
        answers = solve_cases(formula, Query(**query), Lists.of(cases), totals=totals)
        rows = map(tuple, answers.chunk.rows.tolist())
        found = zip(rows, answers.chunk.log10_weights.tolist(), strict=True)
        for i, case in enumerate(cases):
            weights = all_models(formula, case)[1]
            alone, _ = run(formula, assumptions=case, **query)
            assert list(itertools.islice(found, answers.models[i])) == alone
            assert CASE_STATUSES[answers.status[i]] == "complete"
            assert answers.satisfiable[i] == bool(len(weights))
            if totals:
                assert answers.log10_total[i] == pytest.approx(log10_sum(weights), abs=1e-9)


def test_a_long_chain_of_weighted_gates_stays_narrow():
    size = 200
    gates, clauses = [1, *range(size + 1, 2 * size)], []
    for x, (before, gate) in enumerate(itertools.pairwise(gates), 2):
        clauses += [[gate, -before], [gate, -x], [-gate, before, x]]
    formula = Formula(clauses, dict.fromkeys(range(1, 2 * size), 0.5))
    models, report = run(formula, k=3, strategy="best-first")
    # All false is best. Then the last input and gate hold, and then the last two gates do.
    assert [10**weight for _, weight in models] == pytest.approx([1, 1 / 4, 1 / 8])
    assert (report.bound, width(formula)[0] < 8) == ("exact", True)
