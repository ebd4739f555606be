import csv
import io
import json
import math
from decimal import Decimal

import pytest

import bn2wme
from tests.support.cli import run
from tests.support.networks import ASIA, MACHINE, chain, grid, write_uai

QUERY = ("explain", ASIA, "-e", "xray=yes", "-k", 3)


def test_json_has_the_published_fields():
    answer = run(*QUERY, "--format", "json").json
    assert set(answer) == {"status", "evidence", "log10_evidence", "log10_bound", "explanations"}
    assert (answer["status"], answer["evidence"]) == ("complete", {"xray": "yes"})
    assert answer["log10_evidence"] == pytest.approx(math.log10(0.11029004))
    assert set(answer["explanations"][0]) == {"rank", "log10_joint", "posterior", "assignment"}
    assert answer == bn2wme.explain(ASIA, {"xray": "yes"}, k=3).to_dict()


def test_every_format_holds_the_same_explanations(tmp_path):
    expected = [
        {"rank": e.rank, "log10_joint": e.log10_joint, "posterior": e.posterior} | e.assignment
        for e in bn2wme.explain(ASIA, {"xray": "yes"}, k=3)
    ]
    for name in ("a.jsonl", "a.csv", "a.html"):
        assert run(*QUERY, "-o", tmp_path / name).out == ""
    lines = map(json.loads, (tmp_path / "a.jsonl").read_text().splitlines())
    assert [line.pop("assignment") | line for line in lines] == expected
    rows = list(csv.DictReader(io.StringIO((tmp_path / "a.csv").read_text())))
    assert rows == [{key: str(value) for key, value in row.items()} for row in expected]
    assert (tmp_path / "a.html").read_text().startswith("<!doctype html>")


def test_written_evidence_can_be_read_back(tmp_path):
    first = run("explain", MACHINE, "-e", "load!=light,flow=low", "--format", "json").json
    (tmp_path / "e.json").write_text(json.dumps(first["evidence"]))
    second = run("explain", MACHINE, "--evidence-file", tmp_path / "e.json", "--format", "json")
    assert second.json == first


def test_csv_cells_cannot_run_as_formulas(tmp_path):
    path = tmp_path / "n.bif"
    path.write_text(
        'network n {} variable "@x" { type discrete [3] { "=1+1", "-1", "a,b" }; }'
        'probability ( "@x" ) { table 0.5, 0.3, 0.2; }'
    )
    rows = csv.reader(io.StringIO(run("explain", path, "-k", 3, "--format", "csv").out))
    assert [row[3] for row in rows] == ["'@x", "'=1+1", "-1", "a,b"]


def test_a_joint_threshold_may_be_smaller_than_any_float(tmp_path):
    path = write_uai(chain(3000), tmp_path / "chain.uai")
    best = Decimal("0.8") * Decimal("0.7") ** 2999
    done = run(
        "explain", path, "--joint-threshold", f"{best * Decimal('0.4'):e}", "--format", "json"
    )
    explanations = json.loads(done.out, parse_float=Decimal)["explanations"]
    assert len(explanations) == 2  # the third has 0.3 * 0.6 / 0.7 ** 2 = 0.37 of the best
    assert abs(explanations[0]["posterior"] / best - 1) < 1e-5


def test_a_long_answer_is_written_in_pages_that_join_up(tmp_path):
    path = write_uai(chain(12), tmp_path / "chain.uai")
    answer = run("explain", path, "--mass", 1, "--format", "json").json
    assert sum(e["posterior"] for e in answer["explanations"]) == pytest.approx(1)
    path = write_uai(chain(400), tmp_path / "long.uai")
    answer = run("explain", path, "-k", 1000, "--format", "json").json
    assert [e["rank"] for e in answer["explanations"]] == list(range(1, 1001))
    assert run("explain", path, "-k", 1000, "--format", "csv").out.count("\n") == 1001


@pytest.mark.parametrize("format_name", ["table", "json", "jsonl", "csv", "html"])
def test_impossible_evidence_names_the_conflict_in_every_format(format_name):
    done = run("explain", ASIA, "-e", "smoke=no,tub=yes,either=no", "--format", format_name)
    assert done.code == 3
    assert "tub=yes and either=no cannot hold together" in done.err
    if format_name == "json":
        assert (done.json["status"], done.json["explanations"]) == ("impossible_evidence", [])
        assert [finding["variable"] for finding in done.json["conflict"]] == ["tub", "either"]


def test_a_limit_exits_with_4_and_marks_what_is_not_proved(tmp_path):
    path = write_uai(grid(30), tmp_path / "grid.uai")
    done = run("explain", path, "--time-limit", 1, "--no-posterior", "--format", "json", "--stats")
    assert (done.code, done.json["status"], done.json["proved"]) == (4, "time_limit", 0)
    assert done.json["explanations"][0]["proved"] is False
    assert done.json["log10_bound"] > done.json["explanations"][0]["log10_joint"]
    assert "time limit" in done.err and "decisions" in done.err


def test_reasons_and_suggestions_are_in_the_table_and_the_json():
    words = ("explain", MACHINE, "-e", "flow=low", "--target", "fault_*", "-k", 3, "--why")
    table = run(*words, "--suggest", 2).out
    assert all(part in table for part in ("Why rank 3", "flow=low favours", "Observe next"))
    answer = run(*words, "--suggest", 2, "--format", "json").json
    assert [each["rank"] for each in answer["why"]["runners_up"]] == [2, 3]
    assert len(answer["suggestions"]) == 2


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["-k", "0"], "whole number from 1"),
        (["-e", "xray=yes", "dysp=yes"], "its own -e"),
        (["--threshold", "5"], "more than 1"),
        (["--mass", "0.5", "--no-posterior"], "--joint-threshold"),
        (["-e", "xray=maybe"], "'yes', 'no'"),
        (["-e", "\x1b[2J=1"], "no variable"),
        (["--likelihood", "xray=1"], "2 numbers"),
        (["--why", "--format", "csv"], "no place for --why"),
        (["--evidence-file", "missing.json"], "missing.json"),
    ],
)
def test_a_mistake_exits_with_2_and_leaves_the_output_alone(tmp_path, words, message):
    output = tmp_path / "out.txt"
    output.write_text("old")
    done = run("explain", ASIA, *words, "-o", output)
    assert (done.code, output.read_text()) == (2, "old")
    assert message in done.err and "\x1b" not in done.err


def test_info_gives_the_size_the_width_and_the_states():
    facts = run("info", ASIA, "--format", "json").json
    assert (facts["variables"], facts["cells"], facts["zero_cells"], facts["width"]) == (
        8,
        36,
        4,
        2,
    )
    assert "xray    yes, no" in run("info", ASIA).out
