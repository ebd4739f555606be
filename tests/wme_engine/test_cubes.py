import itertools
import math
import random

import numpy as np
import pytest

from tests.support.formulas import (
    brute_force,
    random_3sat,
    random_formula,
    random_literals,
    random_projection,
    seeds,
)
from wme_engine import Formula, FormulaError, cubes
from wme_engine._cubes import ENTAILMENTS
from wme_engine._formula import parts_of

every_test = pytest.mark.parametrize("entailment", ENTAILMENTS)


def models_of(row, variables):
    choices = (
        (literal,) if literal else (v, -v) for literal, v in zip(row, variables, strict=True)
    )
    return list(itertools.product(*choices))


def assert_partition(formula, shown, entailment):
    variables = (np.flatnonzero(shown) + 1).tolist()
    expected = brute_force(formula, shown=shown)
    cover = cubes(formula, show=variables, entailment=entailment)
    groups = [models_of(row, variables) for row in cover.cubes.tolist()]
    assert sorted(itertools.chain(*groups)) == sorted(expected)
    assert (cover.count, cover.models) == (len(groups), len(expected))
    assert cover.status == ("complete" if expected else "unsatisfiable")

    table = parts_of(formula).log10_weights.tolist()
    for group, total, best in zip(
        groups, cover.log10_weights, cover.log10_best_weights, strict=True
    ):
        weights = [sum(table[abs(x) - 1][x < 0] for x in model) for model in group]
        assert abs(best - max(weights)) < 1e-9
        assert abs(total - best - math.log10(sum(10 ** (w - best) for w in weights))) < 1e-9
    return cover.count


@every_test
def test_cubes_are_disjoint_and_cover_the_models_of_brute_force(entailment):
    for seed in seeds(300):
        print("seed", seed)
        rng = random.Random(seed)
        formula = random_formula(rng, blocks=False)
        everything = np.ones(formula.variables, bool)
        shown = random_projection(rng, formula) if seed % 4 else everything
        assert_partition(formula, shown, entailment)


def conjunction(gate, inputs):
    return [[gate, *(-x for x in inputs)], *([-gate, x] for x in inputs)]


def random_circuit(rng, inputs, gates):
    """AND, OR and XOR gates, some in one polarity only, under a few clauses."""
    clauses = []
    for gate in range(inputs + 1, inputs + gates + 1):
        a, b, c = random_literals(rng, gate - 1, 3)
        parity = [[-gate, a, b], [-gate, -a, -b], [gate, -a, b], [gate, a, -b]]
        full = rng.choice((conjunction(gate, [a, b]), conjunction(-gate, [a, b, c]), parity))
        clauses += full if rng.random() < 0.9 else full[1:]
    clauses += [random_literals(rng, inputs + gates, 3) for _ in range(rng.randint(1, 4))]
    rng.shuffle(clauses)
    return clauses


def test_stronger_tests_cover_circuits_with_fewer_cubes():
    totals = dict.fromkeys(ENTAILMENTS, 0)
    for seed, entailment in itertools.product(seeds(80), ENTAILMENTS):
        print("seed", seed, entailment)
        formula = Formula(random_circuit(random.Random(seed), 7, 7), variables=14)
        totals[entailment] += assert_partition(formula, np.arange(14) < 6, entailment)
    assert totals["syntactic"] > totals["propagation"] >= totals["sat"] > totals["qbf"]


@every_test
def test_cubes_stay_disjoint_through_many_conflicts(entailment):
    for seed in seeds(3):
        formula = Formula(*random_3sat(seed, 18, 55))
        assert_partition(formula, np.arange(18) % 4 > 0, entailment)


def test_gates_numbered_from_the_output_down_are_recognised():
    clauses = [[1], [2], [5], *conjunction(-5, [-6, -7])]
    clauses += conjunction(6, [1, 8]) + conjunction(7, [2, -8])
    cover = cubes(Formula(clauses), show=[1, 2, 3, 4], entailment="propagation")
    assert (list(cover), cover.stats.decisions) == ([[1, 2]], 0)


class TestExamplesOfSpallittaSebastianiAndBiere:
    def test_examples_5_and_7_cover_no_model_twice(self):
        formula = Formula([[1, -2], [1, -3], [-1, -2]])
        covered = [m for row in cubes(formula).cubes.tolist() for m in models_of(row, (1, 2, 3))]
        assert sorted(covered) == [(-1, -2, -3), (1, -2, -3), (1, -2, 3)]

    def test_example_6_has_three_cubes_for_seven_models(self):
        cover = cubes(Formula([[1, 2, 3]]))
        assert ([len(cube) for cube in cover], cover.models) == ([1, 2, 3], 7)

    def test_example_8_starts_with_a_single_literal(self):
        assert [len(cube) for cube in cubes(Formula([[1, 2, 3, 4]]))] == [1, 2, 3, 4]


def disjunction_of(*terms):
    """Both polarities of a gate for each term, numbered from 4."""
    gates = range(4, 4 + len(terms))
    return [list(gates), *itertools.chain(*map(conjunction, gates, terms))]


@every_test
@pytest.mark.parametrize(
    ("clauses", "trail", "weakest"),
    [
        ([[1, 3, 2]], [1], "syntactic"),
        (disjunction_of([1, 3], [-3, 2]), [1, 2], "propagation"),
        ([[1], *disjunction_of([-2, -3], [-2, 3], [2, -3], [2, 3])], [1], "sat"),
        ([[1], *disjunction_of([2, 3], [-2, -3])], [1], "qbf"),
    ],
)
def test_table_1_of_the_entailment_paper(clauses, trail, weakest, entailment):
    """x1, x2 and y are 1, 2 and 3. A test that passes on the trail leaves nothing to decide."""
    formula = Formula([*clauses, *([literal] for literal in trail)], show=[1, 2])
    cover = cubes(formula, entailment=entailment)
    passes = ENTAILMENTS.index(entailment) >= ENTAILMENTS.index(weakest)
    assert (cover.stats.decisions == 0) == passes
    assert cover.models == 4 >> len(trail)


def test_a_model_shrinks_past_the_literals_that_hidden_ones_make_needless():
    assert list(cubes(Formula([[1, 2, 3]], show=[1, 2]))) == [[]]


def test_counts_are_exact_beyond_any_machine_word():
    cover = cubes(Formula([[1, 2], [3, 4]], variables=20_000), count_only=True)
    assert (cover.count, len(cover), cover.models) == (4, 0, 9 << 19_996)
    assert "complete" in repr(cover)


@pytest.mark.parametrize(
    ("limit", "status"),
    [({"time_limit": 1e-9}, "time_limit"), ({"memory_limit": 200_000}, "memory_limit")],
)
def test_a_limit_keeps_the_cubes_found_and_is_never_complete(limit, status):
    cover = cubes(Formula([[v, v + 1] for v in range(1, 100, 2)]), **limit)
    assert cover.status == status
    assert cover.count == len(cover) > 0
    assert cover.models == sum(1 << 100 - len(cube) for cube in cover)


def test_an_unknown_test_is_refused_with_the_choices():
    with pytest.raises(FormulaError, match="syntactic, propagation, sat, qbf"):
        cubes(Formula([[1]]), entailment="magic")
