"""What the page is made of: its files, and the JSON that only its own scripts ask for."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator
from importlib import resources
from pathlib import PurePath
from typing import Any

from bn2wme._network import Network
from bn2wme._network.access import display_names
from bn2wme._output import diagnosis_page
from bn2wme._output.json_fields import finding_fields
from bn2wme._output.templating import as_text
from bn2wme._query.evidence import Evidence
from bn2wme._query.options import StopEvent
from bn2wme._search.faults.roles import choose_tests
from bn2wme._search.faults.run import diagnose, diagnose_in_stages
from bn2wme._server.queries import Queries

_SHARED_WITH_REPORTS = ("page.css", "page.js")
_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


def files() -> dict[str, tuple[bytes, str]]:
    """The content and the media type under each path. They are the same for every network."""
    templates = resources.files("bn2wme._output") / "templates"
    own = (resources.files("bn2wme._server") / "static").iterdir()
    return {
        "/" if file.name == "index.html" else f"/static/{file.name}": (file.read_bytes(), kind)
        for file in [*own, *(templates / name for name in _SHARED_WITH_REPORTS)]
        if (kind := _MEDIA_TYPES.get(PurePath(file.name).suffix))
    }


def names_digest(network: Network) -> str:
    """Differs between networks whose variables or states differ, if only in their order.

    A diagnosis refers to those by position, and a page can outlive the server that listed them.
    """
    names = json.dumps([network.variables, network.states], default=str)
    return hashlib.sha256(names.encode()).hexdigest()


def variables(queries: Queries, digest: str) -> str:
    """The variables in order. Each name and state comes as it is, and as it may be shown."""
    network = queries.network
    tests = set(choose_tests(Evidence(network), queries.defaults.get("tests"), (), [])[0])
    labels = {variable: label for label, variable in display_names(network)}
    listed = [
        {
            **_spellings(name),
            "label": as_text(labels.get(variable, "")),
            "isTest": variable in tests,
            "states": list(map(_spellings, network.states[variable])),
        }
        for variable, name in enumerate(network.variables)
    ]
    return json.dumps({"name": as_text(network.name), "digest": digest, "variables": listed})


def diagnosis(
    queries: Queries, digest: str, given: dict[str, Any], stop: StopEvent
) -> Iterator[str]:
    """Lines of JSON: the diagnosis, its tests if the first line awaits them, and other drawings.

    The tests take the longest, and meanwhile the browser can show the rest.
    """
    query, roles, budget = queries.prepared_diagnosis(given, stop)
    stages = diagnose_in_stages(query, roles, budget)
    answer = next(stages)
    view = diagnosis_page.LiveView(answer, budget)
    yield _line(
        digest=digest,
        status=answer.status,
        html=view.first_part(),
        awaitsTests=answer.awaits_tests,
        conflict=list(map(finding_fields, answer.explanations.conflict or ())),
        suspects=[finding_fields(suspect.finding) for suspect in answer.suspects],
    )
    for whole in stages:
        yield _line(status=whole.status, tests=view.tests(whole))
    if not stop.is_set() and (drawings := view.drawings()) is not None:
        yield _line(drawings=drawings)


def report(queries: Queries, given: dict[str, Any], stop: StopEvent) -> str:
    """What `bn2wme diagnose --format html` writes, for the page to save."""
    query, roles, budget = queries.prepared_diagnosis(given, stop)
    return _line(html=diagnosis_page.page(diagnose(query, roles, budget), budget))


def _line(**members: object) -> str:
    return json.dumps(members) + "\n"


def _spellings(name: object) -> dict[str, str]:
    return {"name": str(name), "text": as_text(name)}
