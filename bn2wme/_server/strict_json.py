"""Parses a request's JSON, and refuses whatever Python's parser would change or guess at."""

from __future__ import annotations

import json
import math
import re
from http import HTTPStatus
from typing import Any, NoReturn

from bn2wme._base.quoting import quote
from bn2wme._server.refusal import Refusal

_SURROGATE = re.compile(r"[\ud800-\udfff]")  # the parser has joined those that come in pairs
_DEEPEST = 8  # levels of objects and lists, of which a valid request has at most three
_MOST_DIGITS = 300  # of a whole number, so that it can be made a float
_TOO_DEEP = "the JSON is nested too deeply"
_NAMING_STATES = ("evidence", "normal")


def parse_object(body: bytes) -> dict[str, Any]:
    """The members of the one JSON object in the body.

    A numeral that stands for a state stays text, as in an evidence file, since the states `250.0`
    and `250.00` would be the same float.
    """
    try:
        content = json.loads(
            body.decode("utf-8-sig"),
            object_pairs_hook=_object,
            parse_float=_float,
            parse_int=_integer,
            parse_constant=lambda word: _refuse(f"{word} is not a number in JSON"),
        )
    except UnicodeDecodeError:
        _refuse("the body is not text in UTF-8")
    except json.JSONDecodeError as error:
        _refuse(f"the JSON is malformed or cut off: {error}")
    except RecursionError:
        _refuse(_TOO_DEEP)
    if not isinstance(content, dict):
        _refuse('the JSON must be an object, such as {"evidence": {"VAR": "STATE"}}')
    _check_within(content, _DEEPEST)
    for name in _NAMING_STATES:
        if isinstance(content.get(name), dict) and _holds_float(content[name]):
            content[name] = json.loads(body, parse_float=str)[name]
    return content


def _holds_float(value: object) -> bool:
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return isinstance(value, float) or any(map(_holds_float, parts))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            _refuse(f"the key {quote(key)} is given twice; keep one")
        members[key] = value
    return members


def _float(numeral: str) -> float:
    number = float(numeral)
    underflows = number == 0 and bool(numeral.lower().partition("e")[0].strip("-0."))
    if underflows or math.isinf(number):
        _refuse(f"the number {quote(numeral)} is beyond the range of a float")
    return number


def _integer(numeral: str) -> int:
    if len(numeral) > _MOST_DIGITS:
        _refuse(f"the number {quote(numeral)} has too many digits")
    return int(numeral)


def _check_within(value: object, levels: int) -> None:
    if isinstance(value, str) and _SURROGATE.search(value):
        _refuse(f"{quote(value)} holds half of a surrogate pair, which is no character")
    if isinstance(value, dict | list):
        if not levels:
            _refuse(_TOO_DEEP)
        for part in [*value, *value.values()] if isinstance(value, dict) else value:
            _check_within(part, levels - 1)


def _refuse(message: str) -> NoReturn:
    raise Refusal(message, HTTPStatus.BAD_REQUEST) from None
