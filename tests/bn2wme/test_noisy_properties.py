"""Every query on networks with noisy nodes, against their full tables and brute force."""

import math

import numpy as np
import pytest

import bn2wme
from bn2wme._network.presence import are_present
from bn2wme._network.row_sums import log10_row_sums
from bn2wme._search.encoding import Encoding
from tests.bn2wme.test_properties import CLOSE, assert_best, random_limits
from tests.support.batches import random_cases
from tests.support.networks import (
    brute_force,
    joint,
    random_evidence,
    random_likelihood,
    random_targets,
    seeds,
)
from tests.support.noisy import random_pair, star
from wme_engine.search import STRATEGIES, Total


@pytest.fixture(autouse=True)
def never_expanded(monkeypatch):
    monkeypatch.setattr("bn2wme._search.encoding.MOST_EXPANDED_CELLS", 0)


def cases(count, first=0, rounded=False):
    for seed in seeds(count):
        rng = np.random.default_rng([first, seed])
        noisy, full = random_pair(rng, rounded=rounded)
        given = {
            "evidence": random_evidence(rng, full),
            "likelihood": random_likelihood(rng, full) if rng.random() < 0.3 else None,
            "targets": random_targets(rng, full) if rng.random() < 0.5 else None,
        }
        yield rng, noisy, full, given


def test_tables_and_row_sums_are_those_of_the_full_network():
    for _, noisy, full, _ in cases(60, rounded=True):
        for ours, theirs in zip(noisy.tables, full.tables, strict=True):
            assert ours.scope == theirs.scope
            assert ours.values == pytest.approx(theirs.values, abs=1e-14)
        assert np.array(log10_row_sums(noisy)) == pytest.approx(np.array(log10_row_sums(full)))
        assert bool(noisy.notes) == bool(full.notes)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_query_gives_what_brute_force_gives(strategy):
    for rng, noisy, full, given in cases(80, STRATEGIES.index(strategy)):
        if not (expected := brute_force(full, **given)):
            with pytest.raises(bn2wme.ImpossibleEvidenceError):
                bn2wme.explain(noisy, **given, strategy=strategy)
            continue
        joints = list(expected.values())
        options, count = random_limits(rng, joints)
        result, twin = (
            bn2wme.explain(network, **given, **options, strategy=strategy)
            for network in (noisy, full)
        )
        assert_best(result, expected, count)
        assert (result.status, len(result), result.tied) == ("complete", len(twin), twin.tied)
        total = sum(10**joint for joint in joints)
        assert result.log10_evidence == pytest.approx(math.log10(total), abs=CLOSE)


def test_marginals_are_those_of_brute_force():
    for _, noisy, full, given in cases(40):
        evidence, likelihood = given["evidence"], given["likelihood"]
        if (whole := joint(full, evidence, likelihood)).any():
            found = bn2wme.Explainer(noisy).marginals(evidence, likelihood=likelihood)
            for axis, name in enumerate(full.variables):
                if name not in evidence:
                    sums = np.einsum(whole, range(whole.ndim), [axis])
                    assert list(found[name].values()) == pytest.approx(sums / sums.sum())


def test_a_conflict_is_impossible_and_minimal():
    conflicts = 0
    for rng, noisy, full, _ in cases(120):
        evidence = random_evidence(rng, full, 0.8)
        if joint(full, evidence).any():
            continue
        with pytest.raises(bn2wme.ImpossibleEvidenceError) as caught:
            bn2wme.explain(noisy, evidence)
        blamed = {finding.variable: finding.state for finding in caught.value.conflict}
        assert not joint(full, blamed).any()
        for spared in blamed:
            assert joint(full, {v: s for v, s in blamed.items() if v != spared}).any()
        conflicts += 1
    assert conflicts


@pytest.mark.parametrize("most_expanded", [0, 1 << 15])
def test_reasons_and_suggestions_are_those_of_the_full_network(monkeypatch, most_expanded):
    monkeypatch.setattr("bn2wme._search.encoding.MOST_EXPANDED_CELLS", most_expanded)

    def ratios(factors):
        return {(f.kind, *f.best): f.log10_ratio for f in factors if abs(f.log10_ratio) > CLOSE}

    for _, noisy, full, given in cases(100, most_expanded):
        joints = list(brute_force(full, **given).values())[:4]
        if len(joints) < 2 or -np.diff(joints).max() < CLOSE:
            continue
        ours, theirs = (bn2wme.explain(network, k=3, **given) for network in (noisy, full))
        why, expected = ours.why(), theirs.why()
        for rank, factors in why.factors.items():
            assert ratios(factors) == pytest.approx(ratios(expected.factors[rank]), abs=CLOSE)
            gap = sum(factor.log10_ratio for factor in factors)
            assert gap == pytest.approx(joints[0] - joints[rank - 1], abs=CLOSE)
        assert why.log10_support == pytest.approx(expected.log10_support, abs=CLOSE)
        gains = [
            {s.variable: s.bits for s in r.suggest(9) if s.bits > CLOSE} for r in (ours, theirs)
        ]
        assert gains[0] == pytest.approx(gains[1], abs=CLOSE)


def test_each_row_of_a_batch_gives_what_brute_force_gives():
    for _, noisy, full, given in cases(25):
        frame, options = random_cases(full, 5), {"targets": given["targets"]}
        result = bn2wme.Explainer(noisy).explain_batch(frame, k=3, **options)
        for row in range(len(frame)):
            expected = brute_force(full, frame.iloc[row].dropna().to_dict(), **options)
            found = result.loc[result["row"] == row, "log10_joint"].dropna().tolist()
            assert found == pytest.approx(list(expected.values())[:3], abs=CLOSE)


def test_a_pareto_front_is_that_of_the_full_network():
    for rng, noisy, full, given in cases(40):
        if not brute_force(full, **given):
            continue
        sizes = dict(zip(full.variables, map(len, full.states), strict=True))
        cost = {name: rng.integers(9, size=sizes[name]) for name in given["targets"] or sizes}
        ours, theirs = (bn2wme.explain(network, **given, cost=cost) for network in (noisy, full))
        assert [e.cost for e in ours] == [e.cost for e in theirs]
        assert [e.log10_joint for e in ours] == pytest.approx([e.log10_joint for e in theirs])


def test_bounds_contain_the_evidence_even_with_rounded_rows(monkeypatch):
    monkeypatch.setattr(
        "bn2wme._search.evidence_sum.total", lambda *_, **__: Total("complete", None)
    )
    for _, noisy, full, given in cases(60, rounded=True):
        if total := joint(full, given["evidence"], given["likelihood"]).sum():
            low, high = bn2wme.explain(noisy, **given).log10_evidence_bounds
            assert low - 1e-9 <= math.log10(total) <= high + 1e-9


def test_a_state_is_present_if_it_is_not_the_weakest_or_can_cause_such_a_one():
    for rng, noisy, _, _ in cases(40):
        expected = set()
        for name in noisy.variables:
            if node := noisy.noisy_parameters(name):
                stronger = node.weakest_first[1:]
                expected |= {(name, state) for state in stronger}
                for parent, rows in node.strengths.items():
                    expected |= {(parent, s) for s in rows if any(map(rows[s].get, stronger))}
        variables = rng.permutation(len(noisy.variables))[1:]
        states = np.array([rng.integers(len(noisy.states[v])) for v in variables])
        pairs = [(f"v{v}", f"s{state}") for v, state in zip(variables, states, strict=True)]
        assert are_present(noisy, variables, states).tolist() == [p in expected for p in pairs]


def test_only_small_nodes_that_do_not_underflow_are_expanded(monkeypatch):
    def is_expanded(network):
        return Encoding(network).formula._parts.blocks.levels is None

    assert not is_expanded(star([0.5] * 3, [0.5] * 3, 0))
    monkeypatch.undo()
    assert is_expanded(star([0.5] * 14, [0.5] * 14, 0))
    assert not is_expanded(star([0.5] * 15, [0.5] * 15, 0))
    rows = [[[1, 0], [1e-200, 1]]] * 2
    node = bn2wme.NoisyMax(rows, weakest_first=[0, 1])
    tables = {"a": [0.5, 0.5], "b": [0.5, 0.5], ("a", "b", "c"): node}
    tiny = bn2wme.Network(dict.fromkeys("abc", (0, 1)), tables)
    assert not is_expanded(tiny)
    result = bn2wme.explain(tiny, {"c": 0}, k=4)
    assert result[3].log10_joint == pytest.approx(-400 + math.log10(0.25))
    assert result.why().factors[4][0].log10_other == pytest.approx(-400)
    with pytest.raises(bn2wme.LimitError, match=r"'c'.*too small for a double"):
        tiny.tables[2].values  # noqa: B018


def test_hundreds_of_parents_have_the_closed_forms():
    rng = np.random.default_rng(0)
    priors, strengths, leak = rng.random(500) / 1000, rng.random(500), 1e-5
    network = star(priors, strengths, leak)
    absent = (1 - leak) * np.prod(1 - priors * strengths)
    assert 10 ** bn2wme.explain(network, "effect=no").log10_evidence == pytest.approx(absent)
    result = bn2wme.explain(network, "effect=yes", k=5)
    assert 10**result.log10_evidence == pytest.approx(1 - absent)
    alone = np.prod(1 - priors) * priors / (1 - priors) * (1 - (1 - leak) * (1 - strengths))
    assert [each.joint for each in result] == pytest.approx(np.sort(alone)[:-6:-1])
    (one,) = bn2wme.explain(network, "effect=no", targets=["c7"])
    assert one.posterior == pytest.approx((1 - priors[7]) / (1 - priors[7] * strengths[7]))


def test_an_entry_below_the_range_of_doubles_is_explained_briefly():
    network = star([0.9] + [1] * 399, [0.5] + [0.9] * 399, 0)
    (factor,) = (
        f for f in bn2wme.explain(network, "effect=no", k=2).why().factors[2] if f.best_causes
    )
    assert (factor.log10_best, factor.log10_other) == pytest.approx((-399 + math.log10(0.5), -399))
    assert list(factor.best) == ["c0", "c1", "c2", "c3", "effect"]
    assert factor.best_causes[-1] == bn2wme.Cause("c0", "yes", "yes", 0.5)
    assert [cause.variable for cause in factor.other_causes] == ["c1", "c2", "c3"]
