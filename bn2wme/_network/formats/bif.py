"""BIF, as bnlearn, JavaBayes, pgmpy, aGrUM and the old network repository write it."""

from __future__ import annotations

import itertools
import re

from bn2wme._base.quoting import quote
from bn2wme._network.draft import Draft, refusal
from bn2wme._network.formats import bif_syntax
from bn2wme._network.formats.rows import Rows
from bn2wme._network.formats.scanner import Scanner, without_c_comments

_KEYWORD = re.compile(r"(table|default)\b", re.I)
_NOISY_MAX = re.compile(r"property\s+function\s+max\b")


def read(text: str) -> Draft:
    """Read a BIF file."""
    scanner, draft = Scanner(without_c_comments(text)), Draft()
    tables = []
    inside = scanner.accept("network")  # its block may stay open around the whole file
    if inside:
        draft.name = bif_syntax.read_name(scanner)
        scanner.expect("{")
    while inside or not scanner.at_end():
        line = scanner.line()
        if scanner.accept("variable"):
            _read_variable(scanner, draft, line)
        elif scanner.accept("probability"):
            tables.append((*bif_syntax.read_probability(scanner), line))
        elif inside and scanner.accept("}"):
            inside = False
        elif not (bif_syntax.skip_property(scanner) or scanner.accept(";")):
            raise scanner.unexpected("'}'" if inside else "'variable' or 'probability'")
    for family, statements, line in tables:
        scope = draft.scope(bif_syntax.family_names(draft, family, line), line)
        _fill(Rows(draft, scope, line), statements)
    if "function" in scanner.text and _NOISY_MAX.search(scanner.text):
        draft.notes.append("'property function max' is ignored; those tables are used as written")
    return draft


def _read_variable(scanner: Scanner, draft: Draft, line: int) -> None:
    name = bif_syntax.read_name(scanner)
    scanner.expect("{")
    states = None
    while not scanner.accept("}"):
        if states is None and scanner.accept("type"):
            states = bif_syntax.read_states(scanner, name)
        elif not bif_syntax.skip_property(scanner):
            raise scanner.unexpected("'type'" if states is None else "'property' or '}'")
    draft.add_variable(name, states or (), line)


def _fill(rows: Rows, statements: list[bif_syntax.Statement]) -> None:
    known = _usual_labels(rows, statements)
    for statement, line in statements:
        if statement[0] == "(" and ")" in statement:
            labels, _, values = statement[1:].rpartition(")")
            row = known.get(labels.strip())
            if row is None:
                row = rows.by_labels(bif_syntax.split_names(labels, len(rows.parent_sizes)), line)
            rows.add(row, values, line)
        elif keyword := _KEYWORD.match(statement):
            add = rows.add_whole if keyword[1].lower() == "table" else rows.add_default
            add(statement[keyword.end() :], line)
        else:
            raise refusal(
                line,
                f"expected a row, 'table' or 'default' in {rows.draft.title(rows.scope)} "
                f"but found {quote(statement)}",
            )
    rows.finish()


def _usual_labels(rows: Rows, statements: list[bif_syntax.Statement]) -> dict[str, int]:
    """Each row by its labels as most writers join them.

    It is left empty where it would confuse two rows, or outgrow the text of the table.
    """
    states = [list(map(str, rows.draft.states[parent])) for parent in rows.scope[:-1]]
    letters = sum(len("".join(each)) * rows.count // len(each) for each in states)
    if len(statements) < rows.count or letters > sum([len(text) for text, _ in statements]):
        return {}
    known = dict(zip(map(", ".join, itertools.product(*states)), itertools.count()))
    return known if len(known) == rows.count else {}
