"""Evidence files: a JSON object, `VAR=STATE` lines, CSV or UAI `.evid`, told by their content."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from bn2wme._base.errors import EvidenceError
from bn2wme._base.notes import with_doubts
from bn2wme._network import Network
from bn2wme._query.evidence.evidence import Evidence, at_line
from bn2wme._query.evidence.matching import find_variable
from bn2wme._query.evidence.phrases import add_phrase
from bn2wme._query.evidence.values import add_pairs, resolve
from wme_engine.text_input import TextError, TextSource, read_text, source_name

MAX_BYTES = 32 << 20  # far more than one case needs


class _Object(list[tuple[str, Any]]):
    """A JSON object as pairs, so that a repeated key is seen."""


def read_file(network: Network, source: TextSource, encoding: str | None = None) -> Evidence:
    """Read the findings of one case from a path, from `-`, or from bytes."""
    name, doubts = source_name(source), list[str]()
    try:
        text = read_text(source, MAX_BYTES, encoding=encoding, on_doubt=doubts.append)
        return replace(_read(network, text), notes=tuple(f"{name}: {each}" for each in doubts))
    except (EvidenceError, TextError) as error:
        raise EvidenceError(f"{name}: {with_doubts(error, doubts)}") from None


def _read(network: Network, text: str) -> Evidence:
    if not text.strip():
        raise EvidenceError("the file is empty; write {} in it to say that nothing was observed")
    if re.match(r"\s*[{\[]\s*(?:[\"'{}\[\]]|$)", text):
        return _read_json(network, text)
    if not re.search(r"[^0-9\s]", text):
        from bn2wme._query.evidence.evid import read_evid

        return read_evid(network, text)
    try:
        return _read_lines(network, text)
    except EvidenceError as error:
        from bn2wme._base.delimited import declared_delimiter
        from bn2wme._query.evidence.finding_sheet import read_sheet

        first = next((line for _, line in _content(network, text)), "")
        declares = declared_delimiter(first) is not None
        if declares and _is_finding(network, first):
            raise
        try:
            return read_sheet(network, text)
        except EvidenceError:
            if re.match(r"[^,;]*=", first) and not declares and first != "sep=":
                raise error from None
            raise


def _is_finding(network: Network, line: str) -> bool:
    try:
        add_phrase(Evidence(network), line)
    except EvidenceError:
        return False
    return True


def _content(network: Network, text: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor comments."""
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        name = line.partition("=")[0].removesuffix("!")
        if line and not (line[0] == "#" and find_variable(network, name) is None):
            yield number, line


def _read_lines(network: Network, text: str) -> Evidence:
    evidence = Evidence(network)
    for number, line in _content(network, text):
        with at_line(number):
            add_phrase(evidence, line)
    return evidence


def _read_json(network: Network, text: str) -> Evidence:
    import json

    try:
        content = json.loads(text, object_pairs_hook=_Object, parse_float=str, parse_int=str)
    except json.JSONDecodeError as error:
        raise EvidenceError(
            f"line {error.lineno}: the JSON is malformed or cut off: {error.msg.lower()} "
            f"(column {error.colno})"
        ) from None
    except RecursionError:
        raise EvidenceError('the JSON is nested too deeply; write {"VAR": "STATE"}') from None
    if not isinstance(content, _Object) and len(content) == 1 and isinstance(content[0], _Object):
        content = content[0]  # one record, as pandas writes it
    if not isinstance(content, _Object):
        if not all(isinstance(item, str) for item in content):
            raise EvidenceError('write one {"VAR": "STATE"} object; `bn2wme batch` takes several')
        return resolve(network, content)
    if any(isinstance(value, _Object) for _, value in content):
        raise EvidenceError('the JSON holds an object within an object; write {"VAR": "STATE"}')
    evidence = Evidence(network)
    add_pairs(evidence, content, cells=False)
    return evidence
