"""The commands on networks with noisy nodes."""

import pickle
import shutil

import pytest

import bn2wme
from bn2wme._batch.files.journal import _network_digest
from tests.support.cli import ROOT, run
from tests.support.networks import DATASETS, brute_force
from tests.support.noisy import star, write_star

CLINIC = DATASETS / "clinic.xdsl"
CAUSE = "c198=yes causes effect=yes with strength 0.99005"  # 199 / 201


@pytest.fixture
def wide(tmp_path):
    return write_star(tmp_path / "wide.xdsl", 200)


def test_why_names_the_causes_and_not_every_parent(wide):
    words = ["explain", wide, "-e", "effect=yes", "-k", 2, "--why"]
    table = " ".join(run(*words).out.split())
    assert "P(effect=yes | c199=yes->no, c198=no->yes, ...)" in table and CAUSE in table
    assert CAUSE in run(*words, "--format", "html").out
    (runner_up,) = run(*words, "--format", "json").json["why"]["runners_up"]
    (factor,) = (each for each in runner_up["factors"] if "best_causes" in each)
    assert factor["other"] == {"c198": "yes", "c199": "no", "effect": "yes"}
    cause = {"variable": "c198", "state": "yes", "effect": "yes", "strength": 199 / 201}
    assert factor["other_causes"] == [cause]


def test_a_cause_that_failed_is_named_and_survives_pickling():
    evidence = "fever=none,cough=no,sneezing=yes,sore_throat=yes"
    result = bn2wme.explain(CLINIC, evidence, 2, targets=["flu", "cold", "strep", "allergy"])
    assert "allergy=yes would cause cough=yes with strength 0.15" in result.to_html(why=True)
    why = result.why()
    for factor, again in zip(
        why.factors[2], pickle.loads(pickle.dumps(why)).factors[2], strict=True
    ):
        assert len(factor) == 5 and isinstance(again, bn2wme.Factor)
        assert (again, again.other_causes) == (factor, factor.other_causes)


def test_what_is_present_is_listed_first(wide):
    assert "Explanation:\n  c199=yes, c0=no," in run("explain", wide, "-e", "effect=yes").out


def test_info_counts_noisy_nodes_and_spares_a_slow_width(wide, monkeypatch):
    facts = run("info", wide, "--format", "json").json
    assert facts["noisy"] == {"nodes": 1, "links": 200, "most_parents": 200, "parameters": 802}
    assert "noisy" not in run("info", DATASETS / "asia.bif", "--format", "json").json
    monkeypatch.setattr("bn2wme._output.network_facts._MOST_ORDERED_LINKS", 10)
    assert "not sought" in run("info", wide).out and "and 190 more" in run("info", wide).out
    assert run("info", wide, "--full", "--format", "json").json["width"] == facts["width"]
    assert run("info", CLINIC, "--format", "json").json["width"]


def test_encode_expands_what_fits_and_names_what_does_not(wide, tmp_path, monkeypatch):
    monkeypatch.setattr("bn2wme._search.encoding.MOST_EXPANDED_CELLS", 0)
    output = tmp_path / "out.cnf"
    refused = run("encode", wide, "-o", output)
    assert refused.code == 2 and "'effect', with 200 parents" in refused.err and not output.exists()
    assert run("encode", CLINIC, "-e", "fever=high", "-o", output).code == 0
    models = run("solve", output, "-k", 3, "--format", "json").json["models"]
    expected = list(brute_force(bn2wme.load(CLINIC), {"fever": "high"}).values())[:3]
    assert [model["log10_weight"] for model in models] == pytest.approx(expected)


def test_a_batch_that_release_0_1_0_began_is_resumed(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "tests/data/0.1.0-noisy", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    kept = (tmp_path / "out.csv.partial").read_text()
    resumed = run("batch", "network.xdsl", "cases.csv", "-o", "out.csv")
    assert resumed.code == 0 and "resuming after the 2 rows" in resumed.err
    whole = (tmp_path / "out.csv").read_text()
    assert whole.startswith(kept) and whole.count("\n") == 6


def test_a_journal_tells_wide_networks_apart():
    first, same, other = (_network_digest(star([0.1] * 99, [0.5] * 99, x)) for x in (0, 0, 0.1))
    assert first == same != other
