import inspect
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

import bn2wme
from bn2wme._search import marginals as search
from tests.support import networks
from tests.support.marginals import brute_force_marginals, wide_network
from tests.support.networks import ASIA, DATASETS
from wme_engine.search import CASE_STATUSES, Limits, posteriors


@pytest.fixture(scope="module")
def asia():
    return bn2wme.Explainer(ASIA)


@pytest.mark.parametrize("wide", [False, True])
def test_marginals_are_those_of_brute_force(wide, monkeypatch):
    monkeypatch.setattr("bn2wme._query.options.make_limits", lambda *_: Limits(miniature=wide))
    for seed in networks.seeds(300):
        rng = np.random.default_rng(seed)
        network = networks.random_network(rng)
        explainer, evidence = bn2wme.Explainer(network), networks.random_evidence(rng, network)
        likelihood = networks.random_likelihood(rng, network) if rng.random() < 0.4 else None
        variables = networks.random_targets(rng, network) if rng.random() < 0.5 else None
        expected, total = brute_force_marginals(network, evidence, likelihood)
        if not total:
            with pytest.raises(bn2wme.ImpossibleEvidenceError):
                explainer.marginals(evidence, variables, likelihood=likelihood)
            continue
        found = explainer.marginals(evidence, variables, likelihood=likelihood)
        wanted = variables or set(network.variables) - set(evidence)
        assert list(found) == [name for name in network.variables if name in wanted], seed
        for name in found:
            assert found[name] == pytest.approx(expected[name], abs=1e-9), seed
        assert found.log10_evidence == pytest.approx(math.log10(total), abs=1e-7), seed
        assert (found.status, found.unfinished, found.evidence) == ("complete", (), evidence)


def test_a_variable_with_a_state_ruled_out_is_still_inferred(asia):
    expected, _ = brute_force_marginals(asia.network, {"xray": "yes"})
    found = asia.marginals("xray!=no")
    assert found["xray"] == {"yes": 1, "no": 0} and found["lung"] == pytest.approx(expected["lung"])


def test_evidence_too_improbable_for_a_float_still_has_marginals():
    evidence = {f"x{i}": "ab"[i % 2] for i in range(1, 1000)}
    found = bn2wme.Explainer(networks.chain(1000)).marginals(evidence)
    assert found.log10_evidence < -400
    assert found["x0"]["a"] == pytest.approx(0.8 * 0.3 / (0.8 * 0.3 + 0.2 * 0.6))


def test_a_noisy_or_with_many_causes_is_never_written_out():
    causes = [f"c{i}" for i in range(60)]
    states = dict.fromkeys([*causes, "effect"], ("absent", "present"))
    tables = dict.fromkeys(causes, (0.99, 0.01))
    tables[(*causes, "effect")] = bn2wme.NoisyOr([0.8] * 60, leak=0.02)
    found = bn2wme.Explainer(bn2wme.Network(states, tables)).marginals({"effect": "present"})
    spared = 1 - 0.01 * 0.8  # the chance that one cause does not bring the effect about
    expected = 0.01 * (1 - 0.98 * 0.2 * spared**59) / (1 - 0.98 * spared**60)
    assert found["c7"]["present"] == pytest.approx(expected) and "c59" in str(found)


def test_variables_are_chosen_as_targets_are(asia):
    assert list(asia.marginals(None, "lung")) == ["lung"]
    assert list(asia.marginals(None, ["LUNG", "*b*"])) == ["tub", "lung", "bronc"]
    assert list(asia.marginals({"lung": "yes"}, target_causes=True)) == ["smoke"]
    machine = bn2wme.Explainer(DATASETS / "machine.xdsl")
    faults = machine.explain(target_faults=True)[0].assignment
    assert list(machine.marginals(target_faults=True)) == list(faults)


def test_an_observed_variable_that_is_asked_for_gets_a_note(asia):
    with pytest.warns(bn2wme.InputWarning, match="also observes") as caught:
        found = asia.marginals({"xray": "no"}, "xray")
    assert found == {"xray": {"yes": 0, "no": 1}}
    assert found.notes == (str(caught[0].message),) and caught[0].filename == __file__


def test_it_is_a_read_only_mapping_that_says_why_a_key_is_absent(asia):
    found = asia.marginals({"xray": "yes"})
    with pytest.raises(TypeError):
        found["lung"] = {}
    found["lung"].clear()
    assert len(found["lung"]) == 2 and "xray" not in found and found.get(7) is None
    with pytest.raises(KeyError, match="is observed"):
        found["xray"]
    with pytest.raises(KeyError, match="did you mean"):
        found["lungs"]
    with pytest.raises(KeyError, match="was left out"):
        asia.marginals(None, "tub")["lung"]
    assert repr(found) == "<Marginals: 7 variables, complete>"


def test_it_survives_pickling(asia):
    found = asia.marginals({"xray": "yes"}, likelihood={"dysp": [3, 1]})
    copy = pickle.loads(pickle.dumps(found))
    assert copy == found and copy.to_dict() == found.to_dict() and str(copy) == str(found)


def test_the_networks_own_objects_come_back():
    network = bn2wme.Network({(1, 2): [None, 7], 3: [False, True]}, {(1, 2): [0, 1], 3: [1, 0]})
    found = bn2wme.Explainer(network).marginals()
    assert found == {(1, 2): {None: 0, 7: 1}, 3: {False: 1, True: 0}}
    rows = [[(1, 2), None, 0], [(1, 2), 7, 1], [3, False, 1], [3, True, 0]]
    assert found.to_frame().to_numpy().tolist() == rows
    assert found.to_dict()["marginals"]["3"] == {"False": 1, "True": 0}


def test_nothing_is_left_when_all_is_observed():
    found = bn2wme.Explainer(networks.named("a")).marginals({"a": "yes"})
    assert not found and found.to_frame().empty and "nothing is left" in str(found)


def test_impossible_evidence_names_its_conflict(asia):
    with pytest.raises(bn2wme.ImpossibleEvidenceError) as caught:
        asia.marginals({"tub": "yes", "smoke": "no", "either": "no"}, "bronc")
    assert set(map(str, caught.value.conflict)) == {"tub=yes", "either=no"}


@pytest.mark.parametrize(
    "arguments",
    [
        {"evidence": {"xray": "maybe"}},
        {"variables": "lungs"},
        {"variables": []},
        {"variables": "z*"},
        {"likelihood": {"xray": [1]}},
        {"time_limit": 0},
        {"memory_limit": "1G"},
        {"target_faults": True},
    ],
)
def test_bad_arguments_are_refused(asia, arguments):
    with pytest.raises(bn2wme.EvidenceError):
        asia.marginals(**arguments)


@pytest.mark.parametrize("name", ["k", "targets", "threshold", "timelimit"])
def test_options_that_are_not_listed_are_refused(asia, name):
    assert name not in inspect.signature(asia.marginals).parameters
    with pytest.raises(TypeError, match=name):
        asia.marginals(**{name: 1})


def test_a_limit_is_a_status_and_easy_variables_do_not_reach_it():
    explainer = bn2wme.Explainer(wide_network())
    found = explainer.marginals(time_limit=0.05)
    assert found.status in ("time_limit", "memory_limit") and "x1599" in found.unfinished
    assert {*found, *found.unfinished} == set(explainer.network.variables)
    assert explainer.marginals(None, "x0,x1,x41", time_limit=60).status == "complete"


def test_every_view_marks_a_variable_that_was_not_finished(asia, monkeypatch):
    def stopped(*arguments):
        found = posteriors(*arguments)
        found.probabilities[:, 2:] = np.nan
        return replace(found, status=np.array([CASE_STATUSES.index("time_limit")]))

    monkeypatch.setattr(search, "posteriors", stopped)
    found = asia.marginals(None, ["tub", "lung"])
    assert (found.status, list(found), found.unfinished) == ("time_limit", ["tub"], ("lung",))
    with pytest.raises(KeyError, match="not finished within the time limit"):
        found["lung"]
    assert found.to_frame()["posterior"].isna().tolist() == [False, False, True, True]
    assert (list(found.to_dict()["marginals"]), found.to_dict()["unfinished"]) == (
        ["tub"],
        ["lung"],
    )
    for text in (str(found), found.to_html(), found._repr_html_()):
        assert text.count("not finished") == 1 and "Finished 1 of 2 variables" in text
