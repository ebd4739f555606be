"""`NoisyOr` and `NoisyMax`: how they are matched to variables, stored and read back."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest

import bn2wme
from bn2wme import Network, NoisyMax, NoisyOr
from bn2wme._network import access, read_network
from tests.support.cli import ROOT
from tests.support.noisy import full_table, star

LEVELS = ["none", "mild", "high"]


def network_of(node, flu=("yes", "no"), cold=("yes", "no"), fever=("yes", "no")):
    priors = {"flu": np.ones(len(flu)) / len(flu), "cold": np.ones(len(cold)) / len(cold)}
    states = {"flu": flu, "cold": cold, "fever": fever}
    return Network(states, {**priors, ("flu", "cold", "fever"): node})


def chance(network, *states):
    cell = tuple(own.index(state) for own, state in zip(network.states, states, strict=True))
    return network.tables[2].values[cell]


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    "pair",
    [
        (True, False),
        (1, 0),
        (1.0, 0.0),
        ("1", "0"),
        ("Yes", "No"),
        ("on", "off"),
        ("present", "absent"),
    ],
)
def test_plain_pairs_of_states_are_recognised_in_either_order(pair, step):
    on, off = pair
    network = network_of(NoisyOr([0.8, 0.3], 0.01), pair[::step], pair[::-step], pair[::step])
    assert chance(network, off, off, on) == pytest.approx(0.01)
    assert chance(network, on, off, off) == pytest.approx(0.99 * 0.2)
    assert chance(network, on, on, off) == pytest.approx(0.99 * 0.2 * 0.7)


@pytest.mark.parametrize("states", [("a", "b"), (1, 2), ("yes", "off"), ("yes", "no", "maybe")])
def test_other_states_are_not_guessed_at(states):
    with pytest.raises(bn2wme.NetworkError, match=r"of 'fever'.*present=\{'cold': STATE\}"):
        network_of(NoisyOr([0.8, 0.3]), cold=states)


def test_the_caller_says_which_states_are_present():
    inverted = network_of(NoisyOr([0.8, 0.3], present="no"))
    assert chance(inverted, "no", "yes", "no") == pytest.approx(0.8)
    node = NoisyOr([0.8, 0.3], present={"cold": ["mild", "high"], "fever": "hot"})
    network = network_of(node, cold=LEVELS, fever=["cool", "hot"])
    assert [chance(network, "no", level, "hot") for level in LEVELS] == pytest.approx([0, 0.3, 0.3])


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_labelled_strengths_go_by_name(kind):
    network = network_of(NoisyOr(kind({"cold": 0.3, "flu": 0.8})))
    assert chance(network, "yes", "no", "yes") == pytest.approx(0.8)


def test_a_noisy_max_takes_lists_mappings_and_frames():
    flu, cold, leak = [[0.6, 0.1, 0.3], [0, 1, 0]], [[0, 0.8, 0.2], [0, 1, 0]], [0, 0.99, 0.01]
    fever = ["high", "none", "mild"]
    frame = pd.DataFrame(flu, ["yes", "no"], fever).iloc[::-1, ::-1]
    labelled = {"cold": {"yes": {"mild": 0.2}}, "flu": frame}
    for strengths, its_leak in ([flu, cold], leak), (labelled, {"mild": 0.01}):
        network = network_of(NoisyMax(strengths, its_leak, weakest_first=LEVELS), fever=fever)
        assert network.tables[2].values == pytest.approx(full_table([flu, cold], leak, [1, 2, 0]))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: NoisyOr([0.8, 1.2]), "'1.2' in the strengths.*from 0 to 1"),
        (lambda: NoisyOr([0.8, np.nan]), "from 0 to 1"),
        (lambda: NoisyOr([0.8, "0.3"]), "from 0 to 1"),
        (lambda: NoisyOr(np.ones((2, 1))), "from 0 to 1"),
        (lambda: NoisyOr([0.8, 0.3], None), "leak"),
        (lambda: NoisyOr(0.8), "list or a mapping"),
        (lambda: NoisyOr({0.8, 0.3}), "list or a mapping"),
        (lambda: NoisyOr([0.8]), "2 parents, but strengths for 1"),
        (lambda: NoisyOr({"flu": 0.8}), "no strength for 'cold'"),
        (lambda: NoisyOr({"flu": 0.8, "colt": 0.3}), "did you mean 'cold'"),
        (lambda: NoisyOr(pd.Series([0.8, 0.3])), "'0', which is not a parent"),
        (lambda: NoisyOr(pd.Series([0.8, 0.3, 0.1], ["flu", "cold", "flu"])), "occurs twice"),
        (lambda: NoisyOr([0.8, 0.3], present="on"), "no state 'on'"),
        (lambda: NoisyOr([0.8, 0.3], present=["yes", "yes"]), "one state, or"),
        (lambda: NoisyOr([0.8, 0.3], present={"flue": "no"}), "unknown variable 'flue'"),
        (lambda: NoisyOr([0.8, 0.3], present={"flu": []}), "no state for 'flu'"),
        (lambda: NoisyOr([0.8, 0.3], present={"fever": ["yes", "no"]}), "only one"),
        (lambda: NoisyMax([{}, {}], weakest_first=["no"]), "each of 'yes', 'no' once"),
        (lambda: NoisyMax([{}, {}], weakest_first={"no", "yes"}), "must be a list"),
        (lambda: NoisyMax([0.8, 0.3], weakest_first=["no", "yes"]), "each parent's entry"),
        (lambda: NoisyMax([[[0, 1]], {}], weakest_first=["no", "yes"]), "1 row but needs 2"),
        (lambda: NoisyMax([{}, {}], [1], weakest_first=["no", "yes"]), "1 number but needs 2"),
        (lambda: NoisyMax([{}, {}], [1, 1], weakest_first=["no", "yes"]), "leak.*adds to 2"),
        (lambda: NoisyMax([{}, {"ja": {}}], weakest_first=["no", "yes"]), "no state 'ja'"),
    ],
)
def test_a_faulty_node_is_refused(make, cause):
    with pytest.raises(bn2wme.NetworkError, match=cause):
        network_of(make())


def test_a_node_in_the_wrong_place_is_refused():
    with pytest.raises(bn2wme.NetworkError, match="3 states; use a NoisyMax"):
        network_of(NoisyOr([0.8, 0.3]), fever=LEVELS)
    with pytest.raises(bn2wme.NetworkError, match="directed"):
        Network({"a": [0, 1]}, {"a": NoisyOr([])}, directed=False)


def test_the_limit_on_cells_counts_parameters(monkeypatch):
    monkeypatch.setattr("bn2wme._network.draft.MAX_CELLS", 100 * 2 + 201 * 2)
    star([0.1] * 100, [0.5] * 100, 0)
    with pytest.raises(bn2wme.NetworkError, match="'effect' would have 406 cells"):
        star([0.1] * 101, [0.5] * 101, 0)


def test_rows_that_are_each_near_one_get_a_note_together():
    names = [f"c{at}" for at in range(100)]
    node = NoisyMax([[[1, 0], [0.5, 0.49999]]] * 100, weakest_first=[0, 1])
    tables = {name: [0.5, 0.5] for name in names} | {(*names, "x"): node}
    (note,) = Network(dict.fromkeys([*names, "x"], (0, 1)), tables).notes
    assert f"'x' give a row that adds to {0.99999**100:.6g}," in note


def test_parameters_are_read_back_and_make_the_same_network():
    network = network_of(NoisyOr([0.8, 0.3], 0.01))
    node = network.noisy_parameters("fever")
    assert (node.strengths["cold"]["yes"]["yes"], node.leak["yes"]) == (0.3, 0.01)
    assert node.weakest_first == ("no", "yes") and network.noisy_parameters("flu") is None
    assert network_of(node).noisy_parameters("fever") == node
    with pytest.raises(bn2wme.NetworkError, match="did you mean 'fever'"):
        network.noisy_parameters("fewer")


def test_a_noisy_table_is_a_named_tuple_of_full_values():
    table = network_of(NoisyOr([0.8, 0.3])).tables[2]
    scope, values = table
    assert isinstance(table, bn2wme.Table) and len(table) == 2 and not values.flags.writeable
    assert table[0] == scope == (0, 1, 2) and values[0, 1].tolist() == pytest.approx([0.8, 0.2])
    ways = [table[1], table[-1], table[:][1], table._asdict()["values"], (table + ())[1]]  # noqa: RUF005
    assert all(each is values for each in [*ways, table.values, table._replace(scope=()).values])
    assert table._replace(values=None) == (scope, None)
    for again in pickle.loads(pickle.dumps(table)), copy.deepcopy(table):
        assert again.values.tolist() == values.tolist()


def test_a_wide_node_fails_only_where_its_full_table_is_needed():
    network = pickle.loads(pickle.dumps(star([0.1] * 200, [0.5] * 200, 0)))
    table = pickle.loads(pickle.dumps(network.tables))[-1]
    assert len(table.scope) == len(table[0]) == 201 and "effect" in repr(table)
    for needs_it in lambda: table.values, lambda: list(table), network.to_pgmpy:
        with pytest.raises(bn2wme.LimitError, match="'effect', with 200 parents"):
            needs_it()


def test_nodes_are_pickled():
    nodes = [NoisyOr([0.8], present={"a": 1}), NoisyMax({"a": {}}, weakest_first=[0, 1])]
    assert pickle.loads(pickle.dumps(nodes)) == nodes


def test_pgmpy_gets_the_full_table():
    model = network_of(NoisyOr([0.8, 0.3])).to_pgmpy()
    assert model.get_cpds("fever").get_values()[0] == pytest.approx([0.86, 0.8, 0.3, 0])


def test_diagnostic_marks_are_kept():
    def node(name, marks, first="", second=""):
        states = f'<state id="x" {first}/><state id="y" {second}/>'
        return f'<cpt id="{name}" {marks}>{states}<probabilities>1 0</probabilities></cpt>'

    nodes = [
        node("a", 'diagtype="target"', 'fault="false"', 'fault="true"'),
        node("b", 'diagtype="observation" ranked="true"'),
        node("c", 'diagtype="observation"', "", 'default="true"'),
    ]
    costs = (
        '<node id="b"><cost>12.5</cost></node><node id="gone"><cost>1</cost></node>'
        '<node id="c"><parents>b</parents><cost>1 2</cost></node>'
    )
    text = (
        f"<smile><nodes>{''.join(nodes)}</nodes><observationcost>{costs}</observationcost></smile>"
    )
    old = pickle.loads((ROOT / "tests/data/0.1.0/network.pickle").read_bytes())
    network = pickle.loads(pickle.dumps(read_network(text.encode())))
    for marks, expected in [
        (access.fault_states, {0: (1,)}),
        (access.observations, {1: True, 2: False}),
        (access.default_states, {2: 1}),
        (access.observation_costs, {1: 12.5}),
    ]:
        assert (marks(network), marks(old)) == (expected, {})
