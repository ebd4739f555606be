"""Random networks and queries, and their answers by brute force over the whole joint."""

import math
import os
from pathlib import Path

import numpy as np

from bn2wme import Network

DATASETS = Path(__file__).parents[2] / "datasets"
ASIA, MACHINE = DATASETS / "asia.bif", DATASETS / "machine.bif"
SCALE = float(os.environ.get("BN2WME_TEST_SCALE", "1"))


def seeds(count):
    """`count` seeds, or BN2WME_TEST_SCALE times as many."""
    return range(max(1, round(count * SCALE)))


def random_network(rng, most_variables=7, directed=None):
    """A network that is likely to have zeros, ties, one-state variables and separate parts."""
    count = int(rng.integers(1, most_variables + 1))
    sizes = rng.choice([1, 2, 3, 4], count, p=[0.1, 0.5, 0.25, 0.15])
    directed = rng.random() < 0.8 if directed is None else directed
    zeros, tied, density = rng.choice([0, 0.2, 0.5]), rng.random() < 0.4, rng.choice([0.2, 0.7])
    order = rng.permutation(count)
    tables = []
    for position, child in enumerate(order):
        parents = [v for v in rng.permutation(order[:position]) if rng.random() < density][:3]
        shape = sizes[[*parents, child]]
        values = rng.integers(1, 3, shape).astype(float) if tied else rng.random(shape) + 0.01
        values[rng.random(shape) < zeros] = 0
        values[values.sum(-1) == 0] = 1
        values = values / values.sum(-1, keepdims=True) if directed else values * 3
        tables.append(([f"v{v}" for v in (*parents, child)], values))
    states = {f"v{v}": [f"s{state}" for state in range(size)] for v, size in enumerate(sizes)}
    return Network(states, tables, directed=directed)


def random_evidence(rng, network, share=0.3):
    """Evidence on about this share of the variables. It may be impossible."""
    pairs = zip(network.variables, network.states, strict=True)
    return {v: states[rng.integers(len(states))] for v, states in pairs if rng.random() < share}


def random_likelihood(rng, network, share=0.3):
    """Factors, among them zeros and some above 1, for about this share of the variables."""
    likelihood = {}
    for variable, states in zip(network.variables, network.states, strict=True):
        factors = rng.choice([0, 0.1, 0.5, 1, 7], len(states))
        if rng.random() < share and factors.any():
            likelihood[variable] = factors.tolist()
    return likelihood


def random_targets(rng, network):
    """Some of the variables, in any order."""
    chosen = rng.permutation(len(network.variables))[: rng.integers(len(network.variables)) + 1]
    return [network.variables[v] for v in chosen]


def joint(network, evidence=None, likelihood=None):
    """P(x, e) with an axis for each variable, and zeros wherever x contradicts the evidence."""
    everything = list(range(len(network.variables)))
    product = np.ones([len(states) for states in network.states])
    factors = [(table.values, list(table.scope)) for table in network.tables]
    for variable, states in enumerate(network.states):
        name = network.variables[variable]
        if name in (evidence or {}):
            factors.append((np.array([state == evidence[name] for state in states]), [variable]))
        if name in (likelihood or {}):
            factors.append((np.array(likelihood[name]), [variable]))
    for values, scope in factors:
        product = np.einsum(product, everything, values, scope, everything)
    return product


def brute_force(network, evidence=None, likelihood=None, targets=None):
    """Every explanation as {frozenset of (variable, state): log10 joint}, best first."""
    wanted = set(network.variables) - set(evidence or {}) if targets is None else set(targets)
    shown = [v for v, name in enumerate(network.variables) if name in wanted]
    hidden = tuple(v for v in range(len(network.variables)) if v not in shown)
    summed = np.asarray(joint(network, evidence, likelihood).sum(hidden))
    found = {}
    for cell in np.argwhere(summed):
        pairs = zip(shown, cell, strict=True)
        key = frozenset((network.variables[v], network.states[v][state]) for v, state in pairs)
        found[key] = math.log10(summed[tuple(cell)])
    return dict(sorted(found.items(), key=lambda item: -item[1]))


def chain(length):
    """A long network of two-state variables, with very many explanations."""
    tables = {(f"x{i - 1}", f"x{i}"): [[0.7, 0.3], [0.4, 0.6]] for i in range(1, length)}
    return Network({f"x{i}": ["a", "b"] for i in range(length)}, {"x0": [0.8, 0.2], **tables})


def grid(side, seed=0):
    """A Markov network too wide to eliminate and, from a side of about 30, hard to search."""
    rng = np.random.default_rng(seed)
    names = [[f"g{row}_{column}" for column in range(side)] for row in range(side)]
    lines = [*names, *zip(*names, strict=True)]
    pairs = [line[i : i + 2] for line in lines for i in range(side - 1)]
    tables = [(list(pair), rng.random((4, 4)) + 0.01) for pair in pairs]
    return Network({v: range(4) for row in names for v in row}, tables, directed=False)


def named(*names, states=("yes", "no")):
    """Unconnected two-state variables with these names, whose explanations never tie."""
    chances = 1 / (1 + 0.7 ** np.sqrt(np.arange(len(names)) * np.pi + 1))
    tables = [([name], [chance, 1 - chance]) for name, chance in zip(names, chances, strict=True)]
    return Network(dict.fromkeys(names, states), tables)


def write_uai(network, path):
    """Save a network for the command line. Its variables and states become 0, 1, ..."""
    words = ["MARKOV", len(network.states), *map(len, network.states), len(network.tables)]
    for table in network.tables:
        words += [len(table.scope), *table.scope]
    for table in network.tables:
        words += [table.values.size, *table.values.ravel().tolist()]
    path.write_text("\n".join(map(str, words)) + "\n")
    return path
