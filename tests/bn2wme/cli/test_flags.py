import math

import click
import pytest

from bn2wme._cli.flags import chosen_format, log10_of, seconds, size_in_bytes, whole_number


@pytest.mark.parametrize(
    ("text", "count"),
    [("500M", 500 << 20), ("1.5 GiB", 3 << 29), ("2gb", 2 << 30), ("100B", 100), ("99999", 99999)],
)
def test_sizes_take_units(text, count):
    assert size_in_bytes(text) == count


@pytest.mark.parametrize(("text", "value"), [("10", 10), ("500ms", 0.5), ("2m", 120), ("1h", 3600)])
def test_times_take_units(text, value):
    assert seconds(text) == value


@pytest.mark.parametrize(
    ("text", "log10"),
    [("1e-400", -400), ("0.01", -2), ("10%", -1), ("20E-2001", math.log10(2) - 2000), ("1", 0)],
)
def test_numbers_beyond_a_float_keep_their_logarithm(text, log10):
    assert log10_of(text) == pytest.approx(log10, abs=1e-12)


@pytest.mark.parametrize("read", [size_in_bytes, seconds, log10_of, whole_number(1)])
@pytest.mark.parametrize("text", ["", "-1", "nan", "lots", "1,5"])
def test_other_values_are_refused(read, text):
    with pytest.raises(click.BadParameter, match="is not a"):
        read(text)


def test_a_range_of_whole_numbers_holds_both_its_ends():
    read = whole_number(-1, 5)
    assert (read("-1"), read("5")) == (-1, 5)
    for text in "-2", "6":
        with pytest.raises(click.BadParameter, match="from -1 to 5"):
            read(text)


def test_a_small_size_without_a_unit_is_not_guessed():
    with pytest.raises(click.BadParameter, match="512M"):
        size_in_bytes("512")


def test_the_format_follows_the_option_then_the_extension():
    formats = ["table", "json", "csv"]
    assert chosen_format("csv", "a.json", formats) == "csv"
    assert chosen_format(None, "a.JSON", formats) == "json"
    assert chosen_format(None, "a.log", formats) == "table"
    with pytest.raises(click.UsageError, match="xlsx"):
        chosen_format(None, "a.xlsx", formats)
