"""Generated networks, and evidence sampled from a network."""

from __future__ import annotations

import graphlib
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

import numpy as np

import bn2wme

if TYPE_CHECKING:
    from numpy.typing import NDArray


def _binary(parents: Sequence[Sequence[int]], deterministic: float, seed: int) -> bn2wme.Network:
    rng = np.random.default_rng(seed)
    tables: dict[tuple[Hashable, ...], NDArray[np.float64]] = {}
    for child, above in enumerate(parents):
        chance = rng.uniform(0.02, 0.98, (2,) * len(above))
        if above and rng.random() < deterministic:
            chance = np.round(chance)
        tables[tuple(f"x{v}" for v in (*above, child))] = np.stack([chance, 1 - chance], axis=-1)
    return bn2wme.Network({f"x{v}": ("0", "1") for v in range(len(parents))}, tables)


def grid(rows: int, columns: int, deterministic: float = 0.9, seed: int = 0) -> bn2wme.Network:
    """Each node depends on those above it and to its left (Sang, Beame and Kautz 2005)."""
    parents = [
        [v - columns] * (v >= columns) + [v - 1] * (v % columns > 0) for v in range(rows * columns)
    ]
    return _binary(parents, deterministic, seed)


def chain(variables: int) -> bn2wme.Network:
    """Each node depends on the one before."""
    return grid(variables, 1, deterministic=0)


def ladder(variables: int) -> bn2wme.Network:
    """Two chains joined at every step."""
    return grid(variables // 2, 2, deterministic=0)


def packing(variables: int, seed: int = 0, *, crowded: bool = False) -> bn2wme.Network:
    """A Markov network like those of side chains: each state is a place near its variable's own,
    and two places that lie close together clash. In a `crowded` one they clash from further away,
    which makes it much harder."""
    reach, clearance = (1.8, 0.8) if crowded else (1.3, 0.6)
    rng = np.random.default_rng(seed)
    centres = rng.uniform(0, variables ** (1 / 3), (variables, 3))
    places = [centre + rng.normal(0, 0.3, (rng.choice((3, 9, 27, 81)), 3)) for centre in centres]
    tables: dict[tuple[Hashable, ...], NDArray[np.float64]] = {}
    for v, own in enumerate(places):
        tables[(f"x{v}",)] = np.exp(-rng.exponential(2, len(own)))
        for u in np.flatnonzero(np.linalg.norm(centres[:v] - centres[v], axis=1) < reach):
            distances = np.linalg.norm(places[u][:, None] - own, axis=2)
            tables[f"x{u}", f"x{v}"] = np.exp(-20 * np.maximum(clearance - distances, 0))
    states = {f"x{v}": list(map(str, range(len(own)))) for v, own in enumerate(places)}
    return bn2wme.Network(states, tables, directed=False)


def sample(network: bn2wme.Network, count: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """State indices of `count` independent cases, a column for each variable."""
    tables = network.tables
    cases = np.zeros((count, len(tables)), np.intp)
    parents = {table.scope[-1]: table.scope[:-1] for table in tables}
    for v in graphlib.TopologicalSorter(parents).static_order():
        rows = tables[v].values[tuple(cases[:, p] for p in parents[v])].cumsum(axis=-1)
        cases[:, v] = (rng.random((count, 1)) * rows[..., -1:] >= rows).sum(axis=-1)
    return cases


def sampled_evidence(network: bn2wme.Network, kind: str, seed: int = 0) -> dict[str, str]:
    """Half of the `leaves`, or a `random` fifth of all variables, as in one sampled case."""
    rng = np.random.default_rng(seed)
    [case] = sample(network, 1, rng)
    parents = {v for table in network.tables for v in table.scope[:-1]}
    pool = [v for v in range(len(case)) if kind == "random" or v not in parents]
    count = max(1, len(pool) // 5) if kind == "random" else (len(pool) + 1) // 2
    return {
        str(network.variables[v]): str(network.states[v][case[v]])
        for v in sorted(rng.choice(pool, count, replace=False))
    }
