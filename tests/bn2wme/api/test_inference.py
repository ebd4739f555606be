import inspect

import numpy as np
import pandas as pd
import pytest
from pgmpy.factors.discrete import DiscreteFactor, TabularCPD
from pgmpy.inference import VariableElimination
from pgmpy.models import DiscreteBayesianNetwork

import bn2wme
from bn2wme import WMEInference
from tests.support import networks
from tests.support.batches import ASIA


@pytest.fixture(scope="module")
def asia():
    return bn2wme.load(ASIA).to_pgmpy()


def theirs(model, *arguments):
    return VariableElimination(model).map_query(*arguments, show_progress=False)


def virtual(name, states, values):
    return TabularCPD(name, len(states), np.c_[values], state_names={name: list(states)})


def test_the_signature_is_pgmpys():
    def parameters(kind):
        return [(p.name, p.default) for p in inspect.signature(kind.map_query).parameters.values()]

    assert parameters(WMEInference) == parameters(VariableElimination)


@pytest.mark.parametrize("seed", networks.seeds(60))
def test_map_query_equals_pgmpys_up_to_ties(seed):
    rng = np.random.default_rng(seed)
    network = networks.random_network(rng, directed=True)
    model, variables = network.to_pgmpy(), networks.random_targets(rng, network)
    evidence = networks.random_evidence(rng, network)
    evidence = {name: state for name, state in evidence.items() if name not in variables}
    likelihood = {v: np.divide(f, 8) for v, f in networks.random_likelihood(rng, network).items()}
    states = dict(zip(network.variables, network.states, strict=True))
    tables = [virtual(name, states[name], factors) for name, factors in likelihood.items()]
    truth = networks.brute_force(network, evidence, likelihood, variables)
    if not truth:
        with pytest.raises(bn2wme.ImpossibleEvidenceError):
            WMEInference(model).map_query(variables, evidence, tables)
        return
    ours = WMEInference(model).map_query(variables, evidence, tables)
    expected = theirs(model, variables, evidence, tables or None)
    assert truth[frozenset(ours.items())] == pytest.approx(truth[frozenset(expected.items())])


@pytest.mark.parametrize("seed", networks.seeds(3))
def test_a_fitted_model_keeps_its_integer_and_boolean_states(seed):
    rng = np.random.default_rng(seed)
    size = rng.choice([30, 1, 2], 500, p=[0.5, 0.3, 0.2])
    alarm = rng.random(500) < np.where(size == 1, 0.85, 0.25)
    data = pd.DataFrame({"size": size, "alarm": alarm, "calls": rng.binomial(1, 0.1 + alarm * 0.7)})
    model = DiscreteBayesianNetwork([("size", "alarm"), ("alarm", "calls")])
    model.fit(data)
    for query in [
        (None, None),
        (["size", "alarm"], {"calls": 1}),
        (["calls"], {"size": np.int64(1)}),
        (["size"], {"alarm": True}),
        (["size", "calls"], {"alarm": 0}),
        (["size"], None, [virtual("alarm", [False, True], [0.01, 0.9])]),
    ]:
        ours, expected = WMEInference(model).map_query(*query), theirs(model, *query)
        assert ours == expected
        assert all(type(ours[name]) is type(expected[name]) for name in ours)


def test_a_markov_network_equals_pgmpys():
    model = networks.grid(2).to_pgmpy()
    query = ["g0_0", "g1_1"], {"g0_1": 2}
    assert WMEInference(model).map_query(*query) == theirs(model, *query)


@pytest.mark.parametrize("variables", [None, []])
def test_without_variables_all_unobserved_ones_are_explained(asia, variables):
    evidence = {"xray": "yes", "dysp": "yes"}
    others = [name for name in asia.nodes() if name not in evidence]
    assert WMEInference(asia).map_query(variables, evidence) == theirs(asia, others, evidence)


def test_top_k_ranks_the_cells_of_pgmpys_posterior(asia):
    query = ["lung", "bronc"], {"dysp": "yes"}
    table = VariableElimination(asia).query(*query, show_progress=False)
    result = WMEInference(asia).top_k(3, *query)
    assert [each.posterior for each in result] == pytest.approx(sorted(table.values.flat)[:0:-1])
    for each in result:
        assert each.posterior == pytest.approx(table.get_value(**each.assignment))


@pytest.mark.parametrize(
    "tables",
    [
        [virtual("smoke", ["yes", "no"], [0.8, 0.2])],
        [virtual("smoke", ["no", "yes"], [0.2, 0.8])],
        [TabularCPD("smoke", 2, [[0.8], [0.2]])],
        [DiscreteFactor(["smoke"], [2], [2, 1])] * 2,
    ],
)
def test_virtual_evidence_is_a_likelihood_for_one_query_only(asia, tables):
    inference = WMEInference(asia)
    best = inference.top_k(1, ["smoke"], None, tables)[0]
    assert (best.assignment, best.posterior) == ({"smoke": "yes"}, pytest.approx(0.8))
    assert inference.top_k(1, ["smoke"])[0].posterior == pytest.approx(0.5)
    assert inference.model is asia and len(asia.nodes()) == 8


@pytest.mark.parametrize(
    "query",
    [
        (["lung"], {"lung": "yes"}),
        (["lung"], None, ["xray"]),
        (["lung"], None, [TabularCPD("absent", 2, [[0.5], [0.5]])]),
        (["lung"], None, [TabularCPD("xray", 3, [[0.5], [0.3], [0.2]])]),
        (["lung"], None, [DiscreteFactor(["tub", "xray"], [2, 2], [1] * 4)]),
    ],
)
def test_a_wrong_query_raises_what_pgmpy_raises(asia, query):
    for kind in (WMEInference, VariableElimination):
        with pytest.raises(ValueError):
            kind(asia).map_query(*query)


STATES = [
    ["yes", "no"],
    ["no", "yes"],
    ["True", "False"],
    ["on", "off"],
    [True, False],
    [False, True],
    [0, 1],
    [1, 0],
    ["1", "0"],
    [1, 2, 3],
    ["1", "2", "3"],
    [2, 0, 1],
    [1.0, 0.5, 0.0],
    [-1, 1],
    [None, "a"],
    [(0, 1), (1, 0)],
    ["#1", "!=a", "a"],
    ["A", "a", "NA"],
    list(np.array([1, 0])),
    list(np.array([True, False])),
]
INTEGERS = [0, 1, 2, -1, -2, np.int64(0), np.int8(1), np.uint8(2)]


def revealing(states):
    """A model in which the best state of `copy` is the position of the state of `seen`."""
    size = len(states)
    table = (np.eye(size) * 20 + 1) / (20 + size)
    tables = {"seen": np.full(size, 1 / size), ("seen", "copy"): table}
    return bn2wme.Network({"seen": states, "copy": range(size)}, tables).to_pgmpy()


@pytest.mark.parametrize("states", STATES, ids=str)
def test_every_value_that_pgmpy_takes_means_the_same_state(states):
    model = revealing(states)
    equal_to_a_state = [
        v for v in (True, False, np.True_, 0.0, 1.0, np.float32(1)) if v in {*states}
    ]
    positions = [v for v in INTEGERS if -len(states) <= v < len(states)]
    for value in [*states, *equal_to_a_state, *positions]:
        expected = theirs(model, ["copy"], {"seen": value})
        assert WMEInference(model).map_query(["copy"], {"seen": value}) == expected, value
        row = pd.Series([value], ["seen"], dtype=object)
        assert WMEInference(model).map_query(["copy"], row) == expected, value


def test_a_position_that_explain_would_read_otherwise_gets_a_note():
    inference = WMEInference(revealing(["yes", "no"]))
    with pytest.warns(bn2wme.InputWarning, match="'seen=0' is read as a position"):
        assert len(inference.top_k(1, ["copy"], {"seen": 0}).notes) == 1
    assert inference.map_query(["copy"], {"seen": True}) == {"copy": 0}
    for value in (0.0, 2):
        with pytest.raises(bn2wme.EvidenceError):
            inference.map_query(["copy"], {"seen": value})


@pytest.mark.parametrize("states", [[True, False], ["yes", "no"], ["1", "0"]], ids=str)
def test_unnamed_virtual_evidence_goes_by_position(states):
    tables = [TabularCPD("seen", 2, [[0.9], [0.1]])]
    assert WMEInference(revealing(states)).map_query(["copy"], None, tables) == {"copy": 0}


def test_each_query_sees_the_model_as_it_then_is():
    model = revealing(["yes", "no"])
    engines = WMEInference(model), VariableElimination(model)

    def answers(*query):
        return [engine.map_query(*query, show_progress=False) for engine in engines]

    model.add_cpds(virtual("seen", ["yes", "no"], [0.1, 0.9]))
    assert answers(["copy"]) == [{"copy": 1}] * 2
    model.get_cpds("seen").values[:] = [0.9, 0.1]
    assert answers(["copy"]) == [{"copy": 0}] * 2
    model.add_edge("copy", "new")
    model.add_cpds(TabularCPD("new", 2, [[0.2, 0.7], [0.8, 0.3]], ["copy"], [2]))
    assert answers(["new"]) == [{"new": 1}] * 2
    for engine in engines:
        engine.model = revealing(["a", "b", "c"])
    assert answers(["seen"], {"copy": 2}) == [{"seen": "c"}] * 2
