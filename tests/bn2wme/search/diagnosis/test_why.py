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
