"""What release 0.1.0 stored is still read. tests/data/0.1.0/write.py says what each sample is."""

import json
import math
import pickle
import pickletools
import shutil
import subprocess
import sys

import pytest

import bn2wme
import wme_engine
from tests.support.batches import ASIA
from tests.support.cli import ROOT, run

SAMPLES = ROOT / "tests/data/0.1.0"
PICKLES = sorted(path.stem for path in SAMPLES.glob("*.pickle"))
BATCHES = [line.split() for line in (SAMPLES / "batches.txt").read_text().splitlines()]
# The products of the lawn's table entries where the grass is wet, largest first.
WET = [0.8 * 0.4 * 0.6, 0.2 * 0.6 * 0.7, 0.2 * 0.4 * 0.9]


@pytest.fixture(params=["as stored", "stored again"])
def stored(request):
    def load(name):
        thing = pickle.loads((SAMPLES / f"{name}.pickle").read_bytes())
        return thing if request.param == "as stored" else pickle.loads(pickle.dumps(thing))

    return load


def joints(result):
    return [explanation.joint for explanation in result]


@pytest.mark.parametrize("name", ["why", "impossible", "front", "count"])
def test_a_pickle_loads_before_anything_is_imported(name):
    code = "import pickle, sys; print(type(pickle.load(sys.stdin.buffer)).__module__)"
    data = (SAMPLES / f"{name}.pickle").read_bytes()
    child = subprocess.run([sys.executable, "-c", code], input=data, capture_output=True, cwd=ROOT)
    assert child.stdout.strip() in (b"bn2wme", b"wme_engine"), child.stderr


def test_stored_networks_can_be_asked(stored):
    wet = {"grass": "wet"}
    assert joints(bn2wme.explain(stored("network"), wet, 3)) == pytest.approx(WET)
    assert joints(stored("explainer").explain(wet, 3)) == pytest.approx(WET)
    assert joints(stored("partial")(wet)) == pytest.approx(WET)
    assert stored("inference").map_query(evidence=wet) == {"rain": "no", "sprinkler": "on"}
    assert stored("table").values.tolist() == [0.2, 0.8]


@pytest.mark.parametrize("name", ["result", "unread-result"])
def test_a_stored_result_can_be_diagnosed_and_written(stored, name):
    result = stored(name)
    assert joints(result) == pytest.approx(WET)
    assert (result.evidence, result.tied) == ({"grass": "wet"}, False)
    assert result[0] == stored("explanation")
    assert result.why().factors[2][0] == stored("factor") == stored("why").factors[2][0]
    assert result.suggest(1) == [stored("suggestion")]
    assert "sprinkler=on" in result.to_table() and "<svg" in result.to_html()
    assert result.to_frame()["rain"].tolist() == ["no", "yes", "yes"]


def test_a_stored_result_keeps_its_options(stored):
    targeted, front = stored("targeted-result"), stored("front")
    dry = 0.8 * (0.4 * 0.5 * 0.9 + 0.6 * 0.1)
    rainy = 0.2 * (0.4 * 0.5 * 1.0 + 0.6 * 0.9)
    assert joints(targeted) == pytest.approx([dry, rainy])
    assert targeted.evidence == {"grass": ["!=dry"]} and targeted[0].assignment == {"rain": "no"}
    assert targeted.to_dict()["likelihood"] == {"sprinkler": [0.5, 1]}
    assert joints(front) == pytest.approx(WET[:2])
    assert front.to_frame()["cost"].tolist() == [5, 0]


def test_stored_errors_and_functions_are_the_public_ones(stored):
    for thing in [*map(type, stored("errors")), *stored("functions")]:
        assert getattr(sys.modules[thing.__module__], thing.__name__) is thing
        assert thing.__module__ in ("bn2wme", "wme_engine")
    error = stored("impossible")
    assert type(error) is bn2wme.ImpossibleEvidenceError and stored("finding") in error.conflict


def test_stored_formulas_and_their_results(stored):
    assert 10 ** wme_engine.solve(stored("formula"), 1).log10_weights[0] == pytest.approx(0.6 * 0.8)
    assert wme_engine.solve(stored("maxsat")).costs.tolist() == [3, 3, 5]
    assert stored("models").costs.tolist() == [3, 3, 5]
    assert 10 ** stored("count").value == pytest.approx(1 - 0.4 * 0.8)
    assert (stored("cubes").models, stored("cubes").stats.status) == (3, "complete")


@pytest.mark.parametrize("name", PICKLES)
def test_new_pickles_name_only_modules_that_exist(name):
    data = pickle.dumps(pickle.loads((SAMPLES / f"{name}.pickle").read_bytes()), protocol=3)
    modules = {text.split()[0] for op, text, _ in pickletools.genops(data) if op.name == "GLOBAL"}
    assert "bn2wme._released" not in modules
    assert all(hasattr(sys.modules[m], "__file__") for m in modules if m.startswith("bn2wme"))


def test_an_encoded_file_is_solved():
    text = (SAMPLES / "asia.wcnf").read_text()
    conversion = next(line for line in text.splitlines() if "log10 weight" in line).split()
    (best,) = run("solve", SAMPLES / "asia.wcnf", "-k", 1, "--format", "json").json["models"]
    # From the published tables: a smoker with lung cancer and bronchitis, short of breath.
    joint = 0.99 * 0.99 * 0.5 * 0.1 * 0.6 * 0.98 * 0.9
    log10_weight = float(conversion[4]) - best["cost"] / float(conversion[-1])
    assert log10_weight == pytest.approx(math.log10(joint))


@pytest.fixture
def interrupted(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    shutil.copy(ASIA, tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("words", BATCHES, ids=lambda words: words[-1])
def test_an_interrupted_batch_is_resumed(interrupted, words):
    output = interrupted / words[-1]
    kept = (SAMPLES / f"{output.name}.partial").read_text()
    resumed = run("batch", *words)
    assert resumed.code == 0 and "resuming after the 2 rows" in resumed.err
    whole = output.read_text()
    assert run("batch", *words).code == 0
    assert whole.startswith(kept) and whole.count("\n") == output.read_text().count("\n")


def test_a_journal_depends_on_its_format_and_not_on_the_version(interrupted):
    path = interrupted / "plain.csv.partial.json"
    saved = json.loads(path.read_text())
    path.write_text(json.dumps(saved | {"format": 2}))
    refused = run("batch", *BATCHES[0])
    assert refused.code == 2 and "journal format 2" in refused.err and "--restart" in refused.err
    saved["run"]["version of bn2wme"] = "0.0.1"
    path.write_text(json.dumps(saved))
    assert "resuming after" in run("batch", *BATCHES[0]).err


def test_a_journal_is_resumed_after_the_format_number_has_risen(interrupted, monkeypatch):
    monkeypatch.setattr("bn2wme._batch.files.journal.FORMAT", 2)
    assert "resuming after the 2 rows" in run("batch", *BATCHES[0]).err


def test_a_journal_of_an_unknown_format_can_be_discarded(interrupted):
    (interrupted / "plain.csv.partial.json").write_text('{"format": 2}')
    restarted = run("batch", *BATCHES[0], "--restart")
    assert restarted.code == 0 and "resuming" not in restarted.err


def test_stored_formulas_of_networks_are_known_to_be_conditional(stored):
    query = stored("targeted-result")._answer.query
    formulas = [stored("explainer")._encoding.formula, query.encoding.formula, query.formula]
    assert all(formula._parts.blocks.conditional for formula in formulas)
