"""A limit marks the parts that it cuts short, and leaves the others."""

import itertools

import pytest

from bn2wme import load
from bn2wme._api.diagnosis import Diagnosis
from bn2wme._query.evidence import resolve
from bn2wme._query.options import check_diagnosis_options
from bn2wme._search.budget import Budget
from bn2wme._search.encoding import Encoding
from bn2wme._search.faults import run
from bn2wme._search.faults.roles import choose_roles, query_over_faults
from tests.support.diagnoses import diagnose
from tests.support.marginals import wide_network
from tests.support.networks import ASIA

CASE = {"evidence": "lung=yes,xray=no", "faults": ["tub", "bronc"], "tests": ["dysp", "asia"]}
PARTS = ("faults", "explanations", "suspects", "tests")


@pytest.mark.parametrize("part", ["explanations", "suspects", "tests"])
def test_a_part_without_time_does_not_starve_the_others(part, monkeypatch):
    whole = diagnose(ASIA, **CASE)
    monkeypatch.setitem(run.TURNS, part, (1, 1e-9))
    monkeypatch.setattr(run, "whole_answer", late(run.whole_answer))
    found = diagnose(ASIA, **CASE)
    assert (found.status, found.unfinished) == ("time_limit", (part,))
    assert found.to_dict()["unfinished"] == [part]
    assert "not finished" in str(found) and "--time-limit" in str(found)
    for other in set(PARTS) - {part}:
        assert getattr(whole, other)
        assert getattr(found, other) == getattr(whole, other)


def late(search):
    """The search, which gives nothing if it has no time, however easy it is."""

    def stopped(query, budget):
        is_late = budget.spent()
        return search(query, budget).head(0).stopped(is_late) if is_late else search(query, budget)

    return stopped


def test_whenever_it_is_interrupted_what_it_gives_is_true():
    network = load(ASIA)
    evidence = resolve(network, CASE["evidence"])
    roles = choose_roles(evidence, CASE["faults"], CASE["tests"])
    options = check_diagnosis_options(network, None, {})
    query = query_over_faults(Encoding(network), evidence, options, roles)
    bits = {test.variable: test.bits for test in diagnose(ASIA, **CASE).tests}
    whole = diagnose(ASIA, **CASE)
    for allowed in itertools.count():
        calls = itertools.count()
        budget = Budget(options.limits, lambda _, c=calls, most=allowed: next(c) >= most)
        found = Diagnosis(run.diagnose(query, roles, budget))
        assert str(found) and found.to_dict()["status"] == found.status
        for part in set(PARTS) - {"priors", *found.unfinished}:
            assert len(getattr(found, part)) == len(getattr(whole, part)) or not found.normal
        for test in found.tests:
            truth = bits[test.variable]
            assert test.bits == pytest.approx(truth) if test.exact else test.bits <= truth + 1e-12
        if found.status == "complete":
            break
        assert found.status == "interrupted"
    assert allowed > 3


@pytest.mark.parametrize("limit", [{"time_limit": 0.3}, {"memory_limit": 1 << 16}])
def test_a_network_that_is_too_wide_gives_marked_parts_and_no_figures(limit):
    found = diagnose(wide_network(), "x1599=a,x1598=b", "x0", "x1", **limit)
    assert found.status in ("time_limit", "memory_limit")
    assert {"faults", "suspects", "tests"} <= set(found.unfinished)
    assert not (found.faults or found.suspects or found.tests)
    assert found.unranked_tests == ("x1",)
    assert "Suspect findings: not finished." in str(found)
