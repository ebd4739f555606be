import pickle
import subprocess

import dask.dataframe as dd
import pandas as pd
import pytest

import bn2wme
from tests.support.batches import ASIA, run_batch
from tests.support.cli import PROGRAM, ROOT

ROUNDED = "variable a { type discrete [2] { x, y }; } probability ( a ) { table 0.5, 0.495; }"


@pytest.fixture
def rounded(tmp_path):
    (tmp_path / "n.bif").write_text(ROUNDED)
    return tmp_path / "n.bif"


@pytest.mark.parametrize(
    "ask",
    [
        lambda path: bn2wme.explain(path),
        lambda path: bn2wme.Explainer(bn2wme.load(path)).explain(),
        lambda path: bn2wme.WMEInference(path).top_k(1),
        lambda _: bn2wme.explain(bn2wme.Network({"a": [0, 1]}, {"a": [0.5, 0.495]})),
    ],
)
def test_a_note_is_one_warning_at_the_callers_line_and_stays_in_the_result(rounded, ask):
    with pytest.warns(bn2wme.InputWarning, match="adds to 0.995") as caught:
        result = ask(rounded)
    (warning,) = caught
    assert warning.filename == __file__
    assert pickle.loads(pickle.dumps(result)).notes == (str(warning.message),)
    assert result.to_dict()["notes"] == list(result.notes)
    assert "adds to 0.995" in result.to_html()


@pytest.mark.parametrize("command", ["explain", "info", "encode", "batch"])
def test_the_command_line_prints_a_note_once_and_not_as_a_warning(rounded, command):
    words = [*PROGRAM, command, rounded, *["-"] * (command == "batch")]
    done = subprocess.run(words, input="a\nx\n", capture_output=True, text=True, cwd=ROOT)
    (line,) = done.stderr.splitlines()
    assert line.startswith("note: ") and "adds to 0.995" in line


def test_an_observed_target_is_pointed_out():
    explainer = bn2wme.Explainer(ASIA)
    for ask in (explainer.explain, explainer.iter_explanations):
        with pytest.warns(bn2wme.InputWarning, match="observes the target 'lung'"):
            ask({"lung": "no"}, targets=["lung", "tub"])
    assert explainer.explain({"lung": "no"}, targets="tub").notes == ()


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize(
    ("columns", "evidence", "words"),
    [
        ({"lung": ["no"]}, None, "table also observes the target 'lung'"),
        ({"xray": ["no"]}, "lung=no", "query also observes the target 'lung'"),
        ({"x-ray": ["no"]}, None, "no column is a variable"),
    ],
)
def test_a_batch_warns_and_keeps_its_notes(columns, evidence, words, lazy):
    frame = dd.from_pandas(pd.DataFrame(columns), 1) if lazy else pd.DataFrame(columns)
    with pytest.warns(bn2wme.InputWarning) as caught:
        result = bn2wme.Explainer(ASIA).explain_batch(frame, targets="lung", evidence=evidence)
    notes = (result.compute() if lazy else result).attrs["notes"]
    assert notes == [str(warning.message) for warning in caught] and words in notes[0]


def test_the_batch_command_points_out_an_observed_target(tmp_path):
    assert run_batch(tmp_path, "lung\nno\n", "--target", "lung").err.count("100%") == 1
