"""Random cases to diagnose, and the figures of a diagnosis by brute force."""

import warnings

import numpy as np

from bn2wme import Explainer, Finding, InputWarning
from tests.support.networks import joint


def diagnose(network, *arguments, **options):
    """A diagnosis whose notes are not issued as warnings."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return Explainer(network).diagnose(*arguments, **options)


def random_findings(rng, network, share=0.4):
    """{Finding: a factor for each state}, with observations, ruled-out states and likelihoods."""
    findings = {}
    for name, states in zip(network.variables, network.states, strict=True):
        kind, marks = rng.random() / share, np.eye(len(states))
        if kind < 0.7:
            state = rng.integers(len(states))
            findings[Finding(name, "=", states[state])] = marks[state]
        elif kind < 1:
            for state in rng.permutation(len(states))[: rng.integers(len(states))]:
                findings[Finding(name, "!=", states[state])] = 1 - marks[state]
        if rng.random() < share / 3:
            factors = rng.choice([0, 1e-3, 0.1, 1, 7], len(states))
            findings |= {Finding(name, "likelihood"): factors} if factors.any() else {}
    return findings


def as_arguments(findings):
    """The keywords that state these findings."""
    soft = {f.variable: its.tolist() for f, its in findings.items() if f.relation == "likelihood"}
    return {
        "evidence": [str(f) for f in findings if f.relation != "likelihood"],
        "likelihood": soft,
    }


def weights(network, findings, names):
    """The weight of each joint state of these variables with the findings, an axis for each."""
    factors = {}
    for finding, its in findings.items():
        factors[finding.variable] = factors.get(finding.variable, 1) * its
    table = joint(network, None, factors)
    return np.einsum(table, range(table.ndim), [network.variables.index(name) for name in names])


def distribution(network, findings, name):
    """The posterior of each state of one variable."""
    table = weights(network, findings, [name])
    return table / table.sum()


def true_bits(network, findings, faults, test, normal=None):
    """The mutual information between a test and the joint merged state of the faults."""
    table = weights(network, findings, [*faults, test])
    for axis, name in enumerate(faults):
        states = network.states[network.variables.index(name)]
        is_normal = np.array([state in (normal or {}).get(name, ()) for state in states])
        merged = table.compress(is_normal, axis).sum(axis, keepdims=True)
        table = np.concatenate([merged, table.compress(~is_normal, axis)], axis)
    table = table.reshape(-1, table.shape[-1]) / table.sum()
    product = np.outer(table.sum(1), table.sum(0))
    return float((table[table > 0] * np.log2(table[table > 0] / product[table > 0])).sum())
