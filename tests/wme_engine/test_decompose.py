"""Formulas large enough for learning, caching and bounds to meet, against plain enumeration."""

import math
import random

import numpy as np
import pytest

import wme_engine
from tests.support.formulas import random_3sat, seeds
from wme_engine import Formula
from wme_engine._formula import assemble
from wme_engine._parts import Blocks, Lists, Parts


def clusters(seed):
    """Tight groups of clauses that a few hubs switch between satisfiable and not."""
    rng = random.Random(seed)
    hubs, size, groups = 5, rng.choice((6, 8, 10)), 3
    clauses = []
    for group in range(groups):
        own, _ = random_3sat(rng.random(), size, round(size * rng.uniform(5, 7)))
        for clause in own:
            shifted = [
                literal + int(math.copysign(hubs + group * size, literal)) for literal in clause
            ]
            switch = rng.choice((1, -1)) * rng.randint(1, hubs)
            clauses.append([*shifted, switch] if rng.random() < 0.5 else shifted)
    return Formula(clauses, random_3sat(seed, hubs + groups * size, 0)[1])


def test_learning_does_not_spoil_cached_values():
    conflicts = 0
    for seed in seeds(100):
        formula = clusters(seed)
        show = range(1, formula.variables, 2) if seed % 3 == 0 else None
        expected = wme_engine.solve(formula, strategy="cb", show=show).log10_weights
        counted = wme_engine.count(formula, "count", show=show)
        conflicts += counted.stats.conflicts
        assert counted.value == len(expected)
        assert 10 ** wme_engine.count(formula, show=show).value == pytest.approx(
            (10**expected).sum(), rel=1e-9, abs=0
        )
        for k in (1, 30):
            found = wme_engine.solve(formula, k, strategy="decompose", show=show)
            assert found.log10_weights == pytest.approx(expected[:k])
    assert conflicts > 10 * len(seeds(100))


def test_hard_checks_for_a_model_restart_and_lose_nothing():
    restarts = 0
    for seed in seeds(8):
        formula = Formula(*random_3sat(seed, 120, 528))
        counted = wme_engine.count(formula, "count")
        restarts += counted.stats.restarts
        assert counted.value == sum(map(len, wme_engine.stream(formula, strategy="cb")))
        found, expected = (wme_engine.solve(formula, 5, strategy=x) for x in ("decompose", "ncb"))
        assert found.log10_weights == pytest.approx(expected.log10_weights)
    assert restarts


def test_a_cache_too_small_for_the_search_gives_the_same_count():
    formula = Formula(random_3sat(1, 38, 60)[0])
    roomy = wme_engine.count(formula)
    tight = wme_engine.count(formula, memory_limit=roomy.stats.peak_bytes // 3)
    assert (tight.status, tight.value) == ("complete", roomy.value)
    assert tight.stats.decisions > roomy.stats.decisions


def test_a_table_does_not_connect_what_it_no_longer_depends_on():
    """Every pair of 40 domains shares a table, which is constant once a switch is on."""
    size = 40
    domains = Lists.of([v, -v] for v in range(1, size + 2))
    scopes = Lists.of([size, a, b] for a in range(size) for b in range(a))
    cells = np.tile([0.5, 0.5, 0.5, 0.5, 0.1, 0.2, 0.3, 0.4], len(scopes))
    parts = Parts(
        np.zeros((size + 1, 2)),
        np.zeros(size + 1, bool),
        Lists.of([[size + 1]]),
        Blocks(domains, scopes, cells),
    )
    result = wme_engine.count(assemble(parts))
    assert result.value == pytest.approx((size - len(scopes)) * math.log10(2))
    assert result.stats.decisions == 0


def test_unit_propagation_bounds_the_cost_of_conflicting_wishes():
    """The cheapest cover of a large random graph: no decomposition helps, only the bound."""
    rng = random.Random(0)
    edges = [rng.sample(range(1, 61), 2) for _ in range(150)]
    formula = Formula(edges, {v: rng.uniform(0.1, 0.9) for v in range(1, 61)})
    found = wme_engine.solve(formula, 3, strategy="decompose")
    assert found.log10_weights == pytest.approx(wme_engine.solve(formula, 3).log10_weights)
    assert found.stats.weight_conflicts


def test_long_thin_formulas_are_cut_without_changing_the_answer():
    for seed in seeds(30):
        rng = random.Random(seed)
        size, reach = 120, rng.choice((1, 2))
        clauses = [
            [rng.choice((u, -u)) for u in range(v, v + reach + 1)] for v in range(1, size - 1)
        ]
        formula = Formula(clauses, random_3sat(seed, size, 0)[1])
        show = rng.sample(range(1, size + 1), 10) if seed % 2 else None
        expected = wme_engine.solve(formula, 1024 if show else 20, strategy="best-first", show=show)
        found = wme_engine.solve(formula, 20, strategy="decompose", show=show)
        assert found.log10_weights == pytest.approx(expected.log10_weights[:20])
        if show:
            total = math.log10((10**expected.log10_weights).sum())
            assert wme_engine.count(formula, show=show).value == pytest.approx(total)
