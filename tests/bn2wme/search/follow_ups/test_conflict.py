import numpy as np
import pytest

import bn2wme
from tests.support.networks import ASIA, joint, random_evidence, random_network, seeds


def conflict_of(*arguments, **options):
    with pytest.raises(bn2wme.ImpossibleEvidenceError) as caught:
        bn2wme.explain(*arguments, **options)
    return caught.value.conflict


def test_removing_any_one_finding_from_a_conflict_makes_it_possible():
    checked = 0
    for seed in seeds(300):
        rng = np.random.default_rng(seed)
        network = random_network(rng)
        evidence = random_evidence(rng, network, 0.7)
        if joint(network, evidence).any():
            continue
        conflict = {f.variable: f.state for f in conflict_of(network, evidence)}
        assert conflict.items() <= evidence.items()
        assert not joint(network, conflict).any()
        for dropped in conflict:
            assert joint(network, {v: s for v, s in conflict.items() if v != dropped}).any()
        checked += 1
    assert checked >= len(seeds(300)) // 10


def test_states_ruled_out_and_likelihoods_of_zero_take_part():
    conflict = conflict_of(ASIA, "smoke=yes,either!=yes", likelihood={"lung": [0.3, 0]})
    assert list(map(str, conflict)) == ["either!=yes", "lung!=no"]


def test_a_network_without_any_instantiation_blames_no_finding():
    network = bn2wme.Network({"a": [0, 1]}, [("a", [1, 0]), ("a", [0, 1])], directed=False)
    assert conflict_of(network, {"a": 0}) == ()
