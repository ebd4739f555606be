import re

import pytest

import bn2wme
from bn2wme._output.text import columns
from tests.support.networks import ASIA, chain, named


def test_what_is_shared_is_said_once_and_each_row_shows_its_changes():
    network = bn2wme.Network(
        {"a": ["x", "y"], "b": ["x", "y"], "c": ["x", "y"], "e": ["x", "y"]},
        {"a": [0.6, 0.4], "b": [0.75, 0.25], "c": [1, 0], "e": [0.5, 0.5]},
    )
    assert str(bn2wme.explain(network, {"e": "y"}, k=3)).splitlines() == [
        "Evidence: e=y",
        "P(evidence) = 0.500",
        "",
        "All 3 agree on: c=x",
        "",
        "Rank  Posterior  Cumulative  Less likely  Rank 1, then changes from it",
        "   1      45.0%       45.0%         best  a=x, b=x",
        "   2      30.0%       75.0%        1.50x  a=y",
        "   3      15.0%       90.0%        3.00x  b=y",
    ]


def test_a_thousand_variables_fit_on_a_screen_unless_all_are_asked_for():
    result = bn2wme.explain(chain(1000), k=3)
    short, full = result.to_table(), result.to_table(full=True)
    assert len(short.splitlines()) < 30
    shown, more = (
        len(re.findall(r"x\d+=", short.split("Rank")[0])),
        re.search(r"and (\d+) more", short),
    )
    assert shown + int(more[1]) == len(re.findall(r"x\d+=", full.split("Rank")[0]))
    assert "full=True" in short
    assert set(re.findall(r"(x\d+)=", full)) == set(chain(1000).variables)
    assert max(map(len, (short + "\n" + full).splitlines())) <= 80


@pytest.mark.parametrize("name", ["温度センサー", "n" * 200, "警" * 70, "a\x1b[2J\n"])
def test_wide_long_and_hostile_names_stay_within_80_columns(name):
    network = named(*(f"{name}{i}" for i in range(30)), states=("正常", "異常"))
    text = str(bn2wme.explain(network, {f"{name}0": "正常"}, k=6))
    assert max(map(columns, text.splitlines())) <= 80
    assert "\x1b" not in text


def test_a_tie_beyond_the_last_row_is_mentioned():
    coins = bn2wme.Network({"a": [0, 1], "b": [0, 1]}, {"a": [0.5, 0.5], "b": [0.9, 0.1]})
    told = ["ties with others" in str(bn2wme.explain(coins, k=k)) for k in (1, 2, 3, 4)]
    assert told == [True, False, True, False]


@pytest.mark.parametrize("posterior", [True, False])
def test_tiny_probabilities_do_not_print_as_zero(posterior):
    assert "e-465" in str(bn2wme.explain(chain(3000), posterior=posterior))  # 0.8 * 0.7 ** 2999


def test_a_fully_observed_network_has_one_empty_explanation():
    result = bn2wme.explain(ASIA, dict.fromkeys(bn2wme.load(ASIA).variables, "no"), k=5)
    assert [(e.assignment, round(e.posterior, 9)) for e in result] == [({}, 1)]
    assert "nothing is left to explain" in str(result)


@pytest.mark.parametrize(
    ("length", "options", "said"),
    [(13, {}, False), (14, {}, True), (14, {"k": 2}, False), (30, {"targets": "x*"}, False)],
)
def test_improbable_full_explanations_point_to_targets(length, options, said):
    """The best explanation of the chain has 0.8 * 0.7 ** (length - 1), which is 1.1% at 13."""
    table = str(bn2wme.explain(chain(length), **options))
    line = "under 1% of the probability; --target asks about fewer variables."
    assert any(each.endswith(line) for each in table.splitlines()) == said
