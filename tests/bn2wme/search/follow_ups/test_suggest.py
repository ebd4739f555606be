import numpy as np
import pytest
from scipy.stats import entropy

import bn2wme
from tests.support.networks import (
    ASIA,
    joint,
    random_evidence,
    random_network,
    random_targets,
    seeds,
)


def information(network, evidence, result, variable):
    """The entropy of the listed explanations, less what is expected of it after the observation."""
    others = tuple(v for v in range(len(network.variables)) if v != variable)
    table = np.array([joint(network, e.assignment | evidence).sum(others) for e in result])
    table /= table.sum()
    after = sum(column.sum() * entropy(column, base=2) for column in table.T if column.any())
    return entropy(table.sum(1), base=2) - after


def test_suggestions_are_ranked_by_expected_information_gain():
    for seed in seeds(120):
        rng = np.random.default_rng(seed)
        network = random_network(rng, 6)
        evidence = random_evidence(rng, network)
        if not joint(network, evidence).any():
            continue
        targets = random_targets(rng, network)[:2] if seed % 3 else None
        result = bn2wme.explain(network, evidence, k=5, targets=targets)
        gains = {
            name: information(network, evidence, result, variable)
            for variable, name in enumerate(network.variables)
        }
        expected = sorted((gain for gain in gains.values() if gain > 1e-9), reverse=True)[:4]
        suggestions = result.suggest(4)
        assert [s.bits for s in suggestions] == pytest.approx(expected, abs=1e-7)
        assert [gains[s.variable] for s in suggestions] == pytest.approx(expected, abs=1e-7)
        assert [sum(s.chances.values()) for s in suggestions] == pytest.approx([1] * len(expected))


def test_one_explanation_needs_no_observation():
    assert bn2wme.explain(ASIA).suggest(3) == []


def test_more_explanations_than_one_call_takes_are_all_weighed():
    network, evidence = bn2wme.load(ASIA), {"dysp": "yes"}
    result = bn2wme.explain(network, evidence, 16, targets="asia,smoke,tub,lung")
    gains = {each.variable: each.bits for each in result.suggest(9)}
    for name in ("either", "bronc", "xray"):
        expected = information(network, evidence, result, network.variables.index(name))
        assert gains[name] == pytest.approx(expected)


@pytest.mark.parametrize("targets", [None, "lung,bronc"])
def test_only_the_named_tests_are_suggested(targets):
    network, evidence = bn2wme.load(ASIA), {"dysp": "yes"}
    result = bn2wme.explain(network, evidence, 6, targets=targets)
    gains = {each.variable: each.bits for each in result.suggest(tests=["x*", "lung", "dysp"])}
    assert gains == pytest.approx(
        {v: information(network, evidence, result, network.variables.index(v)) for v in gains}
    )
    assert gains.keys() == {"xray", "lung"}
    for bad in ("nothing", []):
        with pytest.raises(bn2wme.EvidenceError):
            result.suggest(tests=bad)
