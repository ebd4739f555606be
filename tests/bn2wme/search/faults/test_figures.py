"""Every figure of a diagnosis, against brute force."""

import numpy as np
import pytest

from bn2wme import ImpossibleEvidenceError, Network
from bn2wme._search import encoding
from bn2wme._search.faults import effort, sums
from bn2wme._search.faults.effort import Effort
from tests.support.diagnoses import (
    as_arguments,
    diagnose,
    distribution,
    random_findings,
    true_bits,
    weights,
)
from tests.support.networks import random_network, seeds
from tests.support.noisy import random_pair


def close(expected):
    return pytest.approx(expected, rel=1e-7, abs=1e-10)


def sharpened(network):
    """The network with some rare states, so that findings can clash."""
    tables = []
    for scope, values in network.tables:
        powers = values**5
        powers = powers / powers.sum(-1, keepdims=True) if network.directed else powers
        tables.append(([network.variables[v] for v in scope], powers))
    states = dict(zip(network.variables, network.states, strict=True))
    return Network(states, tables, directed=network.directed)


def cases(count, *, noisy=False, share=0.4, any_normal=False):
    """A network in full tables, findings that are possible, faults, and the diagnosis."""
    for seed in seeds(count):
        rng = np.random.default_rng(seed)
        network, full = random_pair(rng) if noisy else [sharpened(random_network(rng))] * 2
        findings = random_findings(rng, full, share)
        faults = [v for v in full.variables if rng.random() < 0.45] or [full.variables[0]]
        arguments = as_arguments(findings) | {"faults": faults, "tests": "*", "k": 4}
        if any_normal:
            arguments["normal"] = {
                name: [state for state in states_of(full, name) if rng.random() < 0.65]
                for name in faults
            }
        if weights(full, findings, []):
            yield full, findings, faults, diagnose(network, **arguments)
        else:
            with pytest.raises(ImpossibleEvidenceError):
                diagnose(network, **arguments)


def states_of(network, name):
    return network.states[network.variables.index(name)]


def abnormal_posteriors(network, findings, normal):
    return {
        (name, state): posterior
        for name in normal
        for state, posterior in zip(
            states_of(network, name), distribution(network, findings, name), strict=True
        )
        if state not in normal[name]
    }


def posterior_of(network, findings, assignment):
    table = weights(network, findings, assignment)
    cell = tuple(states_of(network, name).index(state) for name, state in assignment.items())
    return table[cell] / table.sum()


def check_faults(network, findings, faults, found):
    assert found.status == "complete"
    assert 10**found.log10_evidence == pytest.approx(weights(network, findings, []))
    for name in faults:
        prior, [normal] = distribution(network, {}, name), found.normal[name]
        assert prior[states_of(network, name).index(normal)] == close(prior.max())
    for field, given in (("posterior", findings), ("prior", {})):
        figures = {(each.variable, each.state): getattr(each, field) for each in found.faults}
        assert figures == close(abnormal_posteriors(network, given, found.normal))
    posteriors = [each.posterior for each in found.faults]
    assert posteriors == close(sorted(posteriors, reverse=True))

    table = weights(network, findings, faults)
    best = np.sort(table[table > 0])[::-1][:4] / table.sum()
    assert [each.posterior for each in found.explanations] == close(best.tolist())
    for each in found.explanations:
        assert each.posterior == close(posterior_of(network, findings, each.assignment))
        present = {v: s for v, s in each.assignment.items() if s not in found.normal[v]}
        assert each.abnormal == present


def check_tests(network, findings, faults, found):
    observed = {finding.variable for finding in findings if finding.relation == "="}
    listed = [*(test.variable for test in found.tests), *found.unranked_tests]
    assert sorted(listed) == sorted(set(network.variables) - observed - set(faults))
    for test in found.tests:
        truth = true_bits(network, findings, faults, test.variable, found.normal)
        assert test.bits == close(truth) if test.exact else 0 <= test.bits <= truth + 1e-10
        outcomes = distribution(network, findings, test.variable).tolist()
        assert list(test.outcomes.values()) == close(outcomes)
    bits = [test.bits for test in found.tests]
    assert bits == close(sorted(bits, reverse=True))


def check_suspects(network, findings, faults, found):
    listed, all_odds = {suspect.finding: suspect for suspect in found.suspects}, {}
    for finding, raw in findings.items():
        others = {other: its for other, its in findings.items() if other != finding}
        given = distribution(network, others, finding.variable)
        factors = raw / raw.max()
        probability, prior = given @ factors, distribution(network, {}, finding.variable) @ factors
        alternative = (1 - probability) / (1 - factors).sum() if factors.min() < 1 else 0
        odds = all_odds[finding] = alternative / (probability / factors.sum())
        if odds != close(20) and prior != close(2 * probability):
            assert (finding in listed) == (odds > 20 and prior > 2 * probability)
        if (suspect := listed.get(finding)) is None:
            continue
        assert (suspect.probability, suspect.prior) == pytest.approx((probability, prior), 1e-7, 0)
        expected = states_of(network, finding.variable).index(suspect.expected)
        assert given[expected] == close(given.max())
        assert (suspect.without is not None) == (suspect in found.suspects[:3])
        if suspect.without is not None:
            check_retraction(network, findings, others, found.normal, suspect.without)
    odds = [all_odds[finding] for finding in listed]
    assert odds == close(sorted(odds, reverse=True))


def check_retraction(network, findings, others, normal, without):
    table = weights(network, others, normal)
    assignment = {name: without.abnormal.get(name, its[0]) for name, its in normal.items()}
    assert without.posterior == close(table.max() / table.sum())
    assert without.posterior == close(posterior_of(network, others, assignment))
    before, after = (abnormal_posteriors(network, its, normal) for its in (findings, others))
    moved = {key for key in before if abs(before[key] - after[key]) >= 0.01}
    assert {change[:2] for change in without.changes} == moved
    for change in without.changes:
        assert change[2:] == close((before[change[:2]], after[change[:2]]))


def test_small_networks_are_exact():
    for case in cases(100):
        check_faults(*case)
        check_tests(*case)
        assert all(test.exact for test in case[-1].tests)
        assert not case[-1].unranked_tests


def test_suspects_are_the_findings_that_meet_the_rule():
    relations = set()
    for case in cases(300, share=0.8):
        check_suspects(*case)
        relations.update(suspect.relation for suspect in case[-1].suspects)
    assert relations == {"=", "!=", "likelihood"}


@pytest.mark.parametrize(
    "little",
    [
        Effort(1, 1, 0, 0, 0, 1),
        Effort(2, 2, 2, 6, 0, 2),
        Effort(1, 1, 1, 12, 4, 3),
        Effort(0, 0, 0, 1000, 1000, 1),
    ],
)
def test_with_little_effort_the_bounds_hold_and_the_shortcuts_are_exact(little, monkeypatch):
    monkeypatch.setattr(effort, "SMALL", little)
    kinds = set()
    for case in cases(70, share=0.25):
        check_tests(*case)
        kinds.update(test.exact for test in case[-1].tests if test.bits > 0.01)
    assert (True in kinds) >= (little.relevant_combinations > 0)
    assert (False in kinds) == (little.relevant_combinations < 1000)


@pytest.mark.parametrize(
    "little",
    [
        effort.SMALL,
        Effort(2, 2, 2, 6, 0, 2),
        Effort(1, 1, 1, 12, 4, 3),
        Effort(0, 0, 0, 999, 999, 1),
    ],
)
@pytest.mark.parametrize("noisy", [False, True])
def test_several_normal_states_count_as_one(little, noisy, monkeypatch):
    monkeypatch.setattr(effort, "SMALL", little)
    monkeypatch.setattr(encoding, "MOST_EXPANDED_CELLS", 0)
    for network, findings, faults, found in cases(100, noisy=noisy, share=0.25, any_normal=True):
        check_tests(network, findings, faults, found)
        table = weights(network, findings, faults)
        normal = [[s in found.normal[v] for s in states_of(network, v)] for v in faults]
        assert found._answer.no_fault == close(table[np.ix_(*normal)].sum() / table.sum())


def test_large_noisy_networks_get_the_same_figures_from_plain_sums(monkeypatch):
    monkeypatch.setattr(encoding, "MOST_EXPANDED_CELLS", 0)
    monkeypatch.setattr(sums, "SMALL_NETWORK", 0)
    monkeypatch.setattr(effort, "SMALL", Effort(1, 1, 1, 6, 3, 2, shortlist=2))
    for case in cases(100, noisy=True):
        check_faults(*case)
        check_tests(*case)
        check_suspects(*case)


def sensors(error, count, prior=0.5):
    """A cause, and readings of it that are each wrong with this probability."""
    names = [f"r{at}" for at in range(count)]
    tables = {("cause", name): [[1 - error, error], [error, 1 - error]] for name in names}
    states = {name: ["no", "yes"] for name in ["cause", *names]}
    return Network(states, {"cause": [1 - prior, prior], **tables})


@pytest.mark.parametrize("error", [1e-3, 1e-25, 1e-40, 1e-100])
def test_a_clash_is_measured_however_improbable_it_is(error):
    [suspect] = diagnose(sensors(error, 4), "r0=yes,r1=no,r2=no,r3=no").suspects
    assert (suspect.variable, suspect.expected) == ("r0", "no")
    assert suspect.probability == pytest.approx(error, rel=1e-5, abs=0)


def test_findings_that_agree_on_something_very_rare_are_not_suspect():
    assert not diagnose(sensors(0, 2, prior=1e-45), "r0=yes,r1=yes").suspects


def test_a_finding_that_is_merely_rare_is_not_suspect():
    states = {name: ["no", "yes"] for name in ("a", "b", "c")}
    network = Network(states, dict.fromkeys(states, (0.9999, 0.0001)))
    assert not diagnose(network, "a=yes,b=yes").suspects


def test_the_bound_is_useful_where_the_top_combinations_hold_nothing():
    # The test is a copy of one of 60 fair coins, but for a slight effect of each of eight others.
    coins = [f"c{at}" for at in range(60)]
    flip = 0.001 * np.indices([2] * 8).sum(0)
    table = np.array([np.stack([1 - flip, flip], -1), np.stack([flip, 1 - flip], -1)])
    tables = dict.fromkeys(coins, (0.5, 0.5)) | {("c30", *coins[:8], "test"): table}
    [test] = diagnose(Network({name: [0, 1] for name in [*coins, "test"]}, tables)).tests
    truth = 1 + (table * np.log2(table, where=table > 0, out=0 * table)).sum(-1).mean()
    assert not test.exact
    assert 0.99 * truth < test.bits <= truth
