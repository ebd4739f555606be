import csv
import json
import math

import pytest

from tests.support.cli import run

WEIGHTS = "c p weight 1 0.6 0\nc p weight -1 0.4 0\nc p weight 2 0.8 0\nc p weight -2 0.2 0\n"
EITHER = "p cnf 2 1\n1 2 0\n"


def pairs(count):
    return f"p cnf {2 * count} {count}\n" + "".join(
        f"{2 * i + 1} {2 * i + 2} 0\n" for i in range(count)
    )


@pytest.fixture
def cubes(tmp_path):
    def ask(text, *words):
        (tmp_path / "f.cnf").write_text(text)
        return run("cubes", tmp_path / "f.cnf", *words)

    return ask


def test_json_has_the_cubes_and_both_counts(cubes):
    expected = {"status": "complete", "count": 2, "models": 3}
    assert cubes(EITHER, "--format", "json").json == expected | {"cubes": [[1], [-1, 2]]}
    assert cubes(EITHER, "--format", "json", "--count").json == expected


def test_every_format_carries_the_weights(cubes):
    totals, bests = (pytest.approx([math.log10(w), math.log10(0.32)]) for w in (0.6, 0.48))
    document = cubes(EITHER + WEIGHTS, "--format", "json").json
    assert (document["log10_weights"], document["log10_best_weights"]) == (totals, bests)
    lines = list(map(json.loads, cubes(EITHER + WEIGHTS, "--format", "jsonl").out.splitlines()))
    assert [line["log10_best_weight"] for line in lines] == bests
    rows = list(csv.DictReader(cubes(EITHER + WEIGHTS, "--format", "csv").out.splitlines()))
    assert [float(row["log10_weight"]) for row in rows] == totals
    assert [(row["1"], row["2"]) for row in rows] == [("1", ""), ("0", "1")]
    table = cubes(EITHER + WEIGHTS)
    assert table.out.splitlines()[1].split() == ["1", "0.60000", "0.48000", "1"]
    assert "3 models in 2 cubes" in table.err


def test_json_stays_whole_over_many_chunks(cubes):
    document = cubes(pairs(14) + WEIGHTS, "--format", "json").json
    assert len(document["cubes"]) == len(document["log10_weights"]) == document["count"] == 2**14
    assert document["models"] == 3**14
    assert sum(10**w for w in document["log10_weights"]) == pytest.approx(0.92 * 3**13)


def test_a_projection_says_that_hidden_weights_are_left_out(cubes):
    result = cubes(EITHER + WEIGHTS, "--show", "1", "--entailment", "qbf", "--format", "json")
    assert (result.json["cubes"], result.json["models"]) == ([[]], 2)
    assert "hidden variables" in result.err


@pytest.mark.parametrize("format_name", ["table", "json", "csv"])
def test_a_count_of_thousands_of_digits_is_written_in_full(cubes, format_name):
    result = cubes("p cnf 20000 0\n", "--count", "--format", format_name)
    assert result.out.rstrip("}\n").endswith(str(pow(2, 20000, 10**50)))
    assert len(result.out) > 6021


def test_no_model_is_exit_code_3(cubes):
    result = cubes("p cnf 1 2\n1 0\n-1 0\n", "--format", "json")
    assert result.code == 3
    assert result.json == {"cubes": [], "status": "unsatisfiable", "count": 0, "models": 0}


def test_a_stop_is_exit_code_4_and_says_that_models_may_be_missing(cubes):
    result = cubes(pairs(60), "--count", "--time-limit", "0.01", "--format", "json")
    assert (result.code, result.json["status"]) == (4, "time_limit")
    assert "may be more models" in result.err
