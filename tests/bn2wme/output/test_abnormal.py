"""With targets, each row lists its abnormal states."""

import re

import numpy as np
import pytest

import bn2wme
from bn2wme._output.abnormal import AbnormalStates
from tests.support.cli import run
from tests.support.networks import ASIA, DATASETS, grid, joint


def rows(result):
    """What each row of the table says after its figures."""
    lines = result.to_table(width=400).splitlines()
    return [re.split(r"\s{2,}", line)[-1] for line in lines if re.match(r"\s+\d+  ", line)]


def test_each_row_has_the_states_that_are_not_the_likeliest_before_any_evidence():
    network, targets = bn2wme.load(ASIA), ["tub", "lung", "bronc", "either"]
    priors = {name: [joint(network, {name: s}).sum() for s in ("yes", "no")] for name in targets}
    normal = {name: ("yes", "no")[np.argmax(prior)] for name, prior in priors.items()}
    result = bn2wme.explain(network, {"dysp": "yes"}, 8, targets=targets)
    for row, explanation in zip(rows(result), result, strict=True):
        expected = {f"{v}={s}" for v, s in explanation.assignment.items() if s != normal[v]}
        assert set(row.split(", ")) == (expected or {"all normal"})
    assert "likeliest state before any evidence: no for all 4" in str(result)


def test_a_state_that_all_rows_share_is_in_each_of_them():
    result = bn2wme.explain(ASIA, "either=yes,tub=no", 2, targets="bronc,lung")
    assert rows(result) == ["lung=yes, bronc=yes", "lung=yes"]
    assert "agree on" not in str(result) + result.to_html() + result._repr_html_()


def test_a_normal_state_that_is_only_assumed_is_named():
    assert rows(bn2wme.explain(ASIA, targets="lung")) == ["all normal (lung=no)"]


def test_a_files_marks_say_what_is_normal():
    done = run("explain", DATASETS / "machine.xdsl", "-e", "flow=low", "--target-faults")
    assert "Normal, as the file marks it: 0 for all 9" in done.out


def test_rows_that_differ_only_in_normal_states_can_be_told_apart():
    network = bn2wme.Network(
        {name: list("xyz") for name in "abcd"},
        {"a": [0.5, 0.4, 0.1], "b": [1, 0, 0], "c": [1, 0, 0], "d": [1, 0, 0]},
    )
    normal = {0: frozenset([0, 1])} | dict.fromkeys([1, 2, 3], frozenset([0]))
    abnormal = AbnormalStates(bn2wme.explain(network, k=3, targets="*")._answer, normal)
    assert [abnormal.items(index)[-1] for index in range(3)] == [
        "a=x (normal)",
        "a=y (normal)",
        "a=z",
    ]


@pytest.mark.parametrize("network", [ASIA, grid(2)], ids=["out of time", "markov"])
def test_without_normal_states_the_rows_show_changes(monkeypatch, network):
    monkeypatch.setattr("bn2wme._search.commentary._NORMAL_SECONDS", 0 if network == ASIA else 1)
    assert "Rank 1, then changes from it" in str(bn2wme.explain(network, k=2, targets="*"))
