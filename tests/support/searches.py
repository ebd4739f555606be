"""Running a query on the engine, and comparing its models with brute force's."""

import math

import numpy as np
import pytest

from tests.support.formulas import all_models, log10_sum
from wme_engine._formula import parts_of
from wme_engine.search import CASE_STATUSES, Query, Search, posteriors


def run(formula, **query):
    with Search(formula, Query(**query)) as search:
        models = [
            (tuple(row), weight)
            for chunk in search
            for row, weight in zip(chunk.rows.tolist(), chunk.log10_weights.tolist(), strict=True)
        ]
        return models, search.report()


def assert_answers(formula, expected, **query):
    models, report = run(formula, **query)
    threshold = query.get("log10_threshold", -math.inf) - 1e-9
    wanted = sorted((w for w in expected.values() if w >= threshold), reverse=True)
    weights = [weight for _, weight in models]
    if not query.get("ordered", True):
        weights.sort(reverse=True)
    assert (report.status, report.proved) == ("complete", len(models))
    assert len(dict(models)) == len(models)
    np.testing.assert_allclose(weights, wanted[: query.get("k")], rtol=0, atol=1e-9)
    assert all(abs(expected[row] - weight) < 1e-9 for row, weight in models)
    return report


def random_queries(rng, expected):
    threshold = rng.choice([*expected.values(), 0]) + rng.choice((0, 0, 0.01, -0.01))
    yield {"k": 1}
    yield {"k": rng.choice((0, 2, 3, 5, 20))}
    yield {"k": rng.randint(1, 10), "log10_threshold": threshold}
    yield {"log10_threshold": threshold, "ordered": False}
    if len(expected) < 3000:
        yield {"log10_threshold": threshold}
        yield {"ordered": rng.random() < 0.5}


def assert_true_so_far(models, report, expected, k):
    found, ranked = dict(models), sorted(expected.values(), reverse=True)
    assert len(found) == len(models)
    assert all(abs(expected[row] - weight) < 1e-9 for row, weight in models)
    assert [w for _, w in models[: report.proved]] == pytest.approx(ranked[: report.proved])
    if report.status == "complete":
        assert report.proved == min(k, len(expected))
    else:
        assert all(w <= report.log10_bound for row, w in expected.items() if row not in found)


def assert_posteriors(formula, query):
    """All that is known must be right, and only a stop may leave anything unknown."""
    found = posteriors(formula, query)
    rows, weights = all_models(formula, query.assumptions)
    literals, log10_total = parts_of(formula).blocks.domains.items, log10_sum(weights)
    literals = literals if query.shown is None else literals[query.shown[np.abs(literals) - 1]]
    shares = [
        (10 ** (weights[rows[:, abs(one) - 1] == one] - log10_total)).sum() for one in literals
    ]
    expected = np.array([log10_total, *(shares if len(weights) else [np.nan] * len(shares))])
    given = np.concatenate([found.log10_total, found.probabilities[0]])
    known = ~np.isnan(given) | (CASE_STATUSES[found.status[0]] == "complete")
    np.testing.assert_allclose(given[known], expected[known], rtol=1e-9, atol=1e-12)
    return found
