"""`bn2wme diagnose`, and the `Diagnosis` that says the same in Python."""

import csv
import io
import json
import pickle

import pytest

from bn2wme import Explainer, ImpossibleEvidenceError, Network
from bn2wme._search.faults import effort
from bn2wme._search.faults.effort import Effort
from tests.support.cli import run
from tests.support.networks import ASIA, DATASETS, MACHINE
from tests.support.noisy import write_star

PUMP = DATASETS / "machine.xdsl"
CLASH = ("diagnose", ASIA, "-e", "lung=yes,xray=no", "--fault", "tub,bronc")


def test_the_json_is_what_python_gives_and_survives_a_pickle():
    found = Explainer(ASIA).diagnose("lung=yes,xray=no", ["tub", "bronc"])
    copy = pickle.loads(pickle.dumps(found))
    assert run(*CLASH, "--format", "json").json == found.to_dict() == copy.to_dict()
    assert (copy.suspects, copy.explanations) == (found.suspects, found.explanations)
    assert pickle.loads(pickle.dumps(found.explanations[0])).abnormal == {"bronc": "yes"}
    assert run(*CLASH).out.replace("--full", "to_table(full=True)") == f"{found}\n"


def test_the_explanations_are_those_of_explain():
    words = (PUMP, "-e", "flow=low", "-k", "7", "--format", "json")
    ours = run("diagnose", *words, "--test", "oil").json["explanations"]
    theirs = run("explain", *words, "--target-faults").json["explanations"]
    assert [each["assignment"] for each in ours] == [each["assignment"] for each in theirs]
    assert [e["posterior"] for e in ours] == pytest.approx([e["posterior"] for e in theirs])


def test_json_lines_and_csv_hold_every_part():
    whole = run(*CLASH, "--format", "json").json
    summary, *lines = map(json.loads, run(*CLASH, "--format", "jsonl").out.splitlines())
    rows = list(csv.DictReader(io.StringIO(run(*CLASH, "--format", "csv").out)))
    assert (summary["part"], summary["status"]) == ("summary", "complete")
    for part in ("faults", "explanations", "suspects", "tests"):
        assert whole[part]
        assert [{"part": part, **each} for each in whole[part]] == [
            line for line in lines if line["part"] == part
        ]
        assert len({row["rank"] for row in rows if row["part"] == part}) == len(whole[part])
    [xray] = [row for row in rows if (row["part"], row["variable"]) == ("suspects", "xray")]
    assert (xray["relation"], xray["state"]) == ("is", "no")
    assert float(xray["probability"]) == pytest.approx(0.02)  # the table of xray


def test_the_table_opens_with_the_diagnosis_and_fits_a_screen():
    lines = run("diagnose", PUMP, "-e", "flow=low,pressure=low").out.splitlines()
    assert lines[1].endswith("fault_strainer=1")
    assert len(lines) <= 35 and max(map(len, lines)) <= 80
    assert "--full" in lines[-1]
    assert "--full" not in run("diagnose", PUMP, "-e", "flow=low,pressure=low", "--full").out


def test_a_normal_state_that_is_assumed_is_named():
    out = run("diagnose", ASIA, "--fault", "lung").out
    assert out.startswith("Most likely, at 94.5%: no fault (lung=no).")
    assert "likeliest state before any evidence" in " ".join(out.split())


def test_a_bound_is_marked_in_every_format(monkeypatch):
    monkeypatch.setattr(effort, "SMALL", Effort(1, 1, 0, 0, 0, 1))
    words = ("diagnose", ASIA, "--test", "dysp", "--format")
    assert ">=" in run(*words, "table").out and "lower bound" in run(*words, "table").out
    assert run(*words, "json").json["tests"][0]["exact"] is False
    assert json.loads(run(*words, "jsonl").out.splitlines()[-1])["exact"] is False
    assert list(csv.DictReader(io.StringIO(run(*words, "csv").out)))[-1]["exact"] == "false"


def test_costs_are_shown_and_their_file_is_not_overwritten(tmp_path):
    (costs := tmp_path / "costs.csv").write_text("xray,50\ndysp,0\n")
    assert " free  dysp: " in run("diagnose", ASIA, "--test-costs", costs).out
    assert run("diagnose", ASIA, "--test-costs", costs, "-o", costs).code == 2
    assert run("diagnose", ASIA, "-o", tmp_path / "out.json").code == 0
    assert json.loads((tmp_path / "out.json").read_text())["status"] == "complete"


def test_a_noisy_node_with_hundreds_of_parents(tmp_path):
    [test] = run("diagnose", write_star(tmp_path / "s.xdsl", 200), "--format", "json").json["tests"]
    absent = 0.999
    for at in range(200):
        absent *= 1 - 0.01 * (at + 1) / 201
    assert test["outcomes"]["no"] == pytest.approx(absent)
    assert test["bits"] > 0 and not test["exact"]


def test_names_stay_text(tmp_path):
    path = tmp_path / "odd.xdsl"
    path.write_text(
        '<smile><nodes><cpt id="=SUM(1)"><state id="ok"/><state id="@a&#x202e;"/>'
        "<probabilities>.9 .1</probabilities></cpt></nodes></smile>"
    )
    assert "'=SUM(1),,'@a" in run("diagnose", path, "--format", "csv").out
    assert "\u202e" not in run("diagnose", path).out


def test_names_need_not_be_strings():
    tables = {1: [0.4, 0.6], (1, (2, 3)): [[0.9, 0.1], [0.2, 0.8]]}
    found = Explainer(Network({1: [None, 0], (2, 3): [False, True]}, tables)).diagnose()
    assert (found.faults[0][:2], found.tests[0].variable) == ((1, None), (2, 3))
    assert json.loads(json.dumps(found.to_dict()))["faults"][0]["state"] == "None"


@pytest.mark.parametrize("format_name", ["table", "json", "jsonl", "csv"])
def test_impossible_evidence_names_its_conflict(format_name):
    ran = run("diagnose", MACHINE, "-e", "trip=1,temp_alarm=0,oil=dark", "--format", format_name)
    assert ran.code == 3
    assert "trip=1 and temp_alarm=0 cannot hold together" in ran.err
    assert ('"conflict"' in ran.out) == format_name.startswith("json")


def test_impossible_evidence_raises_in_python():
    with pytest.raises(ImpossibleEvidenceError) as caught:
        Explainer(MACHINE).diagnose("trip=1,temp_alarm=0,oil=dark")
    assert set(map(str, caught.value.conflict)) == {"trip=1", "temp_alarm=0"}


@pytest.mark.parametrize("format_name", ["table", "json", "jsonl", "csv"])
def test_a_limit_is_marked_in_every_format(format_name):
    ran = run(*CLASH, "--time-limit", "1e-9", "--format", format_name)
    assert ran.code == 4
    assert ("not finished" if format_name == "table" else "unfinished") in ran.out
    assert "Not finished" in ran.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--fault", "tub", "lung"], "each fault its own --fault"),
        (["--normal", "smoke"], "write VAR=STATE"),
        (["--test-costs", "missing.csv"], "missing.csv"),
        (["-k", "0"], "whole number"),
        (["-o", "out.xlsx"], "does not write"),
    ],
)
def test_bad_usage(words, message):
    ran = run("diagnose", ASIA, *words)
    assert (ran.code, ran.out) == (2, "")
    assert message in ran.err
