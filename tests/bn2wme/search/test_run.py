"""Limits: what is cut short says so, and P(evidence) never costs the explanations."""

import math

import pytest

import bn2wme
from bn2wme._search import evidence_sum
from tests.support.networks import ASIA, chain, grid
from wme_engine.search import Total, total


@pytest.mark.parametrize("options", [{"k": 10**30}, {"log10_joint_threshold": -400}])
@pytest.mark.parametrize("length", [100, 2000])
def test_more_explanations_than_fit_end_at_the_memory_limit(options, length):
    explainer = bn2wme.Explainer(chain(length))
    result = explainer.explain(**options, memory_limit=8 << 20)
    assert result.status == "memory_limit"
    assert 0 < result.proved <= len(result) < (8 << 20) / length
    truth = explainer.explain(k=result.proved + 1)
    assert result[result.proved - 1].log10_joint == pytest.approx(truth[-2].log10_joint)
    assert result.proved < len(result) or result.log10_bound >= truth[-1].log10_joint - 1e-9


def test_a_limit_too_small_for_anything_is_a_status():
    result = bn2wme.explain(ASIA, memory_limit=10)
    assert (len(result), result.status) == (0, "memory_limit")


def test_a_time_limit_keeps_the_best_found_and_a_bound():
    result = bn2wme.explain(grid(30), k=3, time_limit=1, posterior=False)
    assert (result.status, result.proved, result.tied) == ("time_limit", 0, None)
    assert result.log10_bound >= result[0].log10_joint
    assert "No rank is proved" in str(result)


def test_an_iterator_that_reaches_a_limit_raises_instead_of_ending():
    explanations = bn2wme.Explainer(chain(100)).iter_explanations(memory_limit=1 << 20)
    with pytest.raises(bn2wme.LimitError, match="memory limit"):
        for _ in explanations:
            pass


def test_a_posterior_threshold_without_an_affordable_total_points_to_the_joint_threshold():
    with pytest.raises(bn2wme.LimitError, match="--joint-threshold"):
        bn2wme.explain(grid(30), threshold=0.1)


@pytest.mark.parametrize(
    ("reason", "posterior", "status"),
    [
        ("complete", None, "complete"),
        ("time_limit", None, "complete"),
        ("time_limit", True, "time_limit"),
        ("memory_limit", True, "memory_limit"),
    ],
)
def test_explanations_come_without_a_total(monkeypatch, reason, posterior, status):
    monkeypatch.setattr(evidence_sum, "total", lambda *_, **__: Total(reason, None))
    result = bn2wme.explain(ASIA, k=3, posterior=posterior)
    assert (result.status, result.proved, result.log10_evidence) == (status, 3, None)
    assert [e.posterior for e in result] == [None] * 3
    assert "posteriors are unknown" in str(result)


def test_a_slow_total_gets_a_short_turn_first_and_the_rest_afterwards(monkeypatch):
    turns = []

    def slow(formula, query, insist):
        turns.append(query.limits.seconds)
        return total(formula, query, insist=insist) if turns[1:] else Total("time_limit", None)

    monkeypatch.setattr(evidence_sum, "total", slow)
    result = bn2wme.explain(ASIA, {"smoke": "yes"}, time_limit=1000)
    assert turns[0] <= 1 < turns[1] < 1000
    assert result.log10_evidence == pytest.approx(math.log10(0.5))
