"""What BIF and DSC have in common: lists of names, and `probability ( child | parents )` blocks."""

from __future__ import annotations

import re
from collections.abc import Iterator

from bn2wme._base.quoting import counted, listing, quote
from bn2wme._network.draft import Draft, refusal, unsupported
from bn2wme._network.formats.scanner import Scanner, unquoted

# A run of text up to a delimiter outside strings. It always matches, so it never backtracks.
_UNTIL = r'(?:[^"{0}]+|"[^"\n]*"|")*'
_NAME = re.compile(_UNTIL.format(r"{};\n"))
_LIST = re.compile(_UNTIL.format("{}"))
_STATEMENT = re.compile(_UNTIL.format(";}"))
_STRING = r'"[^"\n]*"'
_INTERVAL = r"[(\[][^,()\[\]]*,[^,()\[\]]*[)\]]"
_SPLITS = (
    re.compile(rf'{_STRING}|(?:{_INTERVAL}|[^\s,])(?:{_INTERVAL}|[^,"])*'),  # at commas
    re.compile(rf"{_STRING}|(?:{_INTERVAL}|[^\s,])+"),  # at commas and blanks
    re.compile(rf"{_STRING}|[^\s,]+"),  # inside brackets too
)
_FAMILY = re.compile(rf"({_UNTIL.format('|')})\|?(.*)", re.S)
_TYPE = re.compile(r"(\w+)\s*(?:\[\s*([0-9]{1,18})\s*\]\s*)?(?:=|choice\s+of)?")
# Some writers leave out a property's semicolon, so it also ends where the next statement begins.
_PROPERTY = re.compile(
    rf'property\b(?:[^";\n]+|{_STRING}|"|'
    r"\n(?![ \t]*(?:[(}]|(?:property|type|table|default|variable|probability)\b)))*;?",
    re.I,
)

Statement = tuple[str, int]  # its text and its line


def split_names(text: str, count: int) -> list[str]:
    """Split a list that should hold `count` names.

    Commas are optional, and unquoted names may hold blanks or be intervals such as `(0,5]`, so
    the count decides between the readings. If none has it, the first is returned.
    """
    readings = []
    for pattern in _SPLITS:
        readings.append([unquoted(word.strip()) for word in pattern.findall(text)])
        if len(readings[-1]) == count:
            return readings[-1]
    return readings[0 if "," in text else 1]


def read_name(scanner: Scanner) -> str:
    """The name before a block's opening brace."""
    return unquoted(scanner.take(_NAME, "a name")[0].strip())


def skip_property(scanner: Scanner) -> bool:
    """Move past a `property` statement, if one comes next."""
    return scanner.match(_PROPERTY) is not None


def read_states(scanner: Scanner, name: str) -> list[str]:
    """The states in `discrete [ 2 ] { yes, no }`."""
    line = scanner.line()
    kind, stated = scanner.take(_TYPE, "'discrete'").groups()
    if kind.lower() in ("continuous", "decision", "utility"):
        raise unsupported(line, name, kind.lower())
    if kind.lower() != "discrete" and not scanner.at_end():
        raise refusal(line, f"{quote(name)} has the type {quote(kind)}; expected 'discrete'")
    count = int(stated) if stated else None
    scanner.expect("{")
    text = scanner.take(_LIST, "states")[0]
    scanner.expect("}")
    scanner.accept(";")
    states = split_names(text, -1 if count is None else count)
    if count not in (None, len(states)):
        raise refusal(
            line,
            f"{quote(name)} is declared with {counted(count or 0, 'state')} "
            f"but lists {len(states):,}: {listing(states)}",
        )
    return states


def read_probability(scanner: Scanner) -> tuple[str, list[Statement]]:
    """The text inside a block's parentheses, and its statements other than properties."""
    scanner.expect("(")
    line = scanner.line()
    family = scanner.take(_LIST, "a variable")[0].rstrip()
    scanner.expect("{")
    if not family.endswith(")"):
        raise refusal(line, f"expected ')' after {quote(family)}")
    return family[:-1], list(_statements(scanner))


def family_names(draft: Draft, family: str, line: int) -> list[str]:
    """The parents and then the child, from `child | a, b` or `child a b`."""
    match = _FAMILY.match(family)
    assert match is not None
    names, parents = _variable_names(draft, match[1]), _variable_names(draft, match[2])
    if not names or (len(names) > 1 and match.end(1) < len(family)):
        raise refusal(line, f"a table must be for one variable, not for {quote(match[1].strip())}")
    return [*names[1:], *parents, names[0]]


def _variable_names(draft: Draft, text: str) -> list[str]:
    """Split at commas and blanks, except inside a declared name."""
    if text.strip() in draft.index:
        return [text.strip()]
    names: list[str] = []
    for part in _SPLITS[0].findall(text):
        name = unquoted(part.strip())
        names += [name] if name in draft.index else map(unquoted, _SPLITS[1].findall(part))
    return names


def _statements(scanner: Scanner) -> Iterator[Statement]:
    line = scanner.line()
    end = scanner.text.find("}", scanner.position)
    body = scanner.text[scanner.position : end] if end >= 0 else '"'
    if '"' not in body and "property" not in body.lower():  # nothing can hide a delimiter
        for statement in body.split(";"):
            text = statement.lstrip()
            if text:
                yield text, line + statement.count("\n", 0, len(statement) - len(text))
            line += statement.count("\n")
        scanner.position = end + 1
        return
    while not scanner.accept("}"):
        if scanner.at_end():
            raise scanner.unexpected("'}'")
        if not scanner.accept(";") and not skip_property(scanner):
            line = scanner.line()
            yield scanner.take(_STATEMENT, "a row")[0], line
