import subprocess
import sys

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


@pytest.mark.parametrize(
    "text",
    ["\u2764\ufe0f", "\U0001f469\u200d\U0001f52c", "\u1112\u1161\u11ab"],
    ids=["emoji presentation", "joined emoji", "decomposed Hangul"],
)
def test_a_sequence_shown_as_one_wide_glyph_takes_two_columns(text):
    assert columns(text) == 2


@pytest.mark.parametrize(("name", "loaded"), [("plain", False), ("温度", True)])
def test_the_width_tables_load_only_for_text_beyond_ascii(name, loaded):
    script = (
        f"import sys, bn2wme; name = {name!a};"
        "bn2wme.explain(bn2wme.Network({name: [0, 1]}, {name: [0.4, 0.6]})).to_table();"
        "print('wcwidth' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == f"{loaded}\n"
