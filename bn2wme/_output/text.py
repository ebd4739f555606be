"""Escaping names so that no terminal or spreadsheet acts on them, and measuring their width."""

from __future__ import annotations

import re

# Controls, line separators, marks that reorder text, and surrogates, which cannot be encoded.
_UNSAFE = r"[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
_NUMBER = r"[-+](\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
_FORMULA_STARTS = tuple("=+-@\uff1d\uff0b\uff0d\uff20")


def printable(text: str) -> str:
    """The text with whatever could steer a terminal written as a backslash escape."""
    if text.isprintable():
        return text
    return re.sub(_UNSAFE, lambda match: match[0].encode("unicode_escape").decode(), text)


def spreadsheet_cell(text: str) -> str:
    """The text behind an apostrophe if a spreadsheet would run it. Numbers stay as they are."""
    risky = text.lstrip().startswith(_FORMULA_STARTS) or text.startswith(("\t", "\r"))
    return f"'{text}" if risky and not re.fullmatch(_NUMBER, text, re.ASCII) else text


def columns(text: str) -> int:
    """How many columns of a terminal some printable text takes."""
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth  # its tables are slow to load, and most networks never need them

    return wcswidth(text)
