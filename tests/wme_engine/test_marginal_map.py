"""Marginal MAP against brute force, on budgets small enough to force each of its methods."""

import itertools
import logging
import math
import random

import numpy as np
import pytest

from tests.support.formulas import brute_force, factor_graph, seeds, tangle
from tests.support.searches import assert_answers, assert_true_so_far, random_queries, run
from wme_engine._formula import parts_of
from wme_engine.search import Limits

MINIATURE = Limits(miniature=True)


def showing(formula, domains):
    shown = np.zeros(formula.variables, bool)
    for domain in domains:
        shown[np.abs(parts_of(formula).blocks.domains[domain]) - 1] = True
    return {"shown": shown, "sum_hidden": True}


def weigher(rng):
    zeros = rng.choice((0, 0, 0.05, 0.15))
    draw = rng.choice((lambda: rng.uniform(0.05, 2), lambda: rng.choice((0.5, 1, 1))))
    return lambda: 0 if rng.random() < zeros else draw()


def stars(rng):
    """Hidden pairs with targets of their own, which fall apart once a shared target is fixed."""
    hubs, scopes, targets, size = rng.randint(1, 3), [], [0], 1
    for _ in range(hubs):
        own = range(size + 2, size + 2 + 7 // hubs + rng.randint(0, 1))
        scopes += [(size + rng.randint(0, 1), target) for target in own]
        scopes += [(size, size + 1), (size, own[0]), (size + 1, own[1])]
        scopes += [(0, size)] * rng.randint(0, 1)
        targets += own
        size = own.stop
    formula = factor_graph([2] * size, scopes, weigher(rng))
    return formula, showing(formula, targets)


def dense(rng):
    """Joined so densely that no exact order fits. Sometimes all but a few variables are targets."""
    size = rng.randint(9, 12)
    scopes = [pair for pair in itertools.combinations(range(size), 2) if rng.random() < 0.7]
    formula = factor_graph([2] * size, scopes, weigher(rng))
    return formula, showing(formula, rng.sample(range(size), rng.choice((1, 3, 5, size - 1))))


def covering(rng):
    """A wide problem over the targets, with one hidden variable that is summed at once."""
    size = rng.randint(10, 12)
    scopes = [rng.sample(range(size), 3) for _ in range(2 * size)]
    formula = factor_graph([2] * (size + 1), [*scopes, (0, size)], weigher(rng))
    return formula, showing(formula, range(size))


def tangled(rng):
    formula = tangle(rng)
    domains = range(len(parts_of(formula).blocks.domains))
    return formula, showing(formula, rng.sample(domains, rng.randint(1, len(domains) - 1)))


FAMILIES = {
    stars: ["relaxed order", "independent parts", "local search"],
    dense: ["weighted mini-buckets", "local search"],
    covering: ["summing the hidden variables first", "dual search"],
    tangled: ["branch and bound", "summing the hidden variables first"],
}


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_every_method_gives_the_explanations_of_brute_force(family, caplog):
    caplog.set_level(logging.DEBUG, "wme_engine")
    unused = FAMILIES[family]
    for seed in seeds(40):
        rng = random.Random(seed)
        formula, scope = family(rng)
        expected = brute_force(formula, **scope)
        for query in random_queries(rng, expected):
            print("seed", seed, query)
            assert_answers(formula, expected, limits=MINIATURE, **scope, **query)
            unused = [method for method in unused if method not in caplog.text]
            caplog.clear()
            if not unused:
                caplog.set_level(logging.INFO, "wme_engine")
    assert not unused


@pytest.mark.parametrize("resource", ["time", "memory"])
@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_a_stop_anywhere_leaves_true_explanations_and_a_true_bound(family, resource):
    unproved = 0
    for seed in seeds(12):
        rng = random.Random(seed)
        formula, scope = family(rng)
        expected, k = brute_force(formula, **scope), rng.choice((1, 4, 30, None))
        whole = run(formula, k=k, limits=MINIATURE, **scope)[1]
        for share in np.geomspace(0.01, 1, 30):
            print("seed", seed, "share", share)
            if resource == "time":
                limits = Limits(seconds=share * whole.work * 1e-9, miniature=True)
            else:
                limits = Limits(bytes=2000 + int(share * whole.peak_bytes), miniature=True)
            models, report = run(formula, k=k, limits=limits, **scope)
            assert_true_so_far(models, report, expected, k or math.inf)
            unproved += len(models) > report.proved
    assert unproved or resource == "memory"


def test_mass_stops_where_brute_force_reaches_it():
    for seed in seeds(30):
        rng = random.Random(seed)
        formula, scope = rng.choice(list(FAMILIES))(rng)
        weights = np.sort(10 ** np.array([*brute_force(formula, **scope).values(), -99.0]))[::-1]
        wanted = rng.randint(1, max(1, len(weights) - 1))
        mass = math.log10(weights[:wanted].sum() - weights[wanted - 1] / 2)
        models, _ = run(formula, log10_mass=mass, limits=MINIATURE, **scope)
        assert [10**w for _, w in models] == pytest.approx(weights[: min(wanted, len(weights) - 1)])


def hard_copies(copies):
    """Each copy is a hidden chain with a target on every link."""
    rng, length, scopes = random.Random(0), 30, []
    for first in range(0, 2 * length * copies, 2 * length):
        scopes += [(first + i, first + i + 1) for i in range(length - 1)]
        scopes += [(first + i, first + length + i) for i in range(length)]
    cells = itertools.cycle([rng.random() for _ in range(4 * len(scopes) // copies)])
    formula = factor_graph([2] * 2 * length * copies, scopes, lambda: next(cells))
    return formula, showing(formula, [v for v in range(2 * length * copies) if v // length % 2])


def test_independent_parts_add_their_weights():
    (formula, scope), (copies, scope_of_copies) = hard_copies(1), hard_copies(20)
    best, second = (weight for _, weight in run(formula, k=2, **scope)[0])
    models, report = run(copies, k=3, limits=Limits(seconds=60), **scope_of_copies)
    assert report.status == "complete"
    assert [weight for _, weight in models] == pytest.approx([20 * best, *[19 * best + second] * 2])
