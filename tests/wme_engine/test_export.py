import random
import re
from dataclasses import replace

import numpy as np
import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import wme_engine
from tests.support.formulas import brute_force, random_formula, random_projection, seeds
from wme_engine._files.export import write_cnf, write_opb, write_wcnf
from wme_engine._formula import assemble, parts_of


def log10_weight(text, cost):
    offset, scale = re.search(r"log10 weight = (\S+) - cost / (\S+)", text).groups()
    return float(offset) - cost / float(scale)


def test_cnf_reads_back_as_it_was(tmp_path):
    for seed in seeds(80):
        rng = random.Random(seed)
        formula = random_formula(rng, most_variables=5)
        parts = parts_of(formula)
        formula = assemble(
            replace(parts, log10_weights=parts.log10_weights * rng.choice((1, 1000)))
        )
        if seed % 2:
            formula = assemble(replace(parts_of(formula), shown=random_projection(rng, formula)))
        (tmp_path / "f.cnf").write_text("".join(write_cnf(formula, ["a comment"])))
        given, read = parts_of(formula.expand()), parts_of(wme_engine.load(tmp_path / "f.cnf"))
        np.testing.assert_allclose(read.log10_weights, given.log10_weights, rtol=1e-14, atol=1e-15)
        assert np.array_equal(read.clauses.starts, given.clauses.starts)
        assert np.array_equal(read.clauses.items, given.clauses.items)
        assert np.array_equal(read.irrelevant, given.irrelevant)
        assert np.array_equal(read.shown, given.shown)


def test_rc2_and_our_reader_find_our_optimum_in_wcnf(tmp_path):
    solved = 0
    for seed in seeds(60):
        formula = random_formula(random.Random(seed), most_variables=4)
        if not (models := brute_force(formula)):
            continue
        text = "".join(write_wcnf(formula))
        with RC2(WCNF(from_string=text)) as peer:
            assert peer.compute() is not None
            assert log10_weight(text, peer.cost) == pytest.approx(max(models.values()), abs=1e-7)
            (tmp_path / "f.wcnf").write_text(text)
            ours = wme_engine.solve(wme_engine.load(tmp_path / "f.wcnf"), k=1)
            assert ours.costs.tolist() == [peer.cost]
        solved += 1
    assert solved


def test_opb_has_the_same_models_and_weights():
    def total(terms, truth):
        return sum(int(a) * truth[int(x) - 1] for a, x in re.findall(r"([-+]\d+) x(\d+)", terms))

    for seed in seeds(60):
        formula = random_formula(random.Random(seed), blocks=False, most_variables=5)
        if not formula.variables:
            continue
        text = "".join(write_opb(formula))
        constraints = re.findall(r"^([-+].*) >= (-?\d+) ;$", text, re.MULTILINE)
        assert text.startswith(
            f"* #variable= {formula.variables} #constraint= {len(constraints)}\n"
        )
        objective = "".join(re.findall(r"^min: (.*) ;$", text, re.MULTILINE))
        found = {}
        for model in brute_force(wme_engine.Formula(variables=formula.variables)):
            truth = [literal > 0 for literal in model]
            if all(total(terms, truth) >= int(least) for terms, least in constraints):
                found[model] = log10_weight(text, total(objective, truth))
        assert found == pytest.approx(brute_force(formula), abs=1e-7)
