"""Numbering domains, and reading tables, whose cells the engine takes several at a time."""

import itertools
import math

import numpy as np
import pytest

from wme_engine import FormulaError, count, solve
from wme_engine.blocks import Blocks, Lists, block_formula, numbered_domains


def one_table(cells):
    variables, domains = numbered_domains(np.array([len(cells)], np.int32))
    return block_formula(variables, Blocks(domains, Lists.of([[0]]), np.array(cells, float)))


def test_each_state_gets_a_variable_and_two_states_share_one():
    variables, domains = numbered_domains(np.array([3, 2, 1, 2, 4], np.int32))
    assert variables == 10
    literals = [domains[d].tolist() for d in range(len(domains))]
    assert literals == [[1, 2, 3], [4, -4], [5], [6, -6], [7, 8, 9, 10]]


def test_no_domains_need_no_variables():
    variables, domains = numbered_domains(np.zeros(0, np.int32))
    assert (variables, len(domains)) == (0, 0)


@pytest.mark.parametrize("sizes", [[2, 0], [-1], [1 << 30, 1 << 30], [[2, 2], [2, 2]]])
def test_sizes_that_make_no_formula_are_refused(sizes):
    with pytest.raises(FormulaError, match="size from 1 up"):
        numbered_domains(np.array(sizes, np.int32))


@pytest.mark.parametrize("bad", [-1e-300, -math.inf, math.inf, math.nan])
def test_a_bad_weight_is_refused_wherever_it_stands(bad):
    for place in range(11):
        cells = [0.5] * 11
        cells[place] = bad
        with pytest.raises(FormulaError):
            solve(one_table(cells), k=1)


@pytest.mark.parametrize("zero", [0.0, -0.0])
@pytest.mark.parametrize("least", [1e-3, 5e-324])
def test_every_pattern_of_zeros_leaves_each_weight_with_its_own_state(zero, least):
    kept = np.tile(np.ravel(list(itertools.product([False, True], repeat=4))), 5)[:-1]
    weights = np.random.default_rng(0).permutation(np.geomspace(least, 7, len(kept)))
    formula = one_table(np.where(kept, weights, zero))
    ranked = sorted(np.flatnonzero(kept), key=lambda state: -weights[state])

    found = solve(formula, k=len(kept))
    assert found.models.argmax(axis=1).tolist() == ranked
    assert found.log10_weights == pytest.approx(np.log10(weights[ranked]), abs=1e-12)
    assert count(formula, "sum-product").value == pytest.approx(
        math.log10(weights[kept].sum()), abs=1e-12
    )
