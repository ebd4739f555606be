import math

import pytest

from bn2wme._output.numbers import percentage, power_of_ten, ratio, rounded_up


@pytest.mark.parametrize(
    ("log10", "text"),
    [
        (math.log10(0.25), "0.250"),
        (math.log10(0.99999), "1.00"),
        (math.log10(0.000123456), "0.000123"),
        (math.log10(1234), "1230"),
        (math.log10(2.5e9), "2.50e9"),
        (math.log10(3) - 2000, "3.00e-2000"),
        (-400 - 1e-12, "1.00e-400"),
        (-math.inf, "0"),
    ],
)
def test_powers_of_ten_have_three_digits_at_any_size(log10, text):
    assert power_of_ten(log10) == text


@pytest.mark.parametrize(
    ("share", "text"),
    [(1, "100%"), (0.99999, ">99.9%"), (0.235, "23.5%"), (2e-5, "0.00200%"), (3e-90, "3.00e-90")],
)
def test_a_percentage_is_never_rounded_to_nothing_or_everything(share, text):
    assert percentage(math.log10(share)) == text


def test_a_bound_is_rounded_up():
    assert [power_of_ten(rounded_up(math.log10(x))) for x in (0.1231, 9.991e-9)] == [
        "0.124",
        "1.00e-8",
    ]


def test_a_ratio_near_one_does_not_read_as_one():
    assert [ratio(math.log10(x)) for x in (2.5, 1.0002)] == ["2.50x", "1.0002x"]
