import math
from decimal import Decimal

import pytest

from tests.support.cli import run

FILES = {
    "or.cnf": "p cnf 2 1\n1 2 0\n",
    "none.cnf": "p cnf 1 2\n1 0\n-1 0\n",
    "free.cnf": "p cnf 20000 0\n",
    "a": "1 5\n2 3\n",
    "b": "1 0.1\n2 0.2\ns 0.5 -1 -2 0\n",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


FRONT = [{"costs": [3, 0.2], "literals": [-1, 2]}, {"costs": [5, 0.1], "literals": [1, -2]}]


@pytest.mark.parametrize(
    ("words", "answer", "text"),
    [
        ("", {"count": 3}, "3"),
        ("--show 1", {"count": 2}, "2"),
        ("--semiring boolean", {"satisfiable": True}, "satisfiable"),
        ("--weights a", {"log10_weight": pytest.approx(math.log10(23))}, "23.00000000"),
        (
            "--weights a --semiring max-product",
            {"log10_weight": pytest.approx(math.log10(15))},
            "15.00000000",
        ),
        ("--weights a --weights b --semiring min-plus", {"cost": [3, 0.1]}, "3 0.1"),
        (
            "--weights a --weights b --semiring pareto",
            {"front": FRONT},
            "cost_1 cost_2 literals 3 0.2 -1 2 5 0.1 1 -2",
        ),
    ],
)
def test_each_semiring_has_its_own_field(words, answer, text):
    words = ["count", "or.cnf", *words.split()]
    assert run(*words, "--format", "json").json == {"status": "complete", **answer}
    assert run(*words).out.split() == text.split()


def test_a_count_of_any_length_is_written_whole():
    assert Decimal(run("count", "free.cnf").out) == 2**20000
    assert Decimal(run("count", "free.cnf", "--format", "csv").out.split(",")[-1]) == 2**20000


@pytest.mark.parametrize(
    ("semiring", "answer"),
    [("count", {"count": 0}), ("sum-product", {"log10_weight": None}), ("pareto", {"front": []})],
)
def test_an_unsatisfiable_formula_exits_with_3(semiring, answer):
    done = run("count", "none.cnf", "--semiring", semiring, "--format", "json")
    assert (done.code, done.json) == (3, {"status": "unsatisfiable", **answer})


def test_a_stop_writes_no_number():
    done = run("count", "free.cnf", "--memory-limit", "100K", "--format", "json")
    assert (done.code, done.json) == (4, {"status": "memory_limit", "count": None})
    assert run("count", "free.cnf", "--memory-limit", "100K").out == ""
