import itertools
import random

import numpy as np
import pytest

from tests.support.formulas import all_models, random_formula, random_literals, seeds
from wme_engine._errors import Error, FormulaError, LimitError
from wme_engine._formula import Formula
from wme_engine._parts import Lists
from wme_engine.search import Limits, minimal_conflict


def can_hold(rows, groups):
    literals = np.array([literal for group in groups for literal in group], int)
    return (rows[:, np.abs(literals) - 1] == literals).all(axis=1).any()


def test_a_conflict_is_impossible_and_each_of_its_groups_is_needed():
    sizes = set()
    for seed in seeds(600):
        rng = random.Random(seed)
        formula = random_formula(rng)
        rows, _ = all_models(formula)
        variables = rng.sample(range(1, formula.variables + 1), formula.variables)
        groups = [[rng.choice((v, -v))] for v in variables[: rng.randint(0, 12)]]
        groups += [random_literals(rng, formula.variables, rng.randint(0, 3))] * rng.randint(0, 2)
        if can_hold(rows, groups):
            with pytest.raises(Error, match="can all hold"):
                minimal_conflict(formula, Lists.of(groups), Limits())
            continue
        conflict = [groups[i] for i in minimal_conflict(formula, Lists.of(groups), Limits())]
        assert not can_hold(rows, conflict), seed
        for i in range(len(conflict)):
            assert can_hold(rows, conflict[:i] + conflict[i + 1 :]), seed
        sizes.add(len(conflict))
    assert sizes >= {0, 1, 2, 3}


def pigeons(holes):
    """Variable p says that pigeon p needs a hole of its own; there are two pigeons too many."""
    birds = range(1, holes + 3)
    seats = {p: [len(birds) + (p - 1) * holes + h + 1 for h in range(holes)] for p in birds}
    apart = [
        [-a, -b]
        for p, q in itertools.combinations(birds, 2)
        for a, b in zip(seats[p], seats[q], strict=True)
    ]
    return Formula([[-p, *seats[p]] for p in birds] + apart), Lists.of([p] for p in birds)


def test_a_conflict_that_takes_search_is_minimal_too():
    assert len(minimal_conflict(*pigeons(6), Limits())) == 7


def test_a_limit_is_an_error_and_not_a_larger_conflict():
    with pytest.raises(LimitError):
        minimal_conflict(*pigeons(9), Limits(seconds=0))


def test_an_unknown_literal_is_refused():
    with pytest.raises(FormulaError):
        minimal_conflict(Formula([[1]]), Lists.of([[2]]), Limits())
