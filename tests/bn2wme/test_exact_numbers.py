"""Ranks, P(evidence) and posteriors on networks too large for brute force, to the stated digits."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import bn2wme
from tests.support.elimination import barren, log10_best, log10_joints
from tests.support.networks import seeds
from wme_engine.search import STRATEGIES

LOG10_DIGITS = 1e-9


def narrow_tables(rng, count, *, first=0, tiny=0.0, digits=None):
    """Each variable has parents among the three before it. A share of the entries is `tiny`."""
    sizes = {first + i: int(size) for i, size in enumerate(rng.integers(2, 4, count))}
    tables = []
    for v in sizes:
        scope = [*(u for u in range(max(first, v - 3), v) if rng.random() < 0.6), v]
        values = rng.random([sizes[u] for u in scope]) + 0.05
        small = rng.random(values.shape) < tiny
        small[..., 0] = False
        values[small] = 10 ** -rng.uniform(20, 300, small.sum())
        values /= values.sum(-1, keepdims=True)
        rounded = values if digits is None else np.where(small, values, values.round(digits))
        tables.append((tuple(scope), rounded))
    return {v: range(size) for v, size in sizes.items()}, tables


def random_case(seed, digits=None):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(50, 301))
    states, tables = narrow_tables(rng, count, tiny=rng.choice([0, 0.1, 0.4]), digits=digits)
    observed = rng.choice(count, int(count * rng.choice([0.05, 0.3, 0.8])), replace=False)
    evidence = {int(v): int(rng.integers(len(states[v]))) for v in observed}
    targets = sorted(int(v) for v in rng.choice(list(states.keys() - evidence), 4, replace=False))
    return rng, states, tables, evidence, targets


@pytest.mark.parametrize("digits", [None, 7])
def test_full_explanations_and_their_total_match_elimination(digits):
    for seed in seeds(12):
        _, states, tables, evidence, _ = random_case(seed, digits)
        network = bn2wme.Network(states, tables)
        result = bn2wme.explain(network, evidence, 6)
        joints = [each.log10_joint for each in result]
        assert joints == approx(log10_best(network, evidence, 6), abs=LOG10_DIGITS), seed
        assert joints == sorted(joints, reverse=True)
        assert result.log10_evidence == approx(log10_joints(network, evidence), abs=LOG10_DIGITS)


@pytest.mark.parametrize("digits", [None, 7])
def test_the_posteriors_of_targets_match_elimination_and_add_up_to_one(digits):
    for seed in seeds(12):
        _, states, tables, evidence, targets = random_case(seed, digits)
        network = bn2wme.Network(states, tables)
        joints = log10_joints(network, evidence, targets, barren(network, [*evidence, *targets]))
        result = bn2wme.explain(network, evidence, 100, targets=targets)
        found = [each.log10_joint for each in result]
        assert found == approx(-np.sort(-joints, None), abs=LOG10_DIGITS), seed
        cells = [tuple(each.assignment[v] for v in targets) for each in result]
        assert found == approx([joints[cell] for cell in cells], abs=LOG10_DIGITS)
        assert math.fsum(each.posterior for each in result) == approx(1, abs=1e-9)


def test_the_posteriors_of_all_full_explanations_add_up_to_one():
    for seed in seeds(8):
        rng, states, tables, _, targets = random_case(seed, digits=7)
        evidence = {v: int(rng.integers(2)) for v in states if v not in targets}
        result = bn2wme.explain(bn2wme.Network(states, tables), evidence, 100)
        assert math.fsum(each.posterior for each in result) == approx(1, abs=1e-9), seed


def wide_grid(rng, first, side=26):
    """Too wide to sum, with rows that add to 1 only to seven digits."""
    tables = []
    for i in range(side * side):
        parents = [u for u in (i - side, i - 1 if i % side else -1) if u >= 0]
        rows = rng.dirichlet([1, 1], [2] * len(parents)).round(7)
        rows[..., 0] += 1e-7 * rng.integers(2, size=rows.shape[:-1])
        tables.append((tuple(first + u for u in [*parents, i]), rows))
    return {first + i: range(2) for i in range(side * side)}, tables


@pytest.mark.parametrize("part", ["unobserved and wide", "observed"])
def test_a_disconnected_part_changes_no_posterior(part):
    for seed in seeds(4):
        rng, states, tables, evidence, targets = random_case(seed, digits=7)
        alone = bn2wme.explain(bn2wme.Network(states, tables), evidence, 5, targets=targets)
        if part == "observed":
            more_states, more_tables = narrow_tables(rng, 200, first=1000, tiny=0.3, digits=7)
            evidence |= {v: 1 for v in more_states if v % 3}
        else:
            more_states, more_tables = wide_grid(rng, 1000)
        network = bn2wme.Network(states | more_states, tables + more_tables)
        together = bn2wme.explain(network, evidence, 5, targets=targets)
        assert [e.assignment for e in together] == [e.assignment for e in alone]
        assert [e.posterior for e in together] == approx([e.posterior for e in alone], abs=1e-10)


@pytest.mark.parametrize("weakness", [1e-6, 1e-8, 1e-10])
def test_thousands_of_weak_findings_outweigh_a_prior(weakness):
    count = 5000
    prior = 0.5 + count * weakness / 20
    tables = [(("cause",), [prior, 1 - prior])]
    for i in range(count):
        tables += [(("cause", f"h{i}"), [[1 - weakness, weakness], [1, 0]])]
        tables += [((f"h{i}", f"s{i}"), [[1, 0], [0.5, 0.5]])]
    explainer = bn2wme.Explainer(bn2wme.Network({t[0][-1]: range(2) for t in tables}, tables))
    evidence = {f"s{i}": 0 for i in range(count)}
    first = prior * math.exp(count * math.log1p(-weakness / 2))
    posterior = (1 - prior) / (1 - prior + first)
    assert posterior > 0.5

    best = explainer.explain(evidence, targets="cause")[0]
    assert (best.assignment, best.posterior) == ({"cause": 1}, approx(posterior, abs=1e-11))
    assert explainer.explain(evidence)[0].assignment["cause"] == 1
    row = explainer.explain_batch(pd.DataFrame([evidence]), targets="cause").iloc[0]
    assert (row["cause"], row["posterior"]) == (1, approx(posterior, abs=1e-11))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_tiny_entries_and_likelihoods_elsewhere_do_not_swap_close_ranks(strategy):
    count = 2000
    tables = {(i,): [1, 1e-300] for i in range(count)} | {("x",): [0.5 - 1e-10, 0.5 + 1e-10]}
    network = bn2wme.Network({scope[0]: range(2) for scope in tables}, tables)
    likelihood = {i: [1, 1e-300] for i in range(count)}
    result = bn2wme.explain(network, None, 2, likelihood=likelihood, strategy=strategy)
    assert [each.assignment["x"] for each in result] == [1, 0]
    assert [each.posterior for each in result] == approx([0.5 + 1e-10, 0.5 - 1e-10], abs=1e-12)


def test_a_long_chain_that_is_all_observed_has_posterior_one():
    count, step = 20000, [[0.7, 0.3, 1e-300], [1e-300, 0.7, 0.3], [0.3, 1e-300, 0.7]]
    tables = [((0,), [0.2, 0.3, 0.5]), *(((i - 1, i), step) for i in range(1, count))]
    network = bn2wme.Network({i: range(3) for i in range(count)}, tables)
    result = bn2wme.explain(network, {i: i // 3 % 3 for i in range(count)}, threshold=1)
    assert [each.posterior for each in result] == [approx(1, abs=1e-9)]


def test_a_long_hidden_chain_keeps_the_digits_of_its_total():
    count = 20000
    tables = [
        ((0,), [0.5, 0.5]),
        *(((i - 1, i), [[0.9, 0.1], [0.1, 0.9]]) for i in range(1, count)),
    ]
    tables += [((i, count + i), [[0.3, 0.7], [0.6, 0.4]]) for i in range(count)]
    network = bn2wme.Network({i: range(2) for i in range(2 * count)}, tables)
    evidence = {count + i: i % 7 % 2 for i in range(count)}
    result = bn2wme.explain(network, evidence, posterior=True)
    assert result.log10_evidence == approx(log10_joints(network, evidence), abs=LOG10_DIGITS)


@pytest.mark.parametrize("forced", [False, True])
def test_thousands_of_near_ties_beside_tiny_entries_are_each_decided_right(forced):
    count, rng = 3000, np.random.default_rng(0)
    gaps = 1e-9 * rng.choice([-1, 1], count) * rng.uniform(0.1, 1, count)
    tables = [((i,), [0.5 + gap, 0.5 - gap]) for i, gap in enumerate(gaps)]
    tables += [((count + i,), [1, 1e-300 if forced else 1e-25]) for i in range(count)]
    network = bn2wme.Network({i: range(2) for i in range(2 * count)}, tables)
    best = bn2wme.explain(network, {count + i: 1 for i in range(count) if forced})[0]
    assert [best.assignment[i] for i in range(count)] == (gaps < 0).tolist()
