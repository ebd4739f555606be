"""The keywords that each route takes, declared once for the checks and for the OpenAPI description.

They are those of `Explainer`, without `stop` and `progress`. In Python only `cost` and `test_costs`
can name a file, by being a string. Here each must be an object.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from bn2wme._base.quoting import listing, quote, suggestion
from bn2wme._query.evidence import DROPS
from bn2wme._query.options import DEFAULTS, DIAGNOSIS_DEFAULTS, MARGINAL_DEFAULTS
from bn2wme._server.refusal import Refusal
from bn2wme._server.schemas import (
    BOOLEAN,
    INTEGER,
    NULL,
    NUMBER,
    STRING,
    Schema,
    by_name,
    either,
    fits,
    list_of,
    one_of,
)
from bn2wme._server.settings import ServerLimits
from wme_engine.search import STRATEGIES


class Keyword(NamedTuple):
    """What a keyword's value must be, as a schema and in words."""

    schema: Schema
    wanted: str


Keywords = Mapping[str, Keyword]

_HOOKS = ("stop", "progress")
_NAMES = {
    "explain": ("evidence", "k", *DEFAULTS),
    "marginals": ("evidence", "variables", *MARGINAL_DEFAULTS),
    "diagnose": ("evidence", "faults", "tests", "normal", "test_costs", "k", *DIAGNOSIS_DEFAULTS),
}

_STRINGS = either(STRING, list_of(STRING))
_STATE = either(STRING, NUMBER, BOOLEAN)
_FOR_EACH_STATE = by_name(either(list_of(NUMBER), by_name(NUMBER)))
_VARIABLES = Keyword(_STRINGS, "a name, a pattern or a list of them")
_TRUTH = Keyword(BOOLEAN, "true or false")
_SHARE = Keyword(NUMBER | {"minimum": 0, "maximum": 1}, "a probability from 0 to 1")
_UNLIMITED = {
    "evidence": Keyword(
        either(by_name(either(_STATE, list_of(STRING), NULL)), _STRINGS),
        'like {"VAR": "STATE", "OTHER": ["!=STATE"]}, or phrases like "VAR=STATE"',
    ),
    "likelihood": Keyword(
        either(_FOR_EACH_STATE, _STRINGS), 'like {"VAR": [0.8, 0.2]} or {"VAR": {"STATE": 0.8}}'
    ),
    "normal": Keyword(
        either(by_name(either(_STATE, list_of(_STATE))), _STRINGS),
        'like {"VAR": "STATE", "OTHER": ["STATE", "STATE"]}, or phrases like "VAR=STATE"',
    ),
    "cost": Keyword(_FOR_EACH_STATE, 'like {"VAR": {"STATE": 10}} (a file cannot be named)'),
    "test_costs": Keyword(by_name(NUMBER), 'like {"VAR": 10} (a file cannot be named)'),
    **dict.fromkeys(("targets", "variables", "faults", "tests"), _VARIABLES),
    **dict.fromkeys(("target_faults", "target_causes", "posterior"), _TRUTH),
    **dict.fromkeys(("threshold", "mass"), _SHARE),
    "log10_joint_threshold": Keyword(NUMBER, "a logarithm, such as -400 for 1e-400"),
    "strategy": Keyword(one_of(STRATEGIES), f"one of {', '.join(STRATEGIES)}"),
    "drop": Keyword(
        either(one_of(DROPS), list_of(one_of(DROPS))),
        f"{listing(DROPS, ' or ')}, or a list of them",
    ),
}


def keywords_of(query: str, limits: ServerLimits) -> Keywords:
    """The keywords of `explain`, `marginals` or `diagnose` on a server with these limits."""
    every = _UNLIMITED | {
        "k": _count("a whole number", limits.k, "--max-k"),
        "threads": _count("a whole number", limits.threads, "--threads"),
        "memory_limit": _count("a number of bytes", limits.memory_limit, "--memory-limit"),
        "time_limit": Keyword(
            NUMBER | {"exclusiveMinimum": 0, "maximum": limits.time_limit},
            f"seconds above 0, up to this server's {limits.time_limit:g} (--time-limit)",
        ),
    }
    return {name: every[name] for name in _NAMES[query] if name not in _HOOKS}


def checked(members: Mapping[str, Any], keywords: Keywords) -> dict[str, Any]:
    """The members of a request, without those that are null, which stands for the default."""
    for name, value in members.items():
        if name not in keywords:
            raise Refusal(f"there is no keyword {quote(name)}{_advice(name, keywords)}")
        if value is not None and not fits(value, keywords[name].schema):
            shown = quote(json.dumps(value, ensure_ascii=False))
            raise Refusal(f"{name} must be {keywords[name].wanted}, not {shown}")
    return {name: value for name, value in members.items() if value is not None}


def _count(noun: str, most: int, flag: str) -> Keyword:
    wanted = f"{noun} from 1 up to this server's {most:,} ({flag})"
    return Keyword(INTEGER | {"minimum": 1, "maximum": most}, wanted)


def _advice(name: str, known: Iterable[str]) -> str:
    return suggestion(name, known) or f"; this route takes {', '.join(known)}"
