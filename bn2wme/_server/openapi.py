"""The OpenAPI 3.1 description of the routes under /api, with one server's own limits."""

from __future__ import annotations

from typing import Any

from bn2wme._base.version import __version__
from bn2wme._server.keywords import keywords_of
from bn2wme._server.reply_schemas import REPLIES
from bn2wme._server.schemas import NULL, Schema, either
from bn2wme._server.settings import ServerLimits

_QUERIES = {
    "explain": ("The most probable explanations of the evidence", "Result"),
    "marginals": ("The posterior of each variable", "Marginals"),
    "diagnose": ("The likely faults, the suspect findings and the best next tests", "Diagnosis"),
}
_OF_EVERY_ROUTE = {"403": "The Host or the Origin is not this server's."}
_WITH_A_TOKEN = {"401": "The token is missing or wrong."}
_OF_A_QUERY = {
    "400": "The body is not one well-formed JSON object, or the URL has a query string.",
    "408": "The body did not arrive in time.",
    "413": "The body is too large.",
    "415": "The content type is not application/json.",
    "422": "A keyword is unknown, does not fit the network, or asks for more than is allowed.",
    "503": "The server is busy with as many queries as it allows, or is out of memory.",
}


def description(limits: ServerLimits, needs_token: bool) -> dict[str, Any]:
    """The whole document. It refers to nothing outside itself."""
    refusals = _OF_EVERY_ROUTE | (_WITH_A_TOKEN if needs_token else {})
    summary = "The network's variables, states, size and width"
    paths = {"/api/network": {"get": _operation("network", summary, "info", "Network", refusals)}}
    for query, (summary, reply) in _QUERIES.items():
        operation = _operation(query, summary, query, reply, refusals | _OF_A_QUERY)
        operation["requestBody"] = {"required": True, **_content(_request(query, limits))}
        paths[f"/api/{query}"] = {"post": operation}
    schemes = {"token": {"type": "http", "scheme": "bearer"}} if needs_token else {}
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "bn2wme",
            "version": __version__,
            "description": "Exact queries on one Bayesian or Markov network. Impossible evidence "
            "and a query that stops at a limit get status 200, so read the reply's own `status`.",
        },
        "paths": paths,
        "components": {"schemas": REPLIES, "securitySchemes": schemes},
        "security": [{name: []} for name in schemes],
    }


def _operation(
    name: str, summary: str, command: str, reply: str, refusals: dict[str, str]
) -> dict[str, Any]:
    responses = {"200": _response(f"What `bn2wme {command} --format json` writes.", reply)}
    responses |= {status: _response(refusals[status], "Error") for status in sorted(refusals)}
    return {"operationId": name, "summary": summary, "responses": responses}


def _request(query: str, limits: ServerLimits) -> Schema:
    properties = {
        name: either(schema, NULL) | {"description": f"Must be {wanted}."}
        for name, (schema, wanted) in keywords_of(query, limits).items()
    }
    return {
        "description": f"The keywords of `Explainer.{query}`. Null stands for the default.",
        "type": "object",
        "properties": properties,
        "additionalProperties": False,
    }


def _response(meaning: str, reply: str) -> dict[str, Any]:
    return {"description": meaning, **_content({"$ref": f"#/components/schemas/{reply}"})}


def _content(schema: Schema) -> dict[str, Any]:
    return {"content": {"application/json": {"schema": schema}}}
