import pickle

import numpy as np
import pytest

from bn2wme import Network, NetworkError, load

STATES = {"rain": ["yes", "no"], "grass": ["wet", "damp", "dry"]}
GRASS = [[0.7, 0.2, 0.1], [0.1, 0.3, 0.6]]
TABLES = {("rain", "grass"): GRASS, "rain": [0.2, 0.8]}


def test_tables_come_in_the_order_of_their_variables():
    tables = [(scope, values.tolist()) for scope, values in Network(STATES, TABLES).tables]
    assert tables == [((0,), [0.2, 0.8]), ((0, 1), GRASS)]


@pytest.mark.parametrize("copy", [load, lambda network: pickle.loads(pickle.dumps(network))])
def test_a_network_cannot_be_changed(copy):
    prior = np.array([0.2, 0.8])
    network = copy(Network(STATES, TABLES | {"rain": prior}))
    prior[0] = 1
    assert network.tables[0].values.tolist() == [0.2, 0.8]
    with pytest.raises(ValueError, match="read-only"):
        network.tables[0].values[0] = 1
    with pytest.raises(AttributeError):
        network.directed = False


def test_a_tuple_may_be_a_name():
    network = Network({("x", 0): [0], ("x", 1): [0]}, {("x", 0): [1], (("x", 0), ("x", 1)): [[1]]})
    assert [table.scope for table in network.tables] == [(0,), (0, 1)]


def test_a_long_chain_is_accepted_and_a_long_cycle_is_not():
    states = dict.fromkeys(range(20_000), ("only",))
    tables = {(number - 1, number): [[1]] for number in range(1, len(states))}
    assert len(Network(states, tables | {0: [1]}).variables) == len(states)
    with pytest.raises(NetworkError, match=r"cycle, '0' -> '1' -> .* more"):
        Network(states, tables | {(len(states) - 1, 0): [[1]]})


@pytest.mark.parametrize(
    ("states", "tables", "cause"),
    [
        ({}, {}, "empty"),
        ({"x": []}, {}, "no states"),
        ({"x": "ab"}, {}, "not a list"),
        ({"x": [1, "1"]}, {}, "two states named '1'"),
        ({1: [0], "1": [0]}, {1: [1], "1": [1]}, "two variables are written '1'"),
        (["x"], {}, "a Network takes"),
        (STATES, {"rain": [0.2, 0.8]}, "no table for 'grass'"),
        (STATES, TABLES | {"rain": ["a", "b"]}, "a Network takes"),
        (STATES, TABLES | {("rain", "grass"): np.transpose(GRASS)}, r"needs \(2, 3\)"),
        (STATES, TABLES | {(): 1}, "no variables"),
        (dict.fromkeys(range(65), (0,)), {tuple(range(65)): 1}, "limit is 64"),
    ],
)
def test_a_faulty_network_is_refused(states, tables, cause):
    with pytest.raises(NetworkError, match=cause):
        Network(states, tables)


def test_other_objects_are_not_networks():
    with pytest.raises(NetworkError, match="not 'dict'"):
        load({})
