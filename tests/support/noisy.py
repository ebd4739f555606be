"""Random networks with noisy nodes, each beside the same network in full tables."""

import itertools
import math

import numpy as np

from bn2wme import Network, NoisyMax, NoisyOr


def full_table(rows_by_parent, leak, levels):
    """Try every combination of draws, and give its probability to the strongest one."""
    table = np.zeros([*map(len, rows_by_parent), len(leak)])
    for states in np.ndindex(table.shape[:-1]):
        rows = [*(rows[state] for rows, state in zip(rows_by_parent, states, strict=True)), leak]
        for draws in itertools.product(*map(np.flatnonzero, rows)):
            chance = math.prod(row[draw] for row, draw in zip(rows, draws, strict=True))
            table[(*states, max(draws, key=levels.index))] += chance
    return table


def _distributions(rng, *shape):
    values = rng.random(shape) + 0.01
    values[rng.random(shape) < 0.25] = 0
    values[values.sum(-1) == 0] = 1
    return values / values.sum(-1, keepdims=True)


def _noisy_or(rng, names, sizes):
    present = [int(rng.integers(size)) for size in sizes]
    *strengths, leak = (rng.choice([0, 1, rng.random()], p=[0.15, 0.15, 0.7]) for _ in sizes)
    leak *= rng.random() < 0.6
    table = np.zeros(sizes)
    for states in np.ndindex(*sizes[:-1]):
        active = [
            s for s, state, on in zip(strengths, states, present, strict=False) if state == on
        ]
        absent = (1 - leak) * math.prod(1 - strength for strength in active)
        table[states][[present[-1], 1 - present[-1]]] = 1 - absent, absent
    named = {name: f"s{state}" for name, state in zip(names, present, strict=True)}
    return NoisyOr(strengths, leak, present=named), table


def _noisy_max(rng, sizes, rounded):
    levels = rng.permutation(sizes[-1]).tolist()
    rows = [_distributions(rng, size, sizes[-1]) for size in sizes[:-1]]
    leak = _distributions(rng, sizes[-1]) if rng.random() < 0.6 else np.eye(sizes[-1])[levels[0]]
    if rounded:
        rows, leak = [each.round(3) for each in rows], leak.round(3)
    node = NoisyMax(rows, leak, weakest_first=[f"s{state}" for state in levels])
    return node, full_table(rows, leak, levels)


def random_pair(rng, most_variables=6, rounded=False):
    """A network that mixes noisy-OR, noisy-MAX and plain nodes, and its twin in full tables."""
    count = int(rng.integers(2, most_variables + 1))
    sizes, order = rng.choice([1, 2, 3], count, p=[0.05, 0.65, 0.3]), rng.permutation(count)
    noisy, full = [], []
    for position, child in enumerate(order):
        scope = [*[v for v in rng.permutation(order[:position]) if rng.random() < 0.7][:4], child]
        names, shape, kind = [f"v{v}" for v in scope], sizes[scope].tolist(), rng.random()
        if kind < (0.25 if position else 0.8):
            node = table = _distributions(rng, *shape)
        elif kind < 0.7 and shape[-1] == 2:
            node, table = _noisy_or(rng, names, shape)
        else:
            node, table = _noisy_max(rng, shape, rounded)
        noisy.append((names, node))
        full.append((names, table))
    states = {f"v{v}": [f"s{state}" for state in range(size)] for v, size in enumerate(sizes)}
    return Network(states, noisy), Network(states, full)


def star(priors, strengths, leak):
    """Causes c0, c1, ... with one noisy-OR effect, all with the states `no` and `yes`."""
    names = [f"c{at}" for at in range(len(priors))]
    tables = {name: [1 - prior, prior] for name, prior in zip(names, priors, strict=True)}
    tables[(*names, "effect")] = NoisyOr(strengths, leak)
    return Network({name: ["no", "yes"] for name in [*names, "effect"]}, tables)


def write_star(path, count):
    """An XDSL file in which cause i has the prior 0.01 and the strength (i + 1) / (count + 1)."""
    states = '<state id="yes"/><state id="no"/>'
    causes = "".join(
        f'<cpt id="c{at}" diagtype="target">{states}<probabilities>.01 .99</probabilities></cpt>'
        for at in range(count)
    )
    rows = " ".join(f"{s} {1 - s} 0 1" for s in np.arange(1, count + 1) / (count + 1))
    parents = " ".join(f"c{at}" for at in range(count))
    path.write_text(
        f'<smile><nodes>{causes}<noisymax id="effect">{states}<parents>{parents}</parents>'
        f"<parameters>{rows} 0.001 0.999</parameters></noisymax></nodes></smile>"
    )
    return path
