"""Marginals by brute force, and networks whose marginals are out of reach."""

import numpy as np

from bn2wme import Network
from tests.support.networks import joint


def brute_force_marginals(network, evidence=None, likelihood=None):
    """{variable: {state: posterior}} for every variable, and P(e). The first is empty if P(e)=0."""
    table = joint(network, evidence, likelihood)
    total, found = table.sum(), {}
    for variable, name in enumerate(network.variables if total else ()):
        sums = np.moveaxis(table, variable, 0).reshape(table.shape[variable], -1).sum(1)
        found[name] = dict(zip(network.states[variable], (sums / total).tolist(), strict=True))
    return found, total


def wide_network(side=40):
    """A directed grid too wide to sum. The marginals near its first corner, `x0`, are easy."""
    rng, tables = np.random.default_rng(0), {}
    for child in range(side * side):
        parents = [child - side] * (child >= side) + [child - 1] * (child % side > 0)
        chance = rng.uniform(0.1, 0.9, (2,) * len(parents))
        tables[tuple(f"x{v}" for v in (*parents, child))] = np.stack([chance, 1 - chance], axis=-1)
    return Network({f"x{v}": ["a", "b"] for v in range(side * side)}, tables)
