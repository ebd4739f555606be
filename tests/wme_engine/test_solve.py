import _thread
import math
import random
import threading
import tracemalloc

import numpy as np
import pytest

import wme_engine
from tests.support.formulas import (
    brute_force,
    random_3sat,
    random_formula,
    random_projection,
    seeds,
)
from wme_engine import Formula, FormulaError


def free(variables):
    rng = random.Random(variables)
    return Formula(weights={v: rng.uniform(0.1, 0.9) for v in range(1, variables + 1)})


def test_solve_gives_the_best_models_first_and_stream_the_same_ones():
    for seed in seeds(150):
        rng = random.Random(seed)
        formula = random_formula(rng, most_variables=7)
        shown = random_projection(rng, formula) if seed % 2 else None
        models = brute_force(formula, shown=shown)
        weights = sorted(models.values(), reverse=True)
        floor = rng.choice([-math.inf, *weights[:20]]) - 1e-6
        options = {
            "k": rng.choice((None, 1, 5)),
            "log10_threshold": floor,
            "show": None if shown is None else np.flatnonzero(shown) + 1,
        }
        expected = [weight for weight in weights if weight >= floor][: options["k"]]
        result = wme_engine.solve(formula, **options)
        assert result.status == ("complete" if models else "unsatisfiable")
        assert (result.models.dtype, result.proved) == (np.int32, len(expected))
        assert result.log10_weights.tolist() == pytest.approx(expected)
        assert [models[tuple(row)] for row in result.models.tolist()] == pytest.approx(expected)
        (chunk,) = wme_engine.stream(formula, **options)
        assert sorted(chunk.models.tolist()) == sorted(result.models.tolist())


def test_an_unsatisfiable_formula_differs_from_a_threshold_that_nothing_reaches():
    assert wme_engine.solve(Formula([[1], [-1]]), threshold=2).status == "unsatisfiable"
    result = wme_engine.solve(Formula([[1, 2]]), threshold=2)
    assert (result.status, result.models.shape, result.log10_bound) == ("complete", (0, 2), None)


def test_a_stream_holds_one_chunk_at_a_time_and_ends_with_its_status():
    tracemalloc.start()
    try:
        chunks = [(len(chunk), chunk.status) for chunk in wme_engine.stream(free(19))]
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert sum(size for size, _ in chunks) == 2**19
    assert [status for _, status in chunks] == ["running"] * (len(chunks) - 1) + ["complete"]
    assert peak < 2**19 * 19 * 4 / 10


@pytest.mark.parametrize("k", [None, 2**15])
def test_a_result_that_outgrows_the_memory_limit_says_so(k):
    formula = free(15)
    everything = wme_engine.solve(formula)
    result = wme_engine.solve(formula, k, memory_limit=2 << 20)
    assert result.status == "memory_limit"
    assert 0 < result.models.nbytes < 2 << 20
    given = set(map(tuple, result.models.tolist()))
    left_out = [tuple(row) not in given for row in everything.models.tolist()]
    assert everything.log10_weights[left_out].max() <= result.log10_bound + 1e-9
    proved = slice(result.proved)
    assert result.log10_weights[proved] == pytest.approx(everything.log10_weights[proved])


def test_a_time_limit_ends_an_endless_stream():
    statuses = [chunk.status for chunk in wme_engine.stream(free(80), time_limit=0.01)]
    assert statuses[-1] == "time_limit"


def test_ctrl_c_raises_keyboard_interrupt():
    formula = Formula(*random_3sat(0, 900, 3900))
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, _thread.interrupt_main).start()
        wme_engine.solve(formula, k=1, time_limit=60)


@pytest.mark.parametrize(
    "options",
    [
        *({"k": k} for k in (0, -1, 1.5, True, "3")),
        *({"threshold": x} for x in (-1, math.nan, "0.1")),
        {"threshold": 0.1, "log10_threshold": -1},
        {"show": [3]},
        {"show": [-1]},
        {"strategy": "quick"},
        {"time_limit": 0},
        {"memory_limit": "1G"},
    ],
)
@pytest.mark.parametrize("function", [wme_engine.solve, wme_engine.stream])
def test_bad_arguments_are_named_at_the_call(function, options):
    with pytest.raises(FormulaError, match=next(iter(options))):
        function(Formula([[1, 2]]), **options)


def test_a_path_in_place_of_a_formula_points_to_load():
    with pytest.raises(FormulaError, match=r"wme_engine\.load"):
        wme_engine.solve("f.cnf")
