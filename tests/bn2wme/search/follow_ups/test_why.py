import math

import numpy as np
import pytest

import bn2wme
from tests.support.networks import (
    ASIA,
    joint,
    random_evidence,
    random_likelihood,
    random_network,
    random_targets,
    seeds,
)


def cases():
    for seed in seeds(200):
        rng = np.random.default_rng(seed)
        network = random_network(rng, 6)
        evidence, likelihood = random_evidence(rng, network), random_likelihood(rng, network)
        targets = random_targets(rng, network) if seed % 2 else None
        if joint(network, evidence, likelihood).any():
            result = bn2wme.explain(network, evidence, 4, likelihood=likelihood, targets=targets)
            if len(result) > 1:
                yield network, evidence, likelihood, result


def test_a_runner_up_is_explained_by_the_published_entries():
    factors = bn2wme.explain(ASIA, "smoke=no,dysp=no,xray=no,bronc=no", k=2).why().factors[2]
    assert [list(factor.other.items()) for factor in factors] == [
        [("asia", "yes")],
        [("asia", "yes"), ("tub", "no")],
    ]
    assert [10**f.log10_ratio for f in factors] == pytest.approx([0.99 / 0.01, 0.99 / 0.95])


def test_the_ratios_are_table_entries_that_multiply_to_the_whole():
    for network, evidence, _, result in cases():
        tables = {tuple(network.variables[v] for v in t.scope): t for t in network.tables}
        for rank, factors in result.why().factors.items():
            gap = result[0].log10_joint - result[rank - 1].log10_joint
            assert sum(f.log10_ratio for f in factors) == pytest.approx(gap, abs=1e-8)
            for factor in (f for f in factors if f.kind == "table"):
                assert factor.other.items() <= (result[rank - 1].assignment | evidence).items()
                cell = tuple(int(state[1:]) for state in factor.other.values())
                assert 10**factor.log10_other == pytest.approx(
                    tables[tuple(factor.other)].values[cell]
                )


def log10_odds(network, evidence, likelihood, pair):
    best, second = (joint(network, states | evidence, likelihood).sum() for states in pair)
    return math.log10(best / second)


def test_a_findings_support_is_the_change_in_odds_without_it():
    for network, evidence, likelihood, result in cases():
        pair = [{v: s for v, s in e.assignment.items() if v not in evidence} for e in result[:2]]
        support = result.why().log10_support
        assert len(support) == len(evidence) + len(likelihood)
        for finding, log10_support in support.items():
            rest = [dict(evidence), dict(likelihood)]
            del rest[finding.relation == "likelihood"][finding.variable]
            expected = log10_odds(network, evidence, likelihood, pair) - log10_odds(
                network, *rest, pair
            )
            assert log10_support == pytest.approx(expected, abs=1e-7)


def test_with_targets_the_ratio_splits_into_prior_and_evidence():
    result = bn2wme.explain(ASIA, {"xray": "yes"}, k=2, targets=["lung"])
    ratios = {factor.kind: 10**factor.log10_ratio for factor in result.why().factors[2]}
    tub = 0.01 * 0.05 + 0.99 * 0.01
    expected = {"prior": 0.945 / 0.055, "evidence": (tub * 0.98 + (1 - tub) * 0.05) / 0.98}
    assert ratios == pytest.approx(expected)


def rounded(third, weak=0.5):
    """`hidden` and `idle` say nothing of `cause`, but one row of each falls short of 1."""
    rows = [[third] * 3, [1 / 3] * 3]
    states = {"cause": "ab", "hidden": "pqr", "sign": "10", "idle": "pqr", "hint": "10"}
    tables = {
        "cause": [0.9, 0.1],
        ("cause", "hidden"): rows,
        ("hidden", "sign"): [[0.9, 0.1], [0.5, 0.5], [0.2, 0.8]],
        ("cause", "idle"): rows,
        ("cause", "hint"): [[weak, 1 - weak], [0.5, 0.5]],
    }
    return bn2wme.Network({name: list(its) for name, its in states.items()}, tables)


@pytest.mark.parametrize("third", [0.3333333, 0.33333, 0.333, 0.334])
def test_the_rounding_of_rows_is_no_reason_and_no_suggestion(third):
    result = bn2wme.explain(rounded(third), {"sign": "1"}, 2, targets="cause")
    assert [factor.kind for factor in result.why().factors[2]] == ["table"]
    assert list(result.why().log10_support.values()) == [0]
    assert [each.variable for each in result.suggest()] == ["cause"]


def test_rounding_elsewhere_does_not_hide_a_weak_finding():
    result = bn2wme.explain(rounded(0.333, 0.500001), "sign=1,hint=1", 2, targets="cause")
    support = {finding.variable: 10**x for finding, x in result.why().log10_support.items()}
    assert support == pytest.approx({"hint": 1.000002, "sign": 1}, abs=1e-8)
