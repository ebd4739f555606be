import numpy as np

from bn2wme import Network
from bn2wme._query.evidence import resolve
from bn2wme._search.encoding import Encoding
from wme_engine._formula import parts_of

NETWORK = Network(
    {"a": ["y", "n"], "b": ["only"], "c": ["l", "m", "h"], "d": ["y", "n"]},
    {"a": [0.5, 0.5], "b": [1], "c": [0.2, 0.3, 0.5], "d": [0.1, 0.9]},
)


def test_two_states_share_a_boolean_and_others_have_one_each():
    domains = Encoding(NETWORK).domains
    assert [domains[v].tolist() for v in range(4)] == [[1, -1], [2], [3, 4, 5], [6, -6]]


def test_findings_become_assumptions():
    evidence = resolve(NETWORK, "d=n,c!=h,a!=n")
    assert Encoding(NETWORK).assumptions(evidence).tolist() == [-6, -5, 1]


def test_likelihoods_weigh_state_literals_in_a_new_formula():
    encoding = Encoding(NETWORK)
    formula = encoding.weighted({0: np.array([10, 0]), 2: np.array([1, 100, 0.1])})
    expected = [[1, -np.inf], [0, 0], [0, 0], [2, 0], [-1, 0], [0, 0]]
    assert parts_of(formula).log10_weights.tolist() == expected
    assert not parts_of(encoding.formula).log10_weights.any()


def test_a_projection_takes_whole_variables():
    assert Encoding(NETWORK).shown([0, 2]).tolist() == [True, False, True, True, True, False]
