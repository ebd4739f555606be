import numpy as np
import pandas as pd
import pytest

from bn2wme import EvidenceError
from bn2wme._query.evidence import is_missing, resolve, resolve_likelihood
from tests.support.evidence import NETWORK, uniform

MATCHES = [
    (["Yes", "yes"], ["yes"], 1),
    (["low", "High"], [" HIGH ", "#1", np.str_("High")], 1),
    (["yes", "no"], [1, "1", 1.0, True, np.True_, "true", "YES", np.int64(1), "#0"], 0),
    (["False", "True"], ["yes", 1, "1.0", True], 1),
    (["2", "1", "0"], [0, 0.0, "00", "0.0", np.int8(0), np.float32(0)], 2),
    (["1", "0"], [True, "yes"], 0),
    (["0.2", "0.1"], [0.1, np.float32(0.1), "1e-1"], 1),
    (["01", "1", "1.0"], [1, "1"], 1),
    (["12345678901234567890", "12345678901234567891"], ["012345678901234567891"], 1),
    ([5, 3], [3, "3", 3.0, np.int64(3)], 1),
    ([True, False], [0, "no", False, np.False_], 1),
    ([(0, 1), (1, 0), 7], [(1, 0), "(1, 0)"], 1),
    ([(0, 1), 7], [np.int64(7)], 1),
    (["x", "#0"], ["#0"], 1),
    (["x", "é"], ["e\u0301"], 1),
    (["x", None], [None], 1),
]


@pytest.mark.parametrize(("states", "values", "index"), MATCHES)
def test_states_match_by_the_first_rule_that_gives_one(states, values, index):
    for value in values:
        assert resolve(uniform({"v": states}), {" V": value}).observed == {0: index}
        assert resolve(uniform({"v": states}), {"v": value}).observed == {0: index}


@pytest.mark.parametrize(
    ("states", "value"),
    [
        (["low", "high"], 1),
        (["low", "high"], "#2"),
        (["low", "high"], "NA"),
        (["yes", "no"], 2),
        (["yes", "no", "maybe"], True),
        ([1, 2], True),
        (["Yes", "yes"], "YES"),
        (["01", "1.0"], 1),
    ],
)
def test_a_state_is_never_guessed(states, value):
    with pytest.raises(EvidenceError, match=r"its states are .*#index"):
        resolve(uniform({"v": states}), {"v": value})


@pytest.mark.parametrize(
    ("evidence", "observed", "excluded"),
    [
        (None, {}, {}),
        ("xray=no, level = 3,", {0: 1, 2: 3}, {}),
        ("CO2=>=7.5,size, cm=(5,9],a=b=x=1", {3: 1, 4: 1, 5: 0}, {}),
        (["CO2!=>=7.5", '"size, cm"="(0,5]"'], {4: 0}, {3: {1}}),
        (["level!=1", "level != #2", "xray!=no", "xray=yes", "xray=1"], {0: 0}, {2: {1, 2}}),
        ({"xray": "!=no", "level": ["!=1", "!=2"], "CO2": ">=7.5"}, {3: 1}, {0: {1}, 2: {1, 2}}),
        ({"température": {"low", "None"}}, {}, {1: {0}}),
        ({"xray": None, "level": np.nan, "CO2": pd.NA, "Température": None}, {}, {}),
        (pd.Series({"xray": "?", "level": 3.0, "Température": "None"}), {1: 1, 2: 3}, {}),
    ],
)
def test_every_form_of_evidence(evidence, observed, excluded):
    findings = resolve(NETWORK, evidence)
    assert (findings.observed, findings.excluded) == (observed, excluded)


@pytest.mark.parametrize(
    ("evidence", "cause"),
    [
        ("xrya=no", "no variable 'xrya' .did you mean 'xray'"),
        ("level=1,xray=yse,CO2=#0", "no state 'yse' .did you mean 'yes'"),
        ("level=1,xrya=no", "no variable 'xrya'"),
        ("a=b=zzz", "'a=b' has no state 'zzz'"),
        ("xray=", "no state ''"),
        ("xray", "VAR=STATE"),
        ("level=1,2", "'2' is not a finding"),
        ("xray=yes,xray=no", "both 'yes' and 'no'"),
        ({"XRAY": "yes", "xray": "no"}, "both 'yes' and 'no'"),
        (["xray!=yes", "xray=yes"], "both 'yes' and not 'yes'"),
        (["xray=yes", "xray!=yes"], "both 'yes' and not 'yes'"),
        ({"xray": [0, 1]}, "likelihood"),
        ({"xray": np.array([1])}, "likelihood"),
        (7, "not evidence"),
        (pd.DataFrame({"xray": ["no"]}), "explain_batch"),
    ],
)
def test_faulty_evidence_is_refused(evidence, cause):
    with pytest.raises(EvidenceError, match=cause):
        resolve(NETWORK, evidence)


def test_a_name_that_fits_two_variables_must_be_exact():
    network = uniform({"ab": ["x"], "AB": ["x"], 3: ["x"]})
    assert resolve(network, "AB=x,3=x").observed == {1: 0, 2: 0}
    with pytest.raises(EvidenceError, match="could be 'ab' or 'AB'"):
        resolve(network, "Ab=x")


def test_merging_changes_neither_side_and_finds_conflicts():
    one, other = resolve(NETWORK, "xray!=no,level!=1"), resolve(NETWORK, "xray=yes,level!=2")
    merged = one.merge(other)
    assert (merged.observed, merged.excluded) == ({0: 0}, {2: {1, 2}})
    assert (one.observed, one.excluded) == ({}, {0: {1}, 2: {1}})
    with pytest.raises(EvidenceError, match="both"):
        one.merge(resolve(NETWORK, "level=1"))


@pytest.mark.parametrize("cell", ["", " ", "NA", "?", "*", "NaN", "None"])
def test_a_marker_is_missing_unless_it_is_a_state(cell):
    assert is_missing(cell, ("a", "b"))
    assert not is_missing(cell, ("a", cell))


@pytest.mark.parametrize(
    "likelihood",
    [
        "xray=2, 0.5",
        ["XRAY=2 0.5"],
        {"xray": (2, 0.5)},
        {"xray": {"no": 0.5, True: 2}},
        {"xray": pd.Series({"no": 0.5, "yes": 2})},
        {"xray": pd.Series([2, 0.5])},
    ],
)
def test_every_form_of_likelihood(likelihood):
    ((variable, factors),) = resolve_likelihood(NETWORK, likelihood).items()
    assert (variable, factors.tolist()) == (0, [2, 0.5])


@pytest.mark.parametrize(
    ("likelihood", "cause"),
    [
        ("xray", "not a likelihood"),
        ("xray=1", "2 numbers, one for each of 'yes', 'no'"),
        ("xray=1,x", "'x' .* not a number"),
        ("xray=1,-1", "not negative"),
        ({"xray": [1, np.nan]}, "finite"),
        ({"xray": {1, 2}}, "list of numbers"),
        ({"xray": {"yes": 1}}, "each state once"),
        (["xray=1,2", "xray=1,2"], "two likelihoods"),
    ],
)
def test_a_faulty_likelihood_is_refused(likelihood, cause):
    with pytest.raises(EvidenceError, match=cause):
        resolve_likelihood(NETWORK, likelihood)
