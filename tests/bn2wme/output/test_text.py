import pytest

from bn2wme._output.text import columns, printable, spreadsheet_cell


def test_control_characters_become_escapes():
    assert printable("a\x1b[2J\n\x9b\u202eb") == "a\\x1b[2J\\n\\x9b\\u202eb"


def test_other_scripts_are_left_alone():
    assert printable("Größe\u3000温度") == "Größe\u3000温度"


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\tx", "-1\n=2"])
def test_formulas_are_quoted(text):
    assert spreadsheet_cell(text) == "'" + text


@pytest.mark.parametrize("text", ["-1", "+2.5", "-1e-400", "yes", "a=b", ""])
def test_numbers_and_words_are_not_quoted(text):
    assert spreadsheet_cell(text) == text


def test_wide_characters_take_two_columns_and_accents_none():
    assert columns("温度e\u0301") == 5
