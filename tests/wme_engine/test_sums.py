"""Sums that plain elimination cannot reach: by other orders, products, conditioning, and bounds."""

import itertools
import logging
import math
import random

import numpy as np
import pytest

import bn2wme
from tests.support.elimination import log10_joints
from tests.support.formulas import (
    all_models,
    any_formula,
    factor_graph,
    log10_sum,
    random_3sat,
    seeds,
)
from wme_engine import Formula, count, solve
from wme_engine._formula import parts_of
from wme_engine.search import Limits, Query, total, total_bounds, width

MINIATURE = Limits(miniature=True)


def clique(rng, size, zeros=0.0):
    scopes = list(itertools.combinations(range(size), 2))
    return factor_graph([2] * size, scopes, lambda: (rng.random() > zeros) * rng.uniform(0.2, 2))


def test_conditioning_gives_the_sums_of_brute_force(caplog):
    caplog.set_level(logging.DEBUG, "wme_engine")
    for seed in seeds(30):
        rng = random.Random(seed)
        formula = clique(rng, rng.randint(6, 11), rng.choice((0, 0, 0.02)))
        found = total(formula, Query(limits=MINIATURE), insist=True).log10_weight
        assert found == pytest.approx(log10_sum(all_models(formula)[1]), abs=1e-10), seed
    assert "conditioning on 3 variables" in caplog.text


def test_a_sum_whose_tables_exceed_the_memory_limit_is_still_exact():
    formula = clique(random.Random(0), 20)
    tables = parts_of(formula).blocks.cells.reshape(-1, 2, 2)
    joint = np.ones([2] * 20)
    for pair, table in zip(itertools.combinations(range(20), 2), tables, strict=True):
        joint *= table.reshape([2 if v in pair else 1 for v in range(20)])
    found = total(formula, Query(limits=Limits(bytes=1 << 20)), insist=True).log10_weight
    assert found == pytest.approx(math.log10(joint.sum()), abs=1e-10)


def test_bounds_contain_the_total_wherever_they_stop():
    widths = []
    for seed in seeds(100):
        rng = random.Random(seed)
        formula = clique(rng, 10, 0.02) if seed % 2 else any_formula(rng)
        expected = log10_sum(all_models(formula)[1])
        for seconds in (1e-5, 5e-5, 1e-4, 3e-4, None):
            low, high = total_bounds(formula, Query(limits=Limits(seconds, miniature=True)))
            assert low <= expected <= high, seed
        if expected > -math.inf:
            widths.append(high - low)
    assert max(widths) < math.inf
    assert max(widths) > 1e-3  # so some of them were not simply exact


def test_bounds_on_a_wide_product_of_weak_couplings_are_close():
    size, rng = 60, random.Random(0)
    scopes = [*((v,) for v in range(size)), *itertools.combinations(range(size), 2)]
    cells = iter([*[1, 0.01] * size, *(1 + rng.random() / 1000 for _ in range(4 * len(scopes)))])
    formula = factor_graph([2] * size, scopes, lambda: next(cells))
    assert total(formula, Query(), insist=False).log10_weight is None
    low, high = total_bounds(formula, Query())
    # The couplings lie between 1 and 1.001, which bounds the total without any search.
    uncoupled = size * math.log10(1.01)
    assert uncoupled < low < high < uncoupled + len(scopes) * math.log10(1.001)


@pytest.mark.parametrize("shuffled", [False, True])
def test_a_grid_is_swept_at_the_width_of_its_side(shuffled):
    side, names = 20, list(range(400))
    if shuffled:
        random.Random(0).shuffle(names)
    rows = [names[i : i + side] for i in range(0, len(names), side)]
    pairs = [p for line in [*rows, *zip(*rows, strict=True)] for p in itertools.pairwise(line)]
    assert width(factor_graph([2] * len(names), pairs, random.Random(1).random))[0] <= side + 1


def test_tables_that_are_products_make_no_wide_sum():
    rng, causes = np.random.default_rng(0), 80
    tables, quiet = [((v,), [0.9, 0.1]) for v in range(causes)], np.ones(causes)
    for finding in range(causes, causes + 150):
        parents, absent = rng.choice(causes, 7, replace=False).tolist(), np.array(0.95)
        for parent, failure in zip(parents, rng.uniform(0.1, 0.9, 7), strict=True):
            quiet[parent] *= failure
            absent = np.multiply.outer(absent, [1, failure])
        tables.append(((*parents, finding), np.stack([absent, 1 - absent], -1)))
    network = bn2wme.Network({v: range(2) for v in range(len(tables))}, tables)
    result = bn2wme.explain(network, dict.fromkeys(range(causes, len(tables)), 0))
    expected = 150 * math.log10(0.95) + np.log10(0.9 + 0.1 * quiet).sum()
    assert result.log10_evidence == pytest.approx(expected, abs=1e-10)


def test_a_table_that_is_nearly_a_product_keeps_its_coupling():
    table = np.outer([1, 0.3], [1, 0.6]) * [[1, 1], [1, 1 + 1e-9]]
    tables = [((v, v + 1), table) for v in range(3000)]
    network = bn2wme.Network({v: range(2) for v in range(3001)}, tables, directed=False)
    found = bn2wme.explain(network).log10_evidence
    assert found == pytest.approx(log10_joints(network, {}), abs=1e-10)


def test_a_weighted_count_is_summed_by_elimination(caplog):
    caplog.set_level(logging.DEBUG, "wme_engine")
    formula = clique(random.Random(0), 8)
    found = count(formula.expand(), "sum-product").value
    assert found == pytest.approx(log10_sum(all_models(formula)[1]), abs=1e-10)
    assert "sum by elimination" in caplog.text


def test_a_wide_weighted_count_with_few_models_is_left_to_search():
    clauses, weights = random_3sat(1, 40, 160)
    formula = Formula(clauses, weights)
    found = count(formula, "sum-product")
    assert found.value == pytest.approx(log10_sum(solve(formula).log10_weights), abs=1e-10)
    assert found.stats.peak_bytes < 50 << 20
