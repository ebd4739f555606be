"""Every kind of query, alone and combined, against brute force."""

import math

import numpy as np
import pytest

import bn2wme
from bn2wme._query.evidence import resolve
from bn2wme._search.encoding import Encoding
from tests.support.networks import (
    brute_force,
    random_evidence,
    random_likelihood,
    random_network,
    random_targets,
    seeds,
)
from wme_engine.search import STRATEGIES, Limits, Query, Search

CLOSE = 1e-7


def random_case(seed):
    rng = np.random.default_rng(seed)
    network = random_network(rng, 6)
    given = {
        "evidence": random_evidence(rng, network),
        "likelihood": random_likelihood(rng, network) if rng.random() < 0.3 else None,
        "targets": random_targets(rng, network) if rng.random() < 0.4 else None,
    }
    return rng, network, given


def random_limits(rng, log10_joints):
    """Options, and how many explanations they leave. Thresholds fall exactly on explanations."""
    joints = 10 ** np.array(log10_joints)
    posteriors, options, counts = joints / joints.sum(), {}, [len(joints)]
    pick = iter(rng.integers(min(len(joints), 40), size=3))
    if rng.random() < 0.3:
        options["threshold"] = min(posteriors[next(pick)], 1)
        counts.append((posteriors >= options["threshold"] * (1 - 1e-10)).sum())
    if rng.random() < 0.3:
        options["log10_joint_threshold"] = log10_joints[next(pick)]
        counts.append((np.array(log10_joints) >= options["log10_joint_threshold"] - 1e-10).sum())
    if rng.random() < 0.3:
        last = next(pick)
        options["mass"] = posteriors[: last + 1].sum() - posteriors[last] / 2
        counts.append(last + 1)
    if rng.random() < 0.5 or not options:
        options["k"] = int(rng.integers(1, 30))
        counts.append(options["k"])
    return options, min(counts)


def assert_best(explanations, expected, count):
    joints = [explanation.log10_joint for explanation in explanations]
    keys = [frozenset(explanation.assignment.items()) for explanation in explanations]
    assert joints == pytest.approx(list(expected.values())[:count], abs=CLOSE)
    assert joints == pytest.approx([expected[key] for key in keys], abs=CLOSE)
    assert joints == sorted(joints, reverse=True)
    assert len(set(keys)) == count
    assert [explanation.rank for explanation in explanations] == list(range(1, count + 1))


@pytest.mark.parametrize(("strategy", "wide"), [*((s, False) for s in STRATEGIES), ("auto", True)])
def test_every_query_gives_what_brute_force_gives(strategy, wide, monkeypatch):
    monkeypatch.setattr("bn2wme._query.options.make_limits", lambda *_: Limits(miniature=wide))
    for seed in seeds(250):
        rng, network, given = random_case(seed)
        expected = brute_force(network, **given)
        if not expected:
            for options in ({}, {"posterior": False}, {"mass": 0.5}, {"log10_joint_threshold": -3}):
                with pytest.raises(bn2wme.ImpossibleEvidenceError):
                    bn2wme.explain(network, **given, **options, strategy=strategy)
            continue
        joints = list(expected.values())
        options, count = random_limits(rng, joints)
        result = bn2wme.explain(network, **given, **options, strategy=strategy)
        assert_best(result, expected, count)
        assert (result.status, result.proved, result.log10_bound) == ("complete", count, None), seed
        total = sum(10**joint for joint in joints)
        assert result.log10_evidence == pytest.approx(math.log10(total), abs=CLOSE), seed
        assert [e.posterior for e in result] == pytest.approx([e.joint / total for e in result])
        assert max(e.posterior for e in result) <= 1
        assert result.tied == (count < len(joints) and joints[count - 1] - joints[count] < 1e-10)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_iterating_reaches_every_explanation_in_order(strategy):
    for seed in seeds(60):
        _, network, given = random_case(seed)
        if expected := brute_force(network, **given):
            found = list(bn2wme.Explainer(network).iter_explanations(**given, strategy=strategy))
            assert_best(found, expected, len(expected))


def test_ruling_a_state_out_is_a_likelihood_of_zero():
    for seed in seeds(100):
        rng, network, _ = random_case(seed)
        out = random_evidence(rng, network, 0.5)
        pairs = zip(network.variables, network.states, strict=True)
        zeros = {v: [state != out[v] for state in states] for v, states in pairs if v in out}
        phrases = [f"{variable}!={state}" for variable, state in out.items()]
        if expected := brute_force(network, likelihood=zeros):
            assert_best(bn2wme.explain(network, phrases, mass=1), expected, len(expected))
        else:
            with pytest.raises(bn2wme.ImpossibleEvidenceError):
                bn2wme.explain(network, phrases)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_expanded_formula_has_the_same_best_models(strategy):
    for seed in seeds(60):
        rng = np.random.default_rng(seed)
        network = random_network(rng, 5)
        evidence, encoding = random_evidence(rng, network), Encoding(network)
        expected = brute_force(network, evidence)
        query = Query(encoding.assumptions(resolve(network, evidence)), 20, strategy=strategy)
        with Search(encoding.formula.expand(), query) as search:
            models = search.take(20)
        assert list(models.log10_weights) == pytest.approx(list(expected.values())[:20], abs=CLOSE)
        for literals, log10_weight in zip(models.rows, models.log10_weights, strict=True):
            key = frozenset(
                (name, network.states[v][np.isin(encoding.domains[v], literals).argmax()])
                for v, name in enumerate(network.variables)
                if name not in evidence
            )
            assert expected[key] == pytest.approx(log10_weight, abs=CLOSE)
