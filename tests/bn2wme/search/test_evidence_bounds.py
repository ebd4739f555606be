"""When P(evidence) is out of reach, every format gives bounds that hold."""

import csv
import io
import json
import math
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import bn2wme
from bn2wme._batch import explanation_solver
from bn2wme._search import evidence_bounds, evidence_sum
from tests.support.cli import run
from tests.support.networks import (
    ASIA,
    chain,
    grid,
    joint,
    random_evidence,
    random_likelihood,
    random_network,
    random_targets,
    seeds,
)
from wme_engine.search import Limits, Total, solve_cases, total_bounds

XRAY = joint(bn2wme.load(ASIA), {"xray": "yes"}).sum()
ASK = ("explain", ASIA, "-e", "xray=yes", "-k", 3)


@pytest.fixture
def out_of_reach(monkeypatch):
    """The sum is refused, and the engine's bounds get budgets that leave them loose."""
    monkeypatch.setattr(evidence_sum, "total", lambda *_, **__: Total("complete", None))
    monkeypatch.setattr(
        evidence_bounds,
        "total_bounds",
        lambda formula, query: total_bounds(formula, replace(query, limits=Limits(miniature=True))),
    )


@pytest.mark.parametrize("engine_has_time", [True, False])
def test_the_bounds_contain_the_truth(out_of_reach, monkeypatch, engine_has_time):
    if not engine_has_time:
        monkeypatch.setattr(evidence_bounds, "total_bounds", lambda *_: (-math.inf, math.inf))
    for seed in seeds(150):
        rng = np.random.default_rng(seed)
        network = random_network(rng)
        evidence, likelihood = random_evidence(rng, network), random_likelihood(rng, network)
        options = {
            "likelihood": likelihood,
            "targets": random_targets(rng, network) if seed % 2 else None,
        }
        if not (truth := joint(network, evidence, likelihood).sum()):
            with pytest.raises(bn2wme.ImpossibleEvidenceError):
                bn2wme.explain(network, evidence, 3, **options)
            continue
        result = bn2wme.explain(network, evidence, 3, **options)
        low, high = result.log10_evidence_bounds
        assert sum(e.joint for e in result) * (1 - 1e-8) <= 10**low <= truth <= 10**high < math.inf
        lazy = bn2wme.Explainer(network).iter_explanations(evidence, k=3, **options)
        for each in [*result, *lazy]:
            assert each.posterior is None and each.posterior_bounds[1] <= 1
            assert (
                each.posterior_bounds[0] <= each.joint / truth <= each.posterior_bounds[1] + 1e-14
            )


@pytest.mark.parametrize("row", [[0.5, 0.495], [0.5, 0.505]])
def test_the_bounds_allow_for_rounded_rows_that_the_engine_leaves_out(out_of_reach, row):
    network = bn2wme.Network({"a": [0, 1], "b": [0, 1]}, {"a": [0.3, 0.7], ("a", "b"): [row, row]})
    low, high = bn2wme.explain(network, {"a": 0}).log10_evidence_bounds
    assert low <= math.log10(0.3 * sum(row)) <= high


def test_every_format_for_programs_has_them(out_of_reach):
    result = bn2wme.explain(ASIA, "xray=yes", 3)
    evidence, posteriors = (
        list(result.log10_evidence_bounds),
        [list(e.posterior_bounds) for e in result],
    )
    assert evidence[0] <= math.log10(XRAY) <= evidence[1]
    whole = run(*ASK, "--format", "json").json
    assert whole == result.to_dict() and whole["log10_evidence"] is None
    assert whole["log10_evidence_bounds"] == evidence
    assert [each["posterior_bounds"] for each in whole["explanations"]] == posteriors
    rows = [[*pair, *evidence] for pair in posteriors]
    lines = map(json.loads, run(*ASK, "--format", "jsonl").out.splitlines())
    assert [each["posterior_bounds"] + each["log10_evidence_bounds"] for each in lines] == rows
    header, *cells = csv.reader(io.StringIO(run(*ASK, "--format", "csv").out))
    assert [list(map(float, row[-4:])) for row in cells] == rows
    assert list(result.to_frame().columns) == header
    assert result.to_frame().iloc[:, -4:].to_numpy().tolist() == rows


def test_every_format_for_people_rounds_them_outwards(out_of_reach):
    result = bn2wme.explain(ASIA, "xray=yes", 3)
    for text in (str(result), result.to_html(), result._repr_html_()):
        low, high = re.search(r"P\(evidence\) is from ([\d.]+) to (\d\.\d+)", text).groups()
        assert float(low) < XRAY < float(high)
        shares = re.findall(r"([\d.]+)% to ([\d.]+)%", text)
        for each, (low, high) in zip(result, shares, strict=True):
            assert float(low) < 100 * each.joint / XRAY < float(high)


def test_json_has_null_for_an_infinite_end():
    done = run(*ASK, "--memory-limit", "1B", "--format", "json")
    low, high = done.json["log10_evidence_bounds"]
    assert low is None and high >= math.log10(XRAY)


def test_a_posterior_too_small_for_a_float_keeps_a_high_end_above_0(out_of_reach):
    low, high = bn2wme.explain(chain(3000))[0].posterior_bounds
    assert low == 0 < high


@pytest.mark.parametrize("posterior", [None, False])
def test_there_are_none_if_the_sum_is_known_or_skipped(posterior):
    result = bn2wme.explain(ASIA, posterior=posterior)
    assert (result.log10_evidence_bounds, result[0].posterior_bounds) == (None, None)
    assert "bounds" not in json.dumps(result.to_dict())


def test_a_search_that_uses_all_the_time_leaves_the_bounds_their_turn(monkeypatch):
    turns = []

    def recorded(formula, query):
        turns.append(query.limits.seconds)
        return total_bounds(formula, query)

    monkeypatch.setattr(evidence_bounds, "total_bounds", recorded)
    result = bn2wme.explain(grid(30), k=3, time_limit=2)
    assert result.status == "time_limit" and turns[0] > 0
    assert result[0].log10_joint - 1e-8 <= result.log10_evidence_bounds[0]
    assert result.log10_bound <= result.log10_evidence_bounds[1]


def test_with_targets_the_search_comes_before_the_sum(monkeypatch):
    calls, search, total = [], bn2wme._search.run.Search, evidence_sum.total
    monkeypatch.setattr(
        "bn2wme._search.run.Search", lambda *a: calls.append("search") or search(*a)
    )
    monkeypatch.setattr(
        evidence_sum, "total", lambda *a, **k: calls.append("sum") or total(*a, **k)
    )
    result = bn2wme.explain(ASIA, "xray=yes", targets="lung")
    assert calls == ["search", "sum"] and 10**result.log10_evidence == pytest.approx(XRAY)


def test_the_bound_on_the_rest_is_never_above_the_evidence(monkeypatch):
    report = bn2wme._search.run.Search.report
    loose = {"status": "time_limit", "proved": 0, "log10_bound": 5.0}
    monkeypatch.setattr("bn2wme._search.run.Search.report", lambda s: replace(report(s), **loose))
    assert 10 ** bn2wme.explain(ASIA, "xray=yes").log10_bound == pytest.approx(XRAY)


@pytest.mark.parametrize("options", [{}, {"target_causes": True}])
def test_a_batch_gives_them_in_the_message(out_of_reach, monkeypatch, options):
    explainer, cases = bn2wme.Explainer(ASIA), pd.DataFrame({"xray": ["maybe", "yes"]})
    columns = list(explainer.explain_batch(cases, posterior=False, **options).columns)
    monkeypatch.setattr(
        explanation_solver, "solve_cases", lambda *a, **k: solve_cases(*a, **k | {"totals": False})
    )
    lines = explainer.explain_batch(cases, 2, **options)
    assert list(lines.columns) == columns
    assert lines["status"].tolist() == ["bad_evidence", "complete", "complete"]
    for _, line in lines.iloc[1:].iterrows():
        evidence, posterior = re.findall(r"from ([\d.]+) to ([\d.]+)", line["message"])
        assert float(evidence[0]) < XRAY < float(evidence[1])
        assert float(posterior[0]) < 10 ** line["log10_joint"] / XRAY < float(posterior[1])
