"""The schemas of the replies, for the OpenAPI description. The commands' docs explain them."""

from __future__ import annotations

from typing import get_args

from bn2wme._query.evidence import DROPS
from bn2wme._search.answer import Status
from bn2wme._search.faults.results import Part
from bn2wme._server.schemas import (
    BOOLEAN,
    INTEGER,
    NULL,
    NUMBER,
    STRING,
    Schema,
    by_name,
    either,
    list_of,
    one_of,
)

_Members = dict[str, Schema]


def _record(always: _Members, sometimes: _Members | None = None) -> Schema:
    return {"type": "object", "properties": always | (sometimes or {}), "required": list(always)}


_FIGURE = either(NUMBER, NULL)  # null where it is unknown
_NAMES, _STATES = list_of(STRING), by_name(STRING)
_BOUNDS = list_of(_FIGURE) | {"minItems": 2, "maxItems": 2}
_STATE = {"variable": STRING, "state": STRING}
_FINDING = {
    "variable": STRING,
    "relation": one_of(["=", "!=", "likelihood"]),
    "state": either(STRING, NULL),
}

_ALWAYS = {
    "status": one_of(get_args(Status)),
    "evidence": by_name(either(STRING, _NAMES)),
    "log10_evidence": _FIGURE,
}
_SOMETIMES = {
    "likelihood": by_name(list_of(NUMBER)),
    "dropped": list_of(_record(_FINDING | {"reason": one_of(DROPS)})),
    "notes": _NAMES,
    "conflict": either(list_of(_record(_FINDING)), NULL),
}
_OF_A_SEARCH = _SOMETIMES | {
    "log10_evidence_bounds": _BOUNDS,
    "log10_bound": _FIGURE,
    "proved": INTEGER,
}

_EXPLANATION = {"rank": INTEGER, "log10_joint": NUMBER, "posterior": _FIGURE, "assignment": _STATES}
_DOUBTS = {"posterior_bounds": _BOUNDS, "proved": BOOLEAN}
_FAULTS = list_of(_record(_STATE | {"posterior": NUMBER, "prior": _FIGURE}))
_CHANGES = list_of(_record(_STATE | {"posterior": NUMBER, "posterior_without": NUMBER}))
_RETRACTION = _record(
    {"abnormal": _STATES, "posterior": NUMBER, "changes": _CHANGES, "assignment": _STATES}
)
_SUSPECT = _FINDING | {
    "probability": NUMBER,
    "prior": NUMBER,
    "expected": STRING,
    "without": either(_RETRACTION, NULL),
}
_TEST = {
    "variable": STRING,
    "bits": NUMBER,
    "cost": _FIGURE,
    "outcomes": by_name(NUMBER),
    "exact": BOOLEAN,
}
_FRONT = {"cost": NUMBER, "on_front": BOOLEAN}
_NOISY = dict.fromkeys(("nodes", "links", "most_parents", "parameters"), INTEGER)

REPLIES = {
    "Error": _record({"error": STRING}),
    "Network": _record(
        {
            "name": STRING,
            "directed": BOOLEAN,
            **dict.fromkeys(("variables", "tables", "cells", "zero_cells"), INTEGER),
            "log10_instantiations": NUMBER,
            "width": either(INTEGER, NULL),
            "elimination_cells": _FIGURE,
            "fault_targets": _NAMES,
            "states": by_name(_NAMES),
        },
        {"noisy": _record(_NOISY), "notes": _NAMES},
    ),
    "Result": _record(
        _ALWAYS | {"explanations": list_of(_record(_EXPLANATION, _DOUBTS | _FRONT))}, _OF_A_SEARCH
    ),
    "Marginals": _record(
        _ALWAYS | {"marginals": by_name(by_name(NUMBER))}, _SOMETIMES | {"unfinished": _NAMES}
    ),
    "Diagnosis": _record(
        {
            **_ALWAYS,
            "defaults": by_name(STRING),
            "faults": _FAULTS,
            "explanations": list_of(_record(_EXPLANATION | {"abnormal": _STATES}, _DOUBTS)),
            "suspects": list_of(_record(_SUSPECT)),
            "tests": list_of(_record(_TEST)),
            "normal": by_name(_NAMES),
        },
        {
            **_OF_A_SEARCH,
            "taken_as_normal": _FAULTS,
            "unranked_tests": _NAMES,
            "unfinished": list_of(one_of(get_args(Part))),
        },
    ),
}
