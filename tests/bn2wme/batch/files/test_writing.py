import json
from decimal import Decimal

import pandas as pd
import pyarrow.parquet as pq
import pytest

from bn2wme import Explainer
from tests.support.batches import ASIA, records, run_batch

CASES = "id,lung,either\n007,yes,\nb,yes,no\nc,maybe,\n"

READERS = {
    "csv": lambda path: pd.read_csv(path, dtype={"id": str}),
    "tsv": lambda path: pd.read_csv(path, sep="\t", dtype={"id": str}),
    "jsonl": lambda path: pd.DataFrame(map(json.loads, path.read_text().splitlines())),
    "parquet": pd.read_parquet,
}


@pytest.mark.filterwarnings("ignore:not variables")
@pytest.mark.parametrize("kind", READERS)
def test_each_format_holds_what_python_returns(tmp_path, kind):
    output = tmp_path / f"out.{kind}"
    assert run_batch(tmp_path, CASES, "-k", 2, "-o", output).code == 0
    expected = Explainer(ASIA).explain_batch(pd.read_csv(tmp_path / "cases", dtype=str), k=2)
    found = READERS[kind](output)
    assert list(found) == list(expected)
    for name in expected:
        assert found[name].isna().tolist() == expected[name].isna().tolist()
        assert found[name].dropna().tolist() == pytest.approx(expected[name].dropna().tolist())
    assert {path.name for path in tmp_path.iterdir()} == {"cases", output.name}


@pytest.mark.parametrize("kind", ["csv", "parquet"])
def test_a_file_without_rows_gives_the_columns_alone(tmp_path, kind):
    assert run_batch(tmp_path, "id,lung\n", "-o", tmp_path / f"out.{kind}").code == 0
    found = READERS[kind](tmp_path / f"out.{kind}")
    assert found.empty and list(found)[:3] == ["row", "id", "rank"]


@pytest.mark.parametrize(("kind", "delimiter"), [("csv", ","), ("tsv", "\t")])
def test_no_cell_runs_as_a_formula_and_others_keep_their_text(tmp_path, kind, delimiter):
    risky = ["=1+1", "@SUM(A1)", "-A1", " =x"]
    harmless = ["-3.50", "+1e5", "007", "NA", " a ", 'say "hi"', "a,b\tc", "two\r\nlines"]
    text = pd.DataFrame({"=name": risky + harmless, "asia": "yes"}).to_csv(index=False)
    lines = records(run_batch(tmp_path, text, "--format", kind).out, delimiter)
    assert [line["'=name"] for line in lines] == [f"'{cell}" for cell in risky] + harmless
    assert float(lines[0]["log10_joint"]) < 0


def test_json_values_are_carried_as_they_were(tmp_path):
    text = (
        '{"asia": 1, "x": 1.10, "n": 1, "100%": {"a": [1]}}\n'
        '{"asia": 0, "x": 2, "n": null, "late": true, "100%": "\\ud800"}\n'
    )
    first, second = run_batch(tmp_path, text, "--format", "jsonl").out.splitlines()
    assert '"x": 1.10, "n": 1, "100%": {"a": [1]}, "late": null' in first
    assert '"x": 2, "n": null, "100%": "\\ud800", "late": true' in second
    assert run_batch(tmp_path, text, "-o", tmp_path / "out.parquet").code == 0
    assert pq.read_table(tmp_path / "out.parquet", columns=["x", "n", "100%"]).to_pydict() == {
        "x": [1.1, 2.0],
        "n": [1, None],
        "100%": ['{"a": [1]}', "\\ud800"],
    }


def test_repeated_headings_get_names_of_their_own(tmp_path):
    line = run_batch(tmp_path, "n,n,n_,n,row,asia\n1,2,3,4,5,yes\n", "--format", "jsonl").json
    assert [line[name] for name in ("n", "n__", "n_", "n___", "row_", "row")] == [*"12345", 0]


def test_a_posterior_too_small_for_a_float_is_not_written_as_zero(tmp_path):
    network = tmp_path / "coins.uai"
    scopes = "".join(f"1 {coin}\n" for coin in range(1201))
    network.write_text(f"BAYES\n1201\n{'2 ' * 1201}\n1201\n{scopes}" + "2 0.5 0.5\n" * 1201)
    (line,) = records(run_batch(tmp_path, "0\n1\n", network=network).out)
    assert float(Decimal(line["posterior"]) * 2**1200) == pytest.approx(1)
