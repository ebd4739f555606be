import json
import signal

import pytest

import bn2wme
from bn2wme._search import marginals as search
from tests.support.batches import ASIA, records
from tests.support.cli import run
from tests.support.marginals import brute_force_marginals, wide_network
from tests.support.networks import write_uai
from wme_engine.search import posteriors

FORMATS = ["table", "json", "jsonl", "csv", "html"]


def test_every_format_for_programs_gives_what_brute_force_gives():
    words = ["marginals", ASIA, "-e", "xray=yes", "--likelihood", "dysp=3,1", "--format"]
    expected, total = brute_force_marginals(bn2wme.load(ASIA), {"xray": "yes"}, {"dysp": [3, 1]})
    del expected["xray"]
    answer = run(*words, "json").json
    assert list(answer) == ["status", "evidence", "likelihood", "log10_evidence", "marginals"]
    assert answer["marginals"] == {name: pytest.approx(its) for name, its in expected.items()}
    assert 10 ** answer["log10_evidence"] == pytest.approx(total)
    in_python = bn2wme.Explainer(ASIA).marginals("xray=yes", likelihood="dysp=3,1")
    assert in_python.to_dict() == answer
    flat = {(name, state): p for name, its in expected.items() for state, p in its.items()}
    lines = map(json.loads, run(*words, "jsonl").out.splitlines())
    for rows in (lines, records(run(*words, "csv").out)):
        found = {(row["variable"], row["state"]): float(row["posterior"]) for row in rows}
        assert found == pytest.approx(flat)


def test_targets_choose_the_variables_and_the_extension_the_format(tmp_path):
    done = run("marginals", ASIA, "--target", "l*", "--target", "tub", "-o", tmp_path / "m.json")
    assert (done.code, done.out) == (0, "")
    assert list(json.loads((tmp_path / "m.json").read_text())["marginals"]) == ["tub", "lung"]
    done = run("marginals", ASIA, "-e", "lung=yes", "--target-causes", "--format", "json")
    assert list(done.json["marginals"]) == ["smoke"]


def test_a_spreadsheet_runs_no_name(tmp_path):
    (tmp_path / "n.bif").write_text(ASIA.read_text().replace("lung", "@lung"))
    assert "\n'@lung,yes," in run("marginals", tmp_path / "n.bif", "--format", "csv").out


@pytest.mark.parametrize("kind", FORMATS)
def test_impossible_evidence_names_the_conflict_and_gives_no_figure(kind):
    done = run("marginals", ASIA, "-e", "tub=yes,either=no,smoke=no", "--format", kind)
    assert done.code == 3 and "tub=yes and either=no cannot hold" in done.err
    assert "bronc" not in done.out
    assert kind != "json" or len(done.json["conflict"]) == 2


@pytest.mark.parametrize("kind", FORMATS)
def test_a_limit_leaves_the_variables_marked(kind):
    done = run("marginals", ASIA, "--target", "lung", "--memory-limit", "1B", "--format", kind)
    mark = {"json": '"unfinished": ["lung"]', "jsonl": '"posterior": null', "csv": "lung,yes,\n"}
    assert done.code == 4 and "memory limit" in done.err
    assert mark.get(kind, "not finished") in done.out


def test_ctrl_c_still_writes_an_answer(tmp_path, monkeypatch):
    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        return posteriors(*arguments)

    monkeypatch.setattr(search, "posteriors", interrupted)
    network = write_uai(wide_network(), tmp_path / "n.uai")
    done = run("marginals", network, "--time-limit", 60, "--format", "json")
    assert (done.code, done.json["status"]) == (130, "interrupted") and done.json["unfinished"]


@pytest.mark.parametrize(
    "words", ["lung", "--target lungs", "-e xray=maybe", "-k 2", "--target-causes", "-o m.pdf"]
)
def test_bad_usage_gets_a_message(words):
    done = run("marginals", ASIA, *words.split())
    assert (done.code, done.out) == (2, "") and done.err.startswith("error: ")
