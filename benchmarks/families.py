"""Weighted formulas like the four families of Spallitta and Vardi (2026), or from a corpus."""

from __future__ import annotations

import itertools
import json
import math
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import wme_engine
from wme_engine._formula import parts_of

Clauses = list[list[int]]


@dataclass(frozen=True)
class Instance:
    name: str
    formula: wme_engine.Formula

    @property
    def clauses(self) -> Clauses:
        clauses = parts_of(self.formula).clauses
        return [clauses[index].tolist() for index in range(len(clauses))]

    @property
    def log10_threshold(self) -> float:
        """0.5 to the power of the number of variables."""
        return self.formula.variables * math.log10(0.5)


def random_literals(rng: random.Random, variables: int, count: int) -> list[int]:
    """Literals of distinct variables."""
    return [rng.choice((v, -v)) for v in rng.sample(range(1, variables + 1), count)]


def _instance(name: str, clauses: Clauses, chances: dict[int, float]) -> Instance:
    weights = chances | {-variable: 1 - chance for variable, chance in chances.items()}
    return Instance(name, wme_engine.Formula(clauses, weights))


def random_3sat(variables: int, clauses: int, seed: int) -> Instance:
    """Uniform clauses, with weights p and 1 - p in hundredths."""
    rng = random.Random(seed)
    chosen = [random_literals(rng, variables, 3) for _ in range(clauses)]
    chances = {v: rng.randint(1, 99) / 100 for v in range(1, variables + 1)}
    return _instance(f"3sat-{variables}-{clauses}-{seed}", chosen, chances)


def chance_grid(percent: int, side: int, seed: int) -> Instance:
    """A grid network as CNF, with its last node true and `percent` of its nodes deterministic.

    Each row of a node's table has a weighted variable, which decides the node under that row.
    """
    rng, clauses, chances = random.Random(seed), [[side * side]], dict[int, float]()
    for node in range(1, side * side + 1):
        parents = [node - side] * (node > side) + [node - 1] * ((node - 1) % side > 0)
        deterministic = parents and rng.random() < percent / 100
        for row in itertools.product(*((parent, -parent) for parent in parents)):
            chance = side * side + len(chances) + 1
            chances[chance] = 0.5 if deterministic else rng.uniform(0.001, 0.999)
            if deterministic:
                clauses.append([*row, rng.choice((node, -node))])
            else:
                clauses += [[*row, -chance, node], [*row, chance, -node]]
    return _instance(f"grid-{percent}-{side}-{seed}", clauses, chances)


def diagnosis(causes: int, observed: int, seed: int) -> Instance:
    """Rare causes, and as many symptoms, each the OR of four of them."""
    rng, clauses = random.Random(seed), []
    present = set(rng.sample(range(1, causes + 1), causes // 5))
    for symptom in range(causes + 1, 2 * causes + 1):
        inputs = rng.sample(range(1, causes + 1), 4)
        clauses += [[-symptom, *inputs], *([-cause, symptom] for cause in inputs)]
        if symptom <= causes + observed:
            clauses.append([symptom if present.intersection(inputs) else -symptom])
    chances = dict.fromkeys(range(1, causes + 1), 0.05)
    return _instance(f"or-{causes}-{observed}-{seed}", clauses, chances)


def _satisfiable(make: Callable[[int], Instance]) -> Iterator[Instance]:
    from pysat.solvers import Solver

    for instance in map(make, itertools.count()):
        with Solver(bootstrap_with=instance.clauses) as solver:
            if solver.solve():
                yield instance


def _generated(family: str) -> Iterator[Instance]:
    if family == "bayes-basic":
        for percent, side in ((50, 12), (75, 16), (90, 20), (50, 20), (75, 25), (90, 30), (90, 38)):
            yield next(_satisfiable(partial(chance_grid, percent, side)))
    elif family == "bayes-or":
        for seed, size in enumerate(itertools.product((50, 70, 100), (20, 50))):
            yield diagnosis(*size, seed)
    elif family == "uf200-860":
        yield from itertools.islice(_satisfiable(partial(random_3sat, 200, 860)), 6)
    else:
        yield from (random_3sat(n, round(1.5 * n), n) for n in (25, 28, 31, 34, 37))


def instances(family: str, corpus: Path | None, most: int | None = None) -> list[Instance]:
    """Up to `most` formulas of a family: generated, or those in a corpus's cnf.jsonl."""
    if corpus is None:
        return list(itertools.islice(_generated(family), most))
    cases = map(json.loads, (corpus / "cnf.jsonl").read_text(encoding="utf-8").splitlines())
    return [
        Instance(case["id"], wme_engine.load(corpus / case["cnf"], corpus / case["weights"]))
        for case in [case for case in cases if case["family"] == family][:most]
    ]
