"""Noisy-MAX tables against brute force, on budgets small enough to force each method."""

import logging
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from tests.support.formulas import all_models, brute_force, log10_sum, seeds
from tests.support.searches import (
    assert_answers,
    assert_posteriors,
    assert_true_so_far,
    random_queries,
    run,
)
from wme_engine import Error, FormulaError, LimitError
from wme_engine._formula import parts_of
from wme_engine._tally import tally
from wme_engine.blocks import Blocks, Lists, block_formula
from wme_engine.search import (
    STRATEGIES,
    Limits,
    Query,
    minimal_conflict,
    pareto_front,
    solve_cases,
    total,
    total_bounds,
)

MINIATURE = Limits(miniature=True)
BOTH_BUDGETS = pytest.mark.parametrize("limits", [Limits(), MINIATURE], ids=["usual", "miniature"])


class Builder:
    """A Bayesian network whose numbers include zeros, ones, ties and, at times, extremes."""

    def __init__(self, rng):
        self.rng = rng
        self.sizes, self.scopes, self.cells, self.levels = [], [], [], []
        self.chances = rng.choice(
            ([0.3], [0, 0.2, 0.5, 0.8, 1], [None], [None], [None, None, 1e-200, 1e-9, 1 - 1e-9])
        )

    def chance(self):
        chance = self.rng.choice(self.chances)
        return self.rng.random() if chance is None else chance

    def row(self, levels):
        row, left = [0.0] * len(levels), 1.0
        for state in levels[:0:-1]:
            row[state] = left * self.chance()
            left -= row[state]
        row[levels[0]] = left
        return row

    def add(self, size, parents, noisy):
        rng, levels = self.rng, self.rng.sample(range(size), size)
        if noisy:
            idle = [float(state == levels[0]) for state in range(size)]
            for parent in parents:
                off = rng.randrange(self.sizes[parent]) if rng.random() < 0.9 else None
                for state in range(self.sizes[parent]):
                    self.cells += idle if state == off else self.row(levels)
            self.cells += idle if rng.random() < 0.3 else self.row(levels)
        else:
            for _ in range(math.prod(self.sizes[parent] for parent in parents)):
                self.cells += self.row(levels)
        self.scopes.append([*parents, len(self.sizes)])
        self.levels.append(levels if noisy else [])
        self.sizes.append(size)
        return len(self.sizes) - 1

    def formula(self, softened=()):
        self.domains, used = [], 0
        for size in self.sizes:
            own = [used + 1, -used - 1] if size == 2 else range(used + 1, used + size + 1)
            self.domains.append(list(own))
            used += 1 if size == 2 else size
        weights = np.zeros((used, 2))
        for literal in (literal for domain in softened for literal in self.domains[domain]):
            weights[abs(literal) - 1, int(literal < 0)] = self.rng.choice((0, 0, -0.3, -1, 0.5))
        lists = Lists.of(self.domains), Lists.of(self.scopes)
        blocks = Blocks(*lists, np.array(self.cells, float), True, Lists.of(self.levels))
        return block_formula(used, blocks, log10_weights=weights)

    def findings(self, domains):
        literals = (self.rng.choice(self.domains[domain]) for domain in domains)
        return [literal if self.rng.random() < 0.85 else -literal for literal in literals]

    def positive(self, domains):
        return [self.domains[d][self.rng.choice(self.levels[d][1:])] for d in domains]

    def showing(self, formula, domains):
        shown = np.zeros(formula.variables, bool)
        for domain in domains:
            shown[np.abs(self.domains[domain]) - 1] = True
        return {"shown": shown, "sum_hidden": True}


def two_layers(rng):
    b = Builder(rng)
    causes = [b.add(rng.choice((2, 2, 2, 2, 3)), [], False) for _ in range(rng.randint(4, 7))]
    size = rng.choice((lambda: 2, lambda: rng.choice((2, 2, 3))))
    effects = [
        b.add(size(), rng.sample(causes, rng.randint(1, len(causes))), True)
        for _ in range(rng.randint(2, 5))
    ]
    rng.shuffle(effects)
    positive, others = effects[: rng.randint(1, len(effects))], effects[-2:]
    others = [effect for effect in others if effect not in positive]
    formula = b.formula(softened=others[:1] * rng.randint(0, 1))
    scope = {"assumptions": b.positive(positive) + b.findings(others[1 : rng.randint(1, 2)])}
    targets = rng.choice((causes, causes, None, causes[:-2]))
    return formula, scope if targets is None else scope | b.showing(formula, targets)


def mixed(rng):
    b = Builder(rng)
    while math.prod(b.sizes) < 1500:
        noisy, before = rng.random() < 0.5, range(len(b.sizes))
        parents = rng.sample(before, min(len(before), rng.randint(0, 6 if noisy else 2)))
        b.add(rng.choice((1, 2, 2, 2, 2, 2, 3, 3, 4)), parents, noisy)
    domains = range(len(b.sizes))
    formula = b.formula(softened=rng.sample(domains, rng.choice((0, 0, 1, 2))))
    scope = {"assumptions": b.findings(rng.sample(domains, rng.randint(0, 3)))}
    targets = rng.sample(domains, rng.randint(0, len(domains)))
    return formula, scope if rng.random() < 0.5 else scope | b.showing(formula, targets)


def cases(count, families=(two_layers, mixed)):
    for seed in seeds(count):
        print("seed", seed)
        rng = random.Random(seed)
        yield rng, *families[seed % len(families)](rng)


def test_every_method_gives_the_models_of_brute_force(caplog):
    caplog.set_level(logging.DEBUG, "wme_engine")
    unused = ["search over causes", "rescoring", "helpers", "for models: auto", "marginal MAP"]
    for rng, formula, scope in cases(200):
        expected = brute_force(formula, **scope)
        for query in random_queries(rng, expected):
            assert_answers(formula, expected, limits=MINIATURE, **scope, **query)
        unused = [method for method in unused if method not in caplog.text]
        caplog.clear()
    assert not unused


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategy_gives_the_models_of_brute_force(strategy):
    for rng, formula, scope in cases(40):
        scope["sum_hidden"] = rng.random() < 0.5
        expected = brute_force(formula, **scope)
        if "shown" in scope and not scope["sum_hidden"] and has_extremes(formula):
            continue  # A projection by maxima needs tables, whose cells would underflow.
        for query in random_queries(rng, expected):
            assert_answers(formula, expected, strategy=strategy, **scope, **query)


def has_extremes(formula):
    cells = parts_of(formula).blocks.cells
    return bool(((cells > 0) & (cells < 1e-30)).any())


@pytest.mark.parametrize("resource", ["time", "memory"])
def test_a_stop_anywhere_leaves_true_models_and_a_true_bound(resource):
    unproved = 0
    for rng, formula, scope in cases(50):
        expected, k = brute_force(formula, **scope), rng.choice((1, 4, 30, None))
        whole = run(formula, k=k, limits=MINIATURE, **scope)[1]
        for share in np.geomspace(0.01, 1, 20):
            if resource == "time":
                limits = Limits(seconds=share * whole.work * 1e-9, miniature=True)
            else:
                limits = Limits(bytes=2000 + int(share * whole.peak_bytes), miniature=True)
            models, report = run(formula, k=k, limits=limits, **scope)
            assert_true_so_far(models, report, expected, k or math.inf)
            unproved += len(models) > report.proved
    assert unproved or resource == "memory"


@BOTH_BUDGETS
def test_sums_and_their_bounds(limits, caplog):
    caplog.set_level(logging.DEBUG, "wme_engine")
    for _, formula, scope in cases(200):
        _, weights = all_models(formula, scope["assumptions"])
        query, expected = Query(limits=limits, **scope), log10_sum(weights)
        assert total(formula, query, insist=True).log10_weight == pytest.approx(expected, abs=1e-9)
        low, high = total_bounds(formula, query)
        assert low <= expected <= high
        assert_posteriors(formula, query)
    assert "cause by cause" in caplog.text and "sum over causes" in caplog.text


@BOTH_BUDGETS
def test_counts_and_conflicts(limits):
    conflicts = 0
    for rng, formula, scope in cases(100):
        query = Query(scope["assumptions"], shown=scope.get("shown"), limits=limits)
        expected = brute_force(formula, query.assumptions, query.shown)
        assert tally(formula, query, "count").count == len(expected)
        assert tally(formula, query, "boolean").count == bool(expected)

        domains = parts_of(formula).blocks.domains
        literals = [rng.choice(domains[d].tolist()) for d in rng.sample(range(len(domains)), 5)]
        groups = Lists.of([one] for one in literals)
        if len(all_models(formula, literals)[1]):
            with pytest.raises(Error, match="can all hold"):
                minimal_conflict(formula, groups, limits)
            continue
        core = [literals[index] for index in minimal_conflict(formula, groups, limits)]
        assert not len(all_models(formula, core)[1])
        assert all(len(all_models(formula, set(core) - {one})[1]) for one in core)
        conflicts += 1
    assert conflicts


@BOTH_BUDGETS
def test_a_batch_answers_each_case_as_if_alone(limits):
    for rng, formula, scope in cases(30):
        literals = parts_of(formula).blocks.domains.items.tolist()
        further = [rng.sample(literals, rng.randint(0, 2)) for _ in range(5)]
        query = Query(k=3, limits=limits, **scope)
        found = solve_cases(formula, query, Lists.of(further), totals=True)
        listed = np.split(found.chunk.log10_weights, found.models.cumsum()[:-1])
        for own, weights, log10_total in zip(further, listed, found.log10_total, strict=True):
            alone = scope | {"assumptions": scope["assumptions"] + own}
            expected = np.sort(list(brute_force(formula, **alone).values()))[::-1]
            assert weights.tolist() == pytest.approx(expected[:3].tolist(), abs=1e-9)
            assert log10_total == pytest.approx(log10_sum(expected), abs=1e-9)


@pytest.mark.parametrize("most_cells", [0, 1 << 22])
def test_a_pareto_front_is_that_of_brute_force(most_cells, monkeypatch):
    monkeypatch.setattr("wme_engine._two_phase._MOST_NOISY_CELLS", most_cells)
    monkeypatch.setattr("wme_engine._pareto._FIRST_ALLOWANCE", 30_000_000 if most_cells else 100)
    for rng, formula, scope in cases(40):
        shown = scope.get("shown", np.ones(formula.variables, bool))
        if has_extremes(formula) or not shown.any():
            continue
        costs = np.array([[rng.randint(0, 4), 0] for _ in shown], float) * shown[:, None]
        best = {}
        for row, weight in brute_force(formula, **scope).items():
            cost = costs[shown, 0][np.array(row) > 0].sum()
            best[cost] = max(weight, best.get(cost, -math.inf))
        expected = [c for c in best if all(best[d] < best[c] - 1e-9 for d in best if d < c)]
        front = pareto_front(formula, Query(limits=MINIATURE, **scope), costs)
        assert front.costs.tolist() == sorted(expected, reverse=True)
        assert front.chunk.log10_weights.tolist() == pytest.approx([best[c] for c in front.costs])


def test_expanding_keeps_the_weights():
    for _, formula, _ in cases(10):
        if not has_extremes(formula):
            weights = [weight for _, weight in run(formula.expand(), k=20)[0]]
            assert weights == pytest.approx(np.sort(all_models(formula)[1])[::-1][:20].tolist())


def one_wide_effect(causes, prior, strength, leak):
    domains = Lists.of([v, -v] for v in range(1, causes + 2))
    scopes = Lists.of([*([v] for v in range(causes)), range(causes + 1)])
    cells = [prior, 1 - prior] * causes + [strength, 1 - strength, 0, 1] * causes + [leak, 1 - leak]
    levels = Lists.of([[]] * causes + [[1, 0]])
    return block_formula(causes + 1, Blocks(domains, scopes, np.array(cells), True, levels))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_hundreds_of_causes_have_their_closed_forms(strategy):
    formula = one_wide_effect(300, prior=0.001, strength=0.8, leak=0.0001)
    nobody = 300 * math.log10(0.999)
    one_cause = nobody + math.log10(0.001 / 0.999 * (1 - 0.2 * 0.9999))
    models, _ = run(formula, k=302, strategy=strategy)
    expected = [
        nobody + math.log10(0.9999),
        *[one_cause] * 300,
        nobody + math.log10(0.001 / 0.999 * 0.2 * 0.9999),
    ]
    assert [weight for _, weight in models] == pytest.approx(expected, abs=1e-9)
    present = 1 - 0.9999 * (1 - 0.001 * 0.8) ** 300
    assert 10 ** total(formula, Query([301]), insist=False).log10_weight == pytest.approx(present)


@pytest.mark.parametrize("causes", [30, 60, 200])
def test_equal_priors_leave_no_plateau_to_search(causes):
    formula = one_wide_effect(causes, prior=0.5, strength=0.5, leak=0.01)
    limits = Limits(seconds=0.05, miniature=True)  # on the work clock
    models, report = run(formula, k=3, assumptions=[causes + 1], limits=limits)
    present = (causes, causes - 1, causes - 1)
    expected = [causes * math.log10(0.5) + math.log10(1 - 0.99 * 0.5**n) for n in present]
    assert report.status == "complete"
    assert [weight for _, weight in models] == pytest.approx(expected, abs=1e-10)


def test_a_product_beyond_the_range_of_doubles_is_kept():
    formula = one_wide_effect(400, prior=0.5, strength=0.999, leak=0)
    assumptions = [*range(1, 401), -401]
    expected = 400 * math.log10(0.5 * 0.001)
    assert run(formula, assumptions=assumptions)[0][0][1] == pytest.approx(expected)
    assert total(formula, Query(assumptions), insist=False).log10_weight == pytest.approx(expected)


def test_what_needs_whole_tables_says_so():
    formula = one_wide_effect(60, prior=0.1, strength=0.5, leak=0.1)
    with pytest.raises(LimitError, match="noisy-MAX table of domain 60"):
        formula.expand()
    assert run(formula, k=1, shown=np.arange(61) < 3)[1].status == "memory_limit"


@pytest.mark.parametrize("levels", [[[], [0, 0]], [[], [0]], [[], [0, 2]], [[1, 0], [1, 0]] * 2])
def test_malformed_levels_are_refused(levels):
    blocks = replace(parts_of(one_wide_effect(1, 0.5, 0.5, 0.5)).blocks, levels=Lists.of(levels))
    with pytest.raises(FormulaError):
        run(block_formula(2, blocks))


def test_clauses_beside_noisy_tables_are_refused():
    blocks = parts_of(one_wide_effect(1, 0.5, 0.5, 0.5)).blocks
    with pytest.raises(FormulaError, match="both clauses and noisy-MAX"):
        run(block_formula(2, blocks, clauses=Lists.of([[1]])))
