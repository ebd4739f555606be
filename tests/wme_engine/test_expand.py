import random

import numpy as np
import pytest

import wme_engine
from tests.support.formulas import brute_force, random_formula, seeds
from wme_engine._formula import assemble, parts_of
from wme_engine._parts import Blocks, Lists, Parts


def of_blocks(variables, *blocks):
    parts = Parts(np.zeros((variables, 2)), np.zeros(variables, bool), blocks=Blocks(*blocks))
    return assemble(parts)


def test_models_and_weights_are_kept_one_to_one():
    for seed in seeds(150):
        formula = random_formula(random.Random(seed), blocks=True, most_variables=4)
        expanded = formula.expand()
        assert not parts_of(expanded).blocks.domains and not parts_of(expanded).blocks.scopes
        result = wme_engine.solve(expanded, strategy="cb")
        rows = map(tuple, result.models[:, : formula.variables].tolist())
        expected = brute_force(formula)
        assert len(result) == len(expected)
        assert dict(zip(rows, result.log10_weights, strict=True)) == pytest.approx(expected)


@pytest.mark.parametrize("size", [1, 2, 8, 9, 10, 40])
def test_a_domain_has_one_model_for_each_state(size):
    expanded = of_blocks(size, Lists.of([range(1, size + 1)])).expand()
    models = wme_engine.solve(expanded, strategy="cb").models[:, :size] > 0
    assert sorted(models.tolist(), reverse=True) == np.eye(size, dtype=bool).tolist()
    assert len(parts_of(expanded).clauses) <= max(29, 4 * size)


def test_only_parameters_are_weight_relevant_and_zeros_and_ones_need_none():
    domains, cells = Lists.of([[1, -1], [2, -2]]), np.array([0, 1, 0.25, 0.75])
    parts = parts_of(of_blocks(2, domains, Lists.of([[0, 1]]), cells).expand())
    assert parts.irrelevant.tolist() == [False, False, True, False, False]
    assert 10 ** parts.log10_weights[3:].ravel() == pytest.approx([0.25, 1, 0.75, 1])
    assert parts.clauses[0].tolist() == [-1, -2]
