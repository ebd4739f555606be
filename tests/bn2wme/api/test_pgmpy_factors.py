import inspect

import numpy as np
import pytest
from pgmpy.factors.discrete import DiscreteFactor, TabularCPD
from pgmpy.inference import VariableElimination

import bn2wme
from bn2wme import WMEInference
from tests.support import networks
from tests.support.networks import ASIA


def random_query(seed, directed):
    rng = np.random.default_rng(seed)
    network = networks.random_network(rng, directed=directed)
    variables = networks.random_targets(rng, network)[: rng.integers(1, 5)]
    evidence = networks.random_evidence(rng, network)
    return rng, network, variables, {v: s for v, s in evidence.items() if v not in variables}


def assert_same(ours, theirs):
    assert type(ours) is DiscreteFactor and ours.variables == theirs.variables
    assert ours.state_names == {name: theirs.state_names[name] for name in ours.variables}
    np.testing.assert_allclose(ours.values, theirs.values, rtol=1e-7, atol=1e-12)


@pytest.mark.parametrize("method", ["query", "max_marginal"])
def test_the_signatures_are_pgmpys(method):
    def parameters(kind):
        found = inspect.signature(getattr(kind, method)).parameters
        return [(each.name, each.default) for each in found.values()]

    assert parameters(WMEInference) == parameters(VariableElimination)


@pytest.mark.parametrize("directed", [True, False])
def test_query_equals_pgmpys(directed):
    for seed in networks.seeds(80):
        rng, network, variables, evidence = random_query(seed, directed)
        model, states = (
            network.to_pgmpy(),
            dict(zip(network.variables, network.states, strict=True)),
        )
        likelihood = networks.random_likelihood(rng, network) if directed else {}
        tables = [
            TabularCPD(v, len(factors), np.c_[factors] / 8, state_names={v: list(states[v])})
            for v, factors in likelihood.items()
        ]
        for joint in (True, False):
            arguments = variables, evidence, tables or None, "greedy", joint, False
            if not networks.joint(network, evidence, likelihood).any():
                with pytest.raises(bn2wme.ImpossibleEvidenceError):
                    WMEInference(model).query(*arguments)
                continue
            ours = WMEInference(model).query(*arguments)
            theirs = VariableElimination(model).query(*arguments)
            assert joint or list(ours) == list(theirs)
            for pair in [(ours, theirs)] if joint else [(ours[v], theirs[v]) for v in variables]:
                assert_same(*pair)


def test_max_marginal_equals_pgmpys_on_bayesian_networks():
    for seed in networks.seeds(150):
        _, network, variables, evidence = random_query(seed, True)
        model = network.to_pgmpy()
        if not networks.joint(network, evidence).any():
            with pytest.raises(bn2wme.ImpossibleEvidenceError):
                WMEInference(model).max_marginal(variables, evidence)
            continue
        for arguments in [(variables, evidence), ()]:
            theirs = VariableElimination(model).max_marginal(*arguments, show_progress=False)
            ours = WMEInference(model).max_marginal(*arguments)
            assert ours == pytest.approx(theirs) and type(ours) is type(theirs), seed


@pytest.mark.parametrize("directed", [True, False])
def test_max_marginal_heeds_all_the_evidence_where_pgmpy_does_not(directed):
    for seed in networks.seeds(40):
        _, network, variables, evidence = random_query(seed, directed)
        if (table := networks.joint(network, evidence)).any():
            found = WMEInference(network).max_marginal(None if directed else variables, evidence)
            assert found == pytest.approx(table.max() / (table.sum() if directed else 1)), seed


@pytest.mark.parametrize(
    ("variables", "evidence"),
    [([], None), (["lung"], {"lung": "yes"}), (["lungs"], None), (["lung", "lung"], None)],
)
def test_what_pgmpy_refuses_is_a_value_error(variables, evidence):
    with pytest.raises(ValueError, match="variable"):
        WMEInference(ASIA).query(variables, evidence)


def test_a_joint_that_is_too_large_is_refused_but_its_marginals_are_not():
    network = networks.chain(60)
    inference = WMEInference(network)
    with pytest.raises(bn2wme.LimitError, match="60 variables"):
        inference.query(network.variables)
    assert len(inference.query(network.variables, joint=False)) == 60
    assert inference.max_marginal() == pytest.approx(0.8 * 0.7**59)
