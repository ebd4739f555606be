"""Seeded random weighted formulas, and their models by brute force.

Set BN2WME_TEST_SCALE to multiply the number of cases that each property test tries.
"""

import itertools
import math
import os
import random

import numpy as np

from wme_engine._formula import assemble, parts_of
from wme_engine._parts import Blocks, Lists, Parts


def seeds(count):
    return range(max(1, round(count * float(os.environ.get("BN2WME_TEST_SCALE", "1")))))


def random_literals(rng, variables, count):
    return [
        rng.choice((1, -1)) * rng.randint(1, variables) for _ in range(count if variables else 0)
    ]


def random_clauses(rng, variables):
    """Mostly short clauses; some repeat a literal, hold both signs, or are empty."""
    count = round(variables * rng.choice((0, 0.5, 1, 2, 3, 4.5)))
    sizes = rng.choice(((3,), (3, 4), (2, 3, 3, 3, 4, 5), (1, 2, 2, 3, 3, 3, 3, 4, 4, 6)))
    clauses = [random_literals(rng, variables, rng.choice(sizes)) for _ in range(count)]
    return [*clauses, []] if rng.random() < 0.02 else clauses


def _weigher(rng, zeros):
    draw = rng.choice(
        (
            lambda: rng.uniform(0.01, 1),
            lambda: rng.choice((0.25, 0.5, 1, 2)),
            lambda: rng.choice((1, 1, 1, 0.3, 0.7)),
            lambda: 10 ** rng.uniform(-30, 30),
            lambda: 10.0 ** rng.randint(-3, 1),
            lambda: 1,
        )
    )
    return lambda: 0 if rng.random() < zeros else draw()


def _random_blocks(rng, variables):
    free = [rng.choice((1, 1, 1, -1)) * v for v in rng.sample(range(1, variables + 1), variables)]
    domains = []
    while free and rng.random() < 0.93:
        size = rng.choice((0, 0, 0, 1, 2, 3, 3, 4))
        taken, free = free[: size or 1], free[size or 1 :]
        domains.append(taken if size else [taken[0], -taken[0]])
    scopes = [
        rng.sample(range(len(domains)), min(len(domains), rng.choice((0, 1, 2, 2, 2, 3, 3, 4))))
        for _ in range(rng.randint(0, len(domains) + 2))
    ]
    cells = []
    for scope in scopes:
        weight = _weigher(rng, rng.choice((0, 0, 0.1, 0.4)) if scope else 0.02)
        cells += [weight() for _ in range(math.prod(len(domains[d]) for d in scope))]
    return Blocks(Lists.of(domains), Lists.of(scopes), np.array(cells, float))


def random_formula(rng, *, blocks=None, most_variables=11):
    """Has zeros, weights above 1, ties and wrong tags; domains and tables if `blocks`."""
    blocks = rng.random() < 0.5 if blocks is None else blocks
    variables = max(rng.randint(0, most_variables + 6 * blocks) for _ in range(2))
    weight = _weigher(rng, rng.choice((0, 0, 0, 0.05)))
    with np.errstate(divide="ignore"):
        log10_weights = np.log10([float(weight()) for _ in range(2 * variables)]).reshape(-1, 2)
    clauses = random_clauses(rng, variables)
    return assemble(
        Parts(
            log10_weights,
            np.array([rng.random() < 0.2 for _ in range(variables)], bool),
            Lists.of(clauses[:: rng.choice((2, 5, 20))] if blocks else clauses),
            _random_blocks(rng, variables) if blocks else Blocks(),
        )
    )


def _each(lists):
    return [lists[i].tolist() for i in range(len(lists))]


def random_projection(rng, formula):
    """A flag for each variable, the same throughout a domain."""
    share = rng.choice((0.2, 0.5, 0.8))
    shown = np.array([rng.random() < share for _ in range(formula.variables)], bool)
    for domain in _each(parts_of(formula).blocks.domains):
        shown[np.abs(domain) - 1] = shown[abs(domain[0]) - 1]
    return shown


def _log10_noisy_max(cells, shape, levels):
    """Adds up every pair of a new draw and the strongest so far, in logarithms."""
    width = shape[-1]
    with np.errstate(divide="ignore"):
        *causes, table = (
            np.log(list(itertools.islice(cells, size * width))).reshape(size, width)
            for size in (*shape[:-1], 1)
        )
    for cause in causes:
        larger = np.full((len(table), len(cause), width), -np.inf)
        for so_far, drawn in itertools.product(range(width), repeat=2):
            winner = max(so_far, drawn, key=levels.index)
            both = table[:, None, so_far] + cause[None, :, drawn]
            larger[..., winner] = np.logaddexp(larger[..., winner], both)
        table = larger.reshape(-1, width)
    return table.reshape(shape) / math.log(10)


def all_models(formula, assumptions=()):
    """The models of positive weight as rows of literals, and their log10 weights."""
    parts = parts_of(formula)
    domains = _each(parts.blocks.domains)
    covered = {abs(literal) for domain in domains for literal in domain}
    domains += [[v, -v] for v in range(1, formula.variables + 1) if v not in covered]
    sizes = [len(domain) for domain in domains]
    states = np.indices(sizes, np.int8).reshape(len(sizes), math.prod(sizes))
    truth = np.zeros((formula.variables, math.prod(sizes)), bool)
    for domain, state in zip(domains, states, strict=True):
        for index, literal in enumerate(domain):
            truth[abs(literal) - 1] = (state == index) == (literal > 0)

    weights = np.where(truth, parts.log10_weights[:, :1], parts.log10_weights[:, 1:]).sum(axis=0)
    cells = iter(parts.blocks.cells.tolist())
    scopes, levels = _each(parts.blocks.scopes), parts.blocks.levels
    for scope, ranked in zip(scopes, _each(levels) if levels else [[]] * len(scopes), strict=True):
        shape = [sizes[d] for d in scope]
        if ranked:
            weights = weights + _log10_noisy_max(cells, shape, ranked)[tuple(states[scope])]
            continue
        table = np.reshape(list(itertools.islice(cells, math.prod(shape))), shape)
        with np.errstate(divide="ignore"):
            weights = weights + np.log10(table)[tuple(states[scope])]
    keep = weights > -np.inf
    for clause in _each(parts.clauses) + [[literal] for literal in assumptions]:
        keep &= np.any([truth[abs(literal) - 1] == (literal > 0) for literal in clause], axis=0)
    numbers = np.arange(1, formula.variables + 1)
    return np.where(truth.T[keep], numbers, -numbers), weights[keep]


def brute_force(formula, assumptions=(), shown=None, sum_hidden=False):
    """The log10 weight of each (projected) model, by its tuple of literals."""
    rows, weights = all_models(formula, assumptions)
    rows = map(tuple, (rows if shown is None else rows[:, shown]).tolist())
    models = {}
    for row, weight in zip(rows, weights.tolist(), strict=True):
        low, high = sorted((models.get(row, -math.inf), weight))
        models[row] = high + math.log10(1 + 10 ** (low - high)) if sum_hidden else high
    return models


def random_3sat(seed, variables, clauses):
    """Clauses of three distinct variables, and weights p and 1 - p."""
    rng = random.Random(seed)
    numbers = range(1, variables + 1)
    chosen = [[rng.choice((v, -v)) for v in rng.sample(numbers, 3)] for _ in range(clauses)]
    weights = {v: rng.uniform(0.05, 0.95) for v in numbers}
    return chosen, weights | {-v: 1 - p for v, p in weights.items()}


def factor_graph(sizes, scopes, draw):
    domains, used = [], 0
    for size in sizes:
        domains.append([used + 1, -used - 1] if size == 2 else range(used + 1, used + size + 1))
        used += 1 if size == 2 else size
    cells = [draw() for scope in scopes for _ in range(math.prod(sizes[v] for v in scope))]
    blocks = Blocks(Lists.of(domains), Lists.of(scopes), np.array(cells, float))
    return assemble(Parts(np.zeros((used, 2)), np.zeros(used, bool), blocks=blocks))


def tangle(rng, most_models=4000):
    """Densely joined clusters that overlap a little, so that search can take them apart."""
    sizes = []
    while math.prod(sizes) * 3 < most_models:
        sizes.append(rng.choice((2, 2, 2, 2, 3)))
    shared = rng.randint(0, 3)
    rest = range(shared, len(sizes))
    clusters = [
        [*range(shared), *rest[i::parts]] for parts in [rng.randint(1, 3)] for i in range(parts)
    ]
    scopes = [
        rng.sample(cluster, min(len(cluster), rng.choice((2, 2, 3))))
        for cluster in clusters
        for _ in range(2 * len(cluster))
    ]
    zeros = rng.choice((0, 0, 0.03, 0.1))
    weight = rng.choice((lambda: rng.uniform(0.05, 2), lambda: rng.choice((0.5, 1, 1))))
    return factor_graph(sizes, scopes, lambda: 0 if rng.random() < zeros else weight())


def any_formula(rng):
    return tangle(rng) if rng.random() < 0.6 else random_formula(rng, most_variables=12)


def log10_sum(log10_weights):
    return np.logaddexp.reduce(log10_weights * math.log(10)) / math.log(10)
